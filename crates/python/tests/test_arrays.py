"""Shapes, layouts and types of the inputs, and what is refused."""

import awkward as ak
import numpy as np
import pytest
import vector
from numpy.testing import assert_allclose, assert_array_equal

import bornite

PROCESS = bornite.Process("g g > t t~ g")
# In a frame where no leg is along the z axis, and with as many points as components.
POINTS = PROCESS.random_points(1000, 4)[..., [0, 3, 1, 2]]
VALUES = np.array([PROCESS.evaluate(point.copy()) for point in POINTS])


def components(p):
    return {"px": p[..., 1], "py": p[..., 2], "pz": p[..., 3], "E": p[..., 0]}


def unaligned(p):
    return np.frombuffer(b"\0" + p.tobytes(), offset=1).reshape(p.shape)


FORMS = {
    "lists": lambda p: p.tolist(),
    "list of arrays": list,
    "fortran order": np.asfortranarray,
    "strided": lambda p: np.repeat(p, 2, axis=-1)[..., ::2],
    "negative strides": lambda p: p[::-1, ::-1].copy()[::-1, ::-1],
    "big-endian": lambda p: p.astype(">f8"),
    "long double": lambda p: p.astype(np.longdouble),
    "objects": lambda p: p.astype(object),
    "unaligned": unaligned,
    "records": lambda p: np.rec.fromarrays(list(components(p).values()), names="px,py,pz,E"),
    "vector": lambda p: vector.array(components(p)),
    "vector as ndarray": lambda p: np.asarray(vector.array(components(p))),
    "vector with pt, eta, mass": lambda p: vector.array(components(p)).to_rhophietatau(),
    "vector objects": lambda p: [
        [vector.obj(E=e, px=x, py=y, pz=z) for e, x, y, z in legs] for legs in p
    ],
    "awkward": lambda p: ak.Array(p.tolist()),
    "awkward vectors": lambda p: vector.zip({k: v.tolist() for k, v in components(p).items()}),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_momenta_gives_the_same_values(form):
    assert_allclose(PROCESS.evaluate(FORMS[form](POINTS)), VALUES, rtol=1e-10)


def test_single_precision_and_integers():
    assert_allclose(PROCESS.evaluate(POINTS.astype(np.float32)), VALUES, rtol=1e-4)
    point = np.array([[5, 0, 0, 5], [5, 0, 0, -5], [5, 3, 0, 4], [5, -3, 0, -4]])
    s, t, u = 100, -10, -90
    expected = 4 / 9 * (t**2 + u**2) / s**2 * (4 * np.pi) ** 2
    assert_allclose(bornite.Process("u u~ > d d~").evaluate(point, 1), expected, rtol=1e-13)


def test_results_keep_the_leading_axes_and_inputs_broadcast():
    p = POINTS.reshape(2, 2, 5, 4)
    found = PROCESS.evaluate(p, alpha_s=[0.118, 0.236])
    assert_allclose(found, VALUES.reshape(2, 2) * [1, 8], rtol=1e-12)
    assert PROCESS.correlators(p, spin=True).spin.shape == (2, 2, 5, 4, 4)
    assert PROCESS.evaluate(p[:1, :1]).shape == (1, 1)
    assert PROCESS.insertion_i(p[:, :0], 91.0, 0.1, threads=2).shape == (2, 0, 3)


@pytest.mark.parametrize("threads", [1, 3, -1])
def test_parts_of_a_batch_keep_their_own_inputs(threads):
    p, alpha_s = PROCESS.random_points(1000, 1003), np.linspace(0.1, 0.2, 1003)
    found = PROCESS.evaluate(p, alpha_s, threads=threads)
    assert_allclose(found, list(map(PROCESS.evaluate, p, alpha_s)), rtol=1e-10)
    assert_array_equal(found, PROCESS.evaluate(p, alpha_s))


@pytest.mark.parametrize("threads", [1, 3])
def test_a_bad_point_is_named_or_gets_nan(threads):
    p = PROCESS.random_points(1000, 1000)
    expected = PROCESS.evaluate(p)
    p[[700, 701, 990], 2, 1] += 50
    expected[[700, 701, 990]] = np.nan
    with pytest.raises(bornite.BadPointError, match=r"^point 700 .*off shell"):
        PROCESS.evaluate(p, threads=threads)
    assert_allclose(PROCESS.evaluate(p, threads=threads, on_bad="nan"), expected, rtol=1e-10)


def test_a_masked_point_is_bad():
    p = np.ma.array(POINTS.copy())
    p[1, 2, 3] = np.ma.masked
    assert_array_equal(np.isnan(PROCESS.evaluate(p, on_bad="nan")), [False, True, False, False])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: PROCESS.evaluate(POINTS[0].T), r"\(4, 5\), but it must be \(\.\.\., 5, 4\)"),
        (lambda: PROCESS.evaluate(POINTS + 0j), "real numbers"),
        (lambda: PROCESS.evaluate([[1, 2], [3]]), "not a regular array"),
        (lambda: PROCESS.evaluate(np.zeros(5, "f8,f8,f8,f8")), "one each for E, px"),
        (lambda: PROCESS.evaluate(POINTS, [0.1, 0.2]), r"alpha_s has the shape \(2,\)"),
        (lambda: PROCESS.evaluate(POINTS, threads=0), "threads = 0"),
        (lambda: PROCESS.evaluate(POINTS, on_bad="zero"), "on_bad"),
        (lambda: PROCESS.evaluate_helicity(POINTS, [1.5, 1, 1, 1, 1]), "whole numbers"),
        (lambda: PROCESS.evaluate_helicity(POINTS, 1), "helicities has the shape"),
        (lambda: PROCESS.spin_colour_correlators(POINTS, 2, [0, 1, 0, 0], on_bad="nan"), "gluon"),
        (lambda: PROCESS.random_points(100, 50), "threshold"),
        (lambda: bornite.Model({"top": 1}), "unknown parameter"),
        (lambda: bornite.Process("g g > q"), '"q"'),
    ],
)
def test_wrong_input_is_refused_with_its_cause(call, message):
    with pytest.raises(bornite.InputError, match=message):
        call()


def test_what_may_be_taken_as_zero_has_its_own_exception():
    with pytest.raises(bornite.NoTreeAmplitudeError):
        bornite.Process("u u > d d")
    with pytest.raises(bornite.UnsupportedError, match="memory_limit"):
        bornite.Process("g g > g g g g g g", bornite.Model({"memory_limit": 0.01}))
