"""Each method, against the outside programs' numbers in the Rust tests or against an identity."""

import itertools
import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from bornite import Channels, Counterterms, Dipoles, Model, Process


def references(name, key):
    content = json.loads((Path(__file__).parents[3] / "tests" / name).read_text())
    rows = content["rows"] if isinstance(content, dict) else content
    rows = [row for row in rows if key in row]
    assert rows
    return pytest.mark.parametrize("row", rows, ids=lambda row: row["process"])


def process_of(row):
    return Process(row["process"], Model(row["parameters"]))


def at(pdg):
    return 6 + (pdg if abs(pdg) <= 6 else 0)


@references("physics/reference/born.json", "born")
def test_born_agrees_with_madgraph(row):
    value = process_of(row).evaluate(row["momenta"])
    assert type(value) is float
    assert_allclose(value, row["born"], rtol=1e-9)


@references("physics/reference/correlators.json", "colour")
def test_colour_correlators_agree_with_pyamplicol(row):
    born, colour, spin = process_of(row).correlators(row["momenta"])
    assert_allclose(born, row["born"], rtol=1e-9)
    assert_allclose(colour, row["colour"], rtol=0, atol=1e-9 * born)
    assert spin is None


@references("dipoles/sherpa.json", "dipoles")
def test_dipoles_agree_with_sherpa(row):
    dipoles = Dipoles(process_of(row))
    real, values = dipoles.evaluate(row["momenta"])
    assert_allclose(real, row["real"], rtol=1e-8)
    found = {
        (frozenset((legs.emitter, legs.emitted)), legs.spectator): value
        for legs, value in zip(dipoles.legs, values, strict=True)
    }
    for emitter, emitted, spectator, value in row["dipoles"]:
        assert_allclose(found[frozenset((emitter, emitted)), spectator], value, rtol=1e-8)


@references("insertion/sherpa.json", "i")
def test_i_agrees_with_sherpa(row):
    found = process_of(row).insertion_i(row["momenta"], row["mu_r"])
    assert_allclose(found, row["i"], rtol=0, atol=1e-9 * row["born"])


@references("insertion/sherpa.json", "kp")
def test_kp_agrees_with_sherpa(row):
    def densities(x):
        sea, valence = 0.2 * x**-1.1 * (1 - x) ** 7, x**-0.7 * (1 - x) ** 3
        quarks = [share * valence for share in (1, 2, 0.3, 0.2, 0.1, 0)]
        return np.stack([0 * x, *5 * [sea], 2 * x**-1.1 * (1 - x) ** 5, *quarks], axis=-1)

    process = process_of(row)
    nodes, weights = np.polynomial.legendre.leggauss(200)
    r = (nodes + 1) / 2
    momenta = np.broadcast_to(row["momenta"], (len(r), process.n_legs, 4))
    for case in row["kp"]:
        beam, eta = case["beam"], case["eta"]
        x = 1 - (1 - eta) * r**3
        shifted, unshifted = process.insertion_kp(momenta, row["mu_f"], beam, eta, x)
        own = densities(np.float64(eta))[at(process.pdg[beam])]
        integrand = (shifted * densities(eta / x)).sum(-1) + unshifted * own
        assert_allclose(1.5 * (1 - eta) * r**2 * weights @ integrand, case["value"], rtol=1e-4)


@references("channels/mcfm.json", "table")
def test_tables_agree_with_mcfm(row):
    channels, point = Channels(row["process"], Model(row["parameters"])), row["momenta"]
    first = len(point) - row["process"].count(" j")
    orders = [point[:first] + list(jets) for jets in itertools.permutations(point[first:])]
    assert_allclose(channels.table(orders).mean(0), row["table"], rtol=1e-9)


def test_terms_scale_with_their_powers_and_add_up():
    process = Process("u u > u u QED<=2")
    assert [(t.alpha_s, t.alpha) for t in process.terms] == [(2, 0), (1, 1), (0, 2)]
    p = process.random_points(500, 40)
    terms = process.evaluate_terms(p, 0.1)
    assert_allclose(process.evaluate_terms(p, 0.2), terms * [4, 2, 1], rtol=1e-11)
    value, accuracy = process.evaluate_with_accuracy(p, 0.1)
    assert_allclose(terms.sum(-1), value, rtol=1e-11)
    assert (accuracy < 1e-9).all()


def test_spin_tensors_contract_to_the_spin_colour_correlators():
    process = Process("g g > t t~ g")
    p = process.random_points(1000, 40)
    v = np.insert(np.cross(p[:, 4, 1:], p[:, 2, 1:]), 0, 0, axis=-1)
    spin = process.correlators(p, colour=False, spin=True).spin[:, 4]
    found = process.spin_colour_correlators(p, 4, v)
    assert_allclose(-found[:, :4].sum(-1), 3 * np.einsum("pm,pmn,pn->p", v, spin, v), rtol=1e-9)


