"""The command with its default solver, on a machine that has no openEMS."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import skrf

import artwork
from artwork.fullwave.planar import planar_structure
from artwork.fullwave.structure import as_solved, structure_of
from artwork.pipeline.make import make
from synth import microstrip, planar
from tests.support import FEED, design, part, polar, run

PLATES = Path(__file__).parents[3] / "benchmarks" / "plates"
QUICK = ("--fineness", "0.6", "--threads", "1")
LINE = part("line", z0=50, length="10 mm")


@pytest.fixture(autouse=True)
def no_openems(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("STRIPMASK_CACHE", str(tmp_path / "cache"))


@pytest.fixture
def no_pictures(monkeypatch):
    monkeypatch.setattr("artwork.fullwave.chart.chart", lambda *_: b"")
    monkeypatch.setattr("artwork.fullwave.current.current_picture", lambda *_: b"")


def test_a_line_is_solved_with_and_without_its_loss_and_its_current_is_drawn():
    result = run("verify", design(LINE), "-o", "out", *QUICK)
    assert "the planar solver finds" in result.stdout
    assert "0.0% of the power radiates" in result.stdout
    assert "thickness and loss" not in result.stdout
    folder = Path("out/verify/p")
    sheet, real = (skrf.Network(str(folder / f"{name}.s2p")) for name in ("sheet", "full-wave"))
    assert sheet.is_lossless(0.003)
    slab = artwork.load("design.toml").substrate
    line = microstrip.analyse(microstrip.width(50, slab, 2e9), slab, real.f)
    assert np.abs(real.s[:, 1, 0] - np.exp(-10 * line.propagation)).max() < 0.01
    assert np.all(np.abs(real.s[:, 1, 0]) < np.abs(sheet.s[:, 1, 0]))
    assert 0 < json.loads((folder / "comparison.json").read_text())["estimated_error"] < 0.02
    for picture in ("comparison.png", "current.png"):
        assert (folder / picture).read_bytes().startswith(b"\x89PNG")


def test_tuning_gives_the_same_corrections_with_any_threads_and_from_the_cache(
    no_pictures, monkeypatch
):
    stub = part("stub", z0=30, length="40 deg")
    chain = (FEED, part("line", z0=90, length="50 deg"), stub, part("line", z0=40, length="30 deg"))
    path = design(
        *chain, frequency="5 GHz", top='[substrate]\nmetal_thickness = "0 um"\nloss_tangent = 0'
    )
    # A solve at the design frequency is all that tuning reads.
    for module in ("planar", "comparison", "results"):
        monkeypatch.setattr(f"artwork.fullwave.{module}.DESIGN_ROW", 0)
    monkeypatch.setattr("artwork.fullwave.planar.BAND", np.array([1.0]))

    def tune(*options):
        plate = json.loads(run("verify", path, "--tune", "--json", *QUICK, *options).stdout)
        return plate["plates"]["p"], Path("design.tuning.toml").read_text()

    plate, saved = tune()
    assert plate["tuning"][0] > 0.01
    solved, ideal = (polar(*np.transpose(plate[key], (2, 0, 1))) for key in ("full_wave", "ideal"))
    assert np.abs(solved - ideal).max() < 0.005
    shutil.rmtree("cache")
    assert tune("--threads", "2")[1] == saved
    monkeypatch.setattr(planar, "solve", None)
    assert tune()[1] == saved


# S21 at the design frequency, as openEMS solves the sheet at the default fineness.
@pytest.mark.parametrize(
    ("name", "s21"),
    [
        ("chips", (0.8486, -52.2)),
        ("overlay-film", (0.6025, -152.1)),
        ("square-spiral", (0.8255, -86.1)),
    ],
)
def test_chips_films_and_bridges_reach_the_solver(name, s21):
    [drawing] = make(artwork.load(PLATES / f"{name}.toml")).drawings
    structure = structure_of(drawing)
    sheet = replace(structure, substrate=as_solved(structure.substrate))
    s = planar.solve(planar_structure(sheet), structure.frequency, tolerance=None).s[0]
    assert abs(s[1, 0] - polar(*s21)) < 0.02


def test_a_plate_too_large_for_memory_is_refused_by_name():
    result = run(
        "verify",
        design(part("line", z0=50, length="150 mm")),
        "--fineness",
        "4",
        "--set",
        "frequency=18 GHz",
    )
    assert result.exit_code == 1
    assert "plates.p: its mesh has at least" in result.stderr
