"""The results that have several parts. A value without axes is a float, and any other an array."""

from typing import Any, NamedTuple


class Correlators(NamedTuple):
    """|M|², ⟨Tᵢ·Tₖ⟩ and the spin tensors of gluons and photons. What was not asked for is None."""

    born: Any
    colour: Any
    spin: Any


class CouplingPowers(NamedTuple):
    """The powers of α_s and α in one term of |M|²."""

    alpha_s: int
    alpha: int


class Dipole(NamedTuple):
    """The legs of a dipole or counterterm, counted from 0, and the PDG codes of its Born."""

    emitter: int
    emitted: int
    spectator: int
    born_pdg: tuple[int, ...]


class Estimate(NamedTuple):
    """A value and an estimate of its relative error."""

    value: Any
    accuracy: Any


class InsertionKP(NamedTuple):
    """The weights of the parton densities at η/x and at η."""

    shifted: Any
    unshifted: Any


class Resonance(NamedTuple):
    """A resonance that a decay chain declares, with the legs that it ends in, counted from 0."""

    pdg: int
    legs: tuple[int, ...]


class Subtraction(NamedTuple):
    """The real emission, and the value of each dipole or counterterm."""

    real: Any
    values: Any
