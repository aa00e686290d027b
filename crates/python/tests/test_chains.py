"""Decay chains, spin densities, and texts with several processes."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from bornite import Channels, InputError, Process, Resonance

CHAIN = "g g > t t~, (t > b w+, w+ > e+ ve)"


def test_resonances_are_listed():
    expected = (Resonance(6, (2, 3, 4)), Resonance(24, (3, 4)))
    assert Process(CHAIN).resonances == expected
    assert Channels(CHAIN.replace("g g", "p p")).resonances == expected
    assert pickle.loads(pickle.dumps(Process(CHAIN))).resonances == expected


def test_a_spin_density_holds_the_born():
    chain = Process(CHAIN)
    points = chain.random_points(1000.0, 5)
    born = chain.evaluate(points)
    assert_allclose(np.einsum("pabab->p", chain.spin_density(points, 0, 5)), born, rtol=1e-12)
    assert_allclose(chain.spin_density(points[0], 6, 7).sum(), born[0], rtol=1e-10)
    with pytest.raises(InputError, match="out of range"):
        chain.spin_density(points, 0, 8)


def test_a_card_gives_its_sets_with_its_model():
    card = "import model sm\ndefine v = w+ z\ngenerate p p > v b b~\nadd process p p > t t~\noutput"
    sets = Channels.several(card)
    assert [own.n_legs for own in sets] == [5, 5, 4]
    assert sets[0].masses[3] == sets[0].model["mass(5)"] == 4.7
    for own in sets:
        for original in (own, own.process(0)):
            point = original.random_point(1000.0)
            copy = pickle.loads(pickle.dumps(original))
            assert_array_equal(copy.evaluate(point), original.evaluate(point))
