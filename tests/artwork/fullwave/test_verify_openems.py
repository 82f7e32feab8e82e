"""The command, with a stand-in for openEMS."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
import skrf

from tests.artwork.fullwave import stand_in
from tests.support import FEED, IDEAL_ALUMINA, design, part, polar, run

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the stand-in is a shell script")

VERIFY = ("verify", "--solver", "openems")
LINE = part("line", z0=50, length="10 mm")


@pytest.fixture(autouse=True)
def solver(tmp_path, monkeypatch):
    """Lists the processes that were started."""
    program, log = tmp_path / "bin" / "openEMS", tmp_path / "started"
    program.parent.mkdir()
    program.write_text(f'#!/bin/sh\nexec "{sys.executable}" "{stand_in.__file__}" "$@"\n')
    program.chmod(0o755)
    log.touch()
    monkeypatch.setenv("PATH", str(program.parent))
    monkeypatch.setenv("STAND_IN_LOG", str(log))
    monkeypatch.setenv("STRIPMASK_CACHE", str(tmp_path / "cache"))
    return lambda: list(map(int, log.read_text().split()))


@pytest.fixture
def no_chart(monkeypatch):
    monkeypatch.setattr("artwork.fullwave.chart.chart", lambda *_: b"")


def test_it_finds_the_line_that_the_solver_saw_and_shares_a_folder_with_builds():
    path = design(LINE, top=IDEAL_ALUMINA)
    assert run("build", path, "-o", "out", "--only", "gds").exit_code == 0
    result = run(*VERIFY, path, "-o", "out", "--json")
    assert run("build", path, "-o", "out", "--only", "gds,json").exit_code == 0
    plate = json.loads(result.stdout)["plates"]["p"]
    assert plate["runs"] == 1  # it is its own mirror image
    assert polar(*plate["full_wave"][1][0]) == pytest.approx(polar(1, -60), abs=1e-3)
    network = skrf.Network("out/verify/p/sheet.s2p")
    delayed = np.exp(-2j * np.pi * network.f * 10 / stand_in.SPEED)
    np.testing.assert_allclose(network.s[:, 1, 0], delayed, atol=2e-3)
    np.testing.assert_allclose(network.s[:, 0, 0], 0, atol=3e-3)
    assert Path("out/verify/p/comparison.png").read_bytes().startswith(b"\x89PNG")
    assert "run 1 of 1" in result.stderr


def test_only_new_geometry_is_solved(solver, no_chart):
    path = design(LINE)
    first = run(*VERIFY, path)
    assert "metal thickness and loss" in first.stdout
    run(*VERIFY, design(LINE, name="other", top='revision = "B"'))
    assert len(solver()) == 1
    run(*VERIFY, path, "--set", "substrate.er=9")
    assert len(solver()) == 2
    for kept in Path("cache").iterdir():
        kept.write_bytes(kept.read_bytes()[:100])
    assert run(*VERIFY, path).stdout == first.stdout


def test_without_the_solver_it_says_how_to_get_it():
    Path("bin/openEMS").unlink()
    result = run(*VERIFY, design(LINE))
    assert result.exit_code == 1
    assert "apt-get install openems" in result.stderr


def test_a_solver_that_fails_is_quoted_and_nothing_is_kept(monkeypatch):
    monkeypatch.setenv("STAND_IN", "crash")
    result = run(*VERIFY, design(LINE))
    assert (result.exit_code, Path("cache").exists()) == (1, False)
    assert "out of memory" in result.stderr


def test_an_interrupt_stops_the_solver(solver, monkeypatch, tmp_path):
    monkeypatch.setenv("STAND_IN", "hang")
    monkeypatch.setenv("TMPDIR", str(tmp_path / "bin"))
    command = [sys.executable, "-m", "artwork", *VERIFY, design(LINE)]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        while not solver() and process.poll() is None:
            time.sleep(0.02)
        process.send_signal(signal.SIGTERM)
        assert process.communicate()[1] == "Interrupted.\n"
    with pytest.raises(ProcessLookupError):
        os.kill(solver()[0], 0)
    assert not list(Path("bin").glob("stripmask-*"))


@pytest.mark.parametrize(
    ("options", "status", "words"),
    [
        (["--plate", "q"], 2, 'no plate "q"'),
        (["--fineness", "nan"], 2, "not a number"),
        (["--fineness", "4", "--set", "frequency=50 MHz"], 1, "minutes on one core"),
    ],
)
def test_refusals_start_no_solver(solver, options, status, words):
    result = run(*VERIFY, design(FEED, part("line", z0=90, length="20 mm"), FEED), *options)
    assert (result.exit_code, solver()) == (status, [])
    assert words in result.stderr