def test_helicities_add_up_and_are_the_squares_of_amplitudes():
    process = Process("u u~ > g g")
    helicities = np.array(list(itertools.product([-1, 1], repeat=4)))
    p = np.broadcast_to(process.random_point(100), (16, 4, 4))
    values = process.evaluate_helicity(p, helicities)
    assert_allclose(values.sum(), process.evaluate(p[0]), rtol=1e-12)
    a = process.amplitudes(p, helicities)
    squares = np.einsum("pi,ij,pj->p", a.conj(), process.colour_matrix(), a).real
    assert (process.average_divisor, process.symmetry_divisor) == (36, 2)
    assert_allclose(squares / 72, values, atol=1e-12 * values.max())

    random = (np.arange(2000) + 0.5) / 2000
    p = np.broadcast_to(p[0], (2000, 4, 4))
    picked = process.pick_helicities(p, random, threads=2)
    shares = (picked[:, None] == helicities).all(-1).mean(0)
    assert_allclose(shares, values / values.sum(), atol=1e-3)
    # The amplitudes of two orders of the gluons are as t to u.
    t, u = (1 - p[0, 2:, 3] / p[0, 2:, 0]) / 2
    for chosen in None, picked[0]:
        tags = process.pick_colour_flow(p, random, chosen)
        assert_allclose((tags[:, 0, 0] == tags[:, 2, 0]).mean(), u**2 / (t**2 + u**2), atol=1e-3)
    assert process.colour_flows().shape == (a.shape[-1], 4, 2)


def test_selected_dipoles_and_their_mapping():
    dipoles = Dipoles(Process("g g > t t~ g"))
    p = dipoles.real.random_points(1000, 50)
    selected = np.random.default_rng(1).random((50, len(dipoles))) < 0.5
    real, values = dipoles.evaluate(p)
    assert_allclose(dipoles.evaluate(p, selected=selected).values, values * selected, rtol=1e-10)
    expected = real - (values * selected).sum(-1)
    assert_allclose(dipoles.subtracted(p, selected=selected), expected, rtol=1e-8)
    mapped = dipoles.mapped(p)
    assert mapped.shape == (50, len(dipoles), 4, 4)
    assert_allclose(mapped[..., :2, :].sum(-2), mapped[..., 2:, :].sum(-2), atol=1e-9)


def test_a_set_is_the_sum_of_its_processes():
    channels = Channels("p p > e+ e- j")
    counterterms = Counterterms(channels)
    p = channels.random_points(500, 3)
    values, colour, _ = channels.correlators(p)
    i, dipoles, unshifted = np.zeros((3, 3, 13, 13)), np.zeros((3, 13, 13)), np.zeros((3, 13, 13))
    for index, pdg in enumerate(channels.pdg):
        process, a, b = channels.process(index), at(pdg[0]), at(pdg[1])
        assert process.pdg == tuple(pdg)
        assert_allclose(colour[:, index], process.correlators(p).colour, rtol=1e-9)
        i[..., a, b] += process.insertion_i(p, 91)
        unshifted[..., a, b] += process.insertion_kp(p, 91, 1, 0.1, 0.6).unshifted
        dipoles[..., a, b] += Dipoles(process).evaluate(p).values.sum(-1)
    assert_allclose(channels.evaluate(p), values, rtol=1e-10)
    assert_allclose(channels.insertion_i(p, 91), i, rtol=1e-9)
    assert_allclose(channels.insertion_kp(p, 91, 1, 0.1, 0.6).unshifted, unshifted, rtol=1e-9)
    real, tables = counterterms.evaluate(p)
    assert_allclose(real, channels.table(p), rtol=1e-10)
    assert_allclose(tables.sum(1), dipoles, rtol=1e-9)
    assert not counterterms.evaluate(p, selected=[False, True]).values[:, 0].any()
    assert_allclose(counterterms.subtracted(p), real - dipoles, rtol=1e-8)
    second = counterterms.subtracted(p, selected=[False, True])
    assert_allclose(second, real - tables[:, 1], rtol=1e-8)
    estimate = channels.evaluate_with_accuracy(p)
    exact = Channels("p p > e+ e- j", Model({"precision": 1})).evaluate(p)
    assert (abs(estimate.value - exact).max(1) <= estimate.accuracy * exact.max(1)).all()
    assert (estimate.accuracy < 1e-8).all()
    assert counterterms.mapped(p).shape == (3, len(counterterms.legs), 4, 4)


def test_a_channel_is_picked_by_its_densities():
    channels = Channels("p p > t t~")
    p = channels.random_points(500, 3)
    densities = np.zeros((3, 2, 13))
    densities[0, :, 6] = densities[1, 0, 8] = densities[1, 1, 4] = 1
    picks = channels.pick_channel(p, densities, 0.5)
    assert_array_equal(channels.pdg[picks[:2], :2], [[21, 21], [2, -2]])
    assert picks[2] == -1


@pytest.mark.parametrize("source", [Process("g g > t t~ g"), Channels("p p > t t~ j")], ids=str)
def test_random_points_follow_their_seeds_and_rounded_ones_are_repaired(source):
    p = source.random_points(1000, 70, seed=5, threads=2)
    assert_array_equal(p[69], source.random_point(1000, 74))
    rounded = p.round(1)
    repaired = source.put_on_shell(rounded)
    assert_array_equal(rounded, p.round(1))
    assert_allclose(repaired, p, atol=1)
    assert_allclose(repaired**2 @ [1, -1, -1, -1] - np.square(source.masses), 0, atol=1e-8)
