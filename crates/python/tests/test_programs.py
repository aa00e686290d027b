"""The package inside programs: cards, pickles, threads, signals, the command and the example."""

import multiprocessing
import pickle
import re
import runpy
import signal
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import bornite

TOP = Path(__file__).parents[3]
CARD = "Block MASS\n 6 170\n 5 4.5\nDECAY 6 Auto\n"


def copied(value):
    return pickle.loads(pickle.dumps(value))


def test_parameters_override_a_card_whose_content_is_pickled(tmp_path):
    card = tmp_path / "card.dat"
    card.write_text(CARD)
    model = bornite.Model({"mass(5)": 4.7, "width(6)": 1.5}, card=card)
    card.unlink()
    assert [copied(model)[name] for name in ("mass(6)", "mass(5)", "width(6)")] == [170, 4.7, 1.5]
    with pytest.raises(FileNotFoundError, match="card.dat"):
        bornite.Model(card=card)


def test_objects_pickle_with_their_models_and_orders():
    model = bornite.Model({"mass(6)": 160, "alpha_s": 0.2, "dipole_kappa": 0})
    channels = bornite.Channels("define q = u u~; q q > t t~ j QED^2==4", model)
    p = channels.random_points(1000, 2)
    for source in channels, channels.process(0):
        assert_array_equal(copied(source).evaluate(p), source.evaluate(p))
    for source in bornite.Counterterms(channels), bornite.Dipoles(channels.process(0)):
        assert_array_equal(copied(source).evaluate(p).values, source.evaluate(p).values)


def test_a_pickled_channel_keeps_the_scheme_of_its_set():
    channels = bornite.Channels("define q = u u~ d d~ g; q q > q q z QED<=3")
    channel = channels.process(len(channels) // 2)
    p = channels.random_points(1000, 2)
    assert bornite.Process(str(channel)).get("complex_mass") == 0
    assert channels.get("complex_mass") == copied(channel).get("complex_mass") == 1
    assert_array_equal(copied(channel).evaluate(p), channel.evaluate(p))


def test_each_object_has_its_notes():
    assert bornite.Process("b g > w+ w- b").notes == ()
    model = bornite.Model({"width(6)": 0})
    process = bornite.Process("b g > w+ w- b a", model)
    pole, photon = bornite.Dipoles(process).notes
    assert process.notes == (pole,) and "width(6)" in pole and "a soft photon" in photon
    channels = bornite.Channels("p p > w+ w- j", model)
    assert "width(6)" in channels.notes[0]
    assert bornite.Counterterms(channels).notes == channels.notes


def test_methods_and_exceptions_cross_to_other_processes():
    process = bornite.Process("g g > t t~", bornite.Model({"mass(6)": 160}))
    p = process.random_points(1000, 5)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        found = pool.submit(process.correlators, p).result()
        assert_array_equal(found.colour, process.correlators(p).colour)
        with pytest.raises(bornite.BadPointError):
            pool.submit(process.evaluate, 2 * p).result()


@pytest.mark.parametrize("threads", [1, 2])
def test_a_signal_from_another_thread_stops_a_batch(threads):
    # The timer needs the GIL. A batch that ran to its bad last point would raise BadPointError.
    process = bornite.Process("g g > g g g g g g")
    p = np.tile(process.random_point(1000), (50_000, 1, 1))
    p[-1] = np.nan
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
            try:
                process.evaluate(p, threads=threads)
            except bornite.BadPointError:
                pytest.fail("the batch ran to its end")
        assert caught.value.__context__ is None
    finally:
        signal.signal(signal.SIGINT, previous)


def run(*arguments, cwd):
    return subprocess.run(arguments, cwd=cwd, capture_output=True, text=True, check=False)


def test_the_command_is_installed(tmp_path):
    command = Path(sys.executable).with_name("bornite")
    assert run(command, "--version", cwd=tmp_path).stdout == f"bornite {bornite.__version__}\n"
    process = bornite.Process("g g > t t~ g")
    printed = run(command, "eval", str(process), "--energy=900", "--seed=3", cwd=tmp_path).stdout
    assert_allclose(float(printed.split()[-1]), process.evaluate(process.random_point(900, 3)))
    failed = run(command, "eval", "u u > d d", cwd=tmp_path)
    assert failed.returncode == 1
    assert failed.stderr.startswith("bornite: ")


def test_the_manual_runs():
    blocks = re.findall(r"```python\n(.*?)```", (TOP / "docs/python.md").read_text(), re.DOTALL)
    names = {}
    exec("\n".join(blocks), names)
    assert names["table"].shape == (10_000, 13, 13)


def test_the_example_agrees_with_the_closed_forms(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    example = runpy.run_path(str(TOP / "examples/python/top_pairs.py"), run_name="__main__")
    found, error = map(float, re.findall(r"\d+\.\d+", capsys.readouterr().out))
    assert (tmp_path / "top_pairs.png").stat().st_size > 0

    # The total cross sections of q q̄ → Q Q̄ and g g → Q Q̄, folded by quadrature.
    nodes, weights = np.polynomial.legendre.leggauss(100)
    r = (nodes + 1) / 2
    threshold = (2 * 172.5 / 13600) ** 2
    rho = threshold ** (r**2)
    tau, beta = threshold / rho, np.sqrt(1 - rho)
    unit = np.pi * 0.108**2 / (tau * 13600**2) * 0.3893794e9
    quarks = unit * 4 / 27 * beta * (2 + rho)
    log = np.log((1 + beta) / (1 - beta))
    gluons = unit / 3 * ((1 + rho + rho**2 / 16) * log - beta * (7 / 4 + 31 / 16 * rho))
    f1, f2 = (example["densities"](tau[:, None] ** y) for y in (r, 1 - r))
    luminosity = np.einsum("tya,y->ta", f1 * f2[..., ::-1], weights / 2)
    folded = luminosity[:, 6] * (gluons - quarks) + luminosity.sum(-1) * quarks
    expected = (folded * tau * np.log(tau) * np.log(threshold) * r) @ weights
    assert error < 1e-3 * found
    assert abs(found - expected) < 4 * error
