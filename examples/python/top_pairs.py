"""Integrates p p → t t̄ at leading order with vegas, and plots the mass of the pair.

It needs `pip install vegas matplotlib`, and writes top_pairs.png into the working directory.
"""

import numpy as np
import vegas
from matplotlib.figure import Figure
from numpy.typing import NDArray

import bornite

Floats = NDArray[np.float64]

ENERGY = 13600.0  # of the two protons, in GeV
PB = 0.3893794e9  # in a GeV⁻²

channels = bornite.Channels("p p > t t~", bornite.Model({"mass(6)": 172.5}))
MASS = channels.masses[2]


def densities(x: Floats) -> Floats:
    """Toy number densities (..., 13), in LHAPDF's order. Its xfxQ(x, Q)/x can take their place."""
    f = np.zeros((*x.shape, 13))
    f[..., 1:12] = (0.15 * x**-1.2 * (1 - x) ** 7)[..., None]
    f[..., 6] = 2.0 * x**-1.2 * (1 - x) ** 5
    f[..., 7] += 1.1 * x**-0.5 * (1 - x) ** 4
    f[..., 8] += 2.2 * x**-0.5 * (1 - x) ** 3
    return f


def events(r: Floats) -> tuple[Floats, Floats]:
    """The weights in pb and the masses of the pair, for points (points, 3) of the unit cube."""
    log_threshold = 2 * np.log(2 * MASS / ENERGY)
    tau = np.exp(log_threshold * r[:, 0])
    x1 = tau ** r[:, 1]
    cos = 2 * r[:, 2] - 1
    energy = ENERGY * np.sqrt(tau) / 2
    p = np.sqrt(energy**2 - MASS**2)

    momenta = np.zeros((len(r), 4, 4))  # in the partons' rest frame
    momenta[:, :, 0] = energy[:, None]
    momenta[:, 0, 3], momenta[:, 1, 3] = energy, -energy
    momenta[:, 2, 1], momenta[:, 2, 3] = p * np.sqrt(1 - cos**2), p * cos
    momenta[:, 3, 1:] = -momenta[:, 2, 1:]

    table = channels.table(momenta, alpha_s=0.108, threads=-1)
    folded = np.einsum("pa,pab,pb->p", densities(x1), table, densities(tau / x1))
    # dσ/dcos θ = β |M|²/(32π s), and dx₁ dx₂ dcos θ = 2 τ ln τ ln τ₀ d³r.
    phase_space = p / energy / (128 * np.pi * energy**2)
    return PB * folded * phase_space * 2 * tau * np.log(tau) * log_threshold, 2 * energy


def main() -> None:
    """Adapt the grid, integrate, and fill a histogram from the adapted grid."""
    integrand = vegas.lbatchintegrand(lambda r: events(np.asarray(r))[0])
    integrator = vegas.Integrator(3 * [(0, 1)], ran_array_generator=np.random.default_rng(1).random)
    integrator(integrand, nitn=5, neval=10_000)
    result = integrator(integrand, nitn=5, neval=40_000)
    print(f"sigma = {result.mean:.3f} +- {result.sdev:.3f} pb")

    edges = np.linspace(2 * MASS, 2 * MASS + 1000, 41)
    histogram = np.zeros(len(edges) - 1)
    for r, volumes in integrator.random_batch():
        weights, masses = events(np.asarray(r))
        histogram += np.histogram(masses, edges, weights=weights * volumes)[0]

    figure = Figure(layout="constrained")
    axes = figure.subplots()
    axes.stairs(histogram / np.diff(edges), edges, baseline=None)
    axes.set(xlabel="Mass of the pair [GeV]", ylabel="dσ/dm [pb/GeV]", yscale="log")
    axes.set_title("Top pairs at 13.6 TeV, leading order, toy densities")
    figure.savefig("top_pairs.png")


if __name__ == "__main__":
    main()
