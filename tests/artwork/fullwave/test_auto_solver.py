"""`solver = "auto"`: which plates get the field solver, and what it then draws and writes."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import skrf

import artwork
from artwork.checks.trust import fast_models_serve
from artwork.fullwave import prediction
from artwork.fullwave.settings import Settings
from artwork.pipeline.make import make
from artwork.pipeline.verify import comparisons
from synth.errors import UnmakeableError

FEED = {"part": "feed"}
STUB = {"part": "stub", "z0": 60, "length": "50 deg"}
LINE = {"part": "line", "z0": 40, "length": "90 deg"}
VERDICTS = Path(__file__).parents[1] / "verdicts"


def design(chain, frequency, **keys):
    plates = {"p": {"chain": [FEED, *chain, FEED]}}
    return artwork.load({"frequency": frequency, "solver": "auto", "plates": plates, **keys})


@pytest.mark.parametrize(
    ("source", "changes", "served"),
    [
        ("stub-match", {}, True),
        ("stub-match", {"frequency": "9 GHz"}, False),
        ("stub-match", {"frequency": "12 GHz", "substrate.height": "0.254 mm"}, True),
        ("branch-line", {}, True),
        ("rat-race", {}, False),
        ("rat-race", {"frequency": "2.4 GHz"}, True),
        ("wilkinson", {}, False),
        ("coupled-line-coupler", {}, False),
        (VERDICTS / "wide-steps.toml", {}, False),
    ],
)
def test_the_fast_models_serve_where_they_were_measured_to(source, changes, served):
    [drawing] = make(artwork.load(source, changes | {"solver": "fast"})).drawings
    assert fast_models_serve(drawing) == served


def strip(kind, z0, degrees, **keys):
    return {"part": kind, "z0": z0, "length": f"{degrees} deg", **keys}


COIL = {"part": "inductor", "value": "3 nH"}
FINGERS = {"part": "capacitor", "value": "0.8 pF"}
SHORT = strip("line", 50, 20)
RESONANT = [strip("stub", 40, 75), strip("line", 50, 195), strip("stub", 40, 75)]


@pytest.mark.parametrize(
    ("chain", "frequency", "served"),
    [
        ([COIL], "2 GHz", True),
        ([FINGERS], "4.8 GHz", False),
        ([COIL, SHORT, FINGERS], "2 GHz", False),
        ([FINGERS, SHORT, STUB], "2 GHz", False),
        ([{"part": "resistor", "value": 50}, SHORT, STUB], "2 GHz", True),
        ([STUB, LINE, STUB], "2 GHz", True),
        (RESONANT, "2 GHz", False),
    ],
)
def test_parts_that_resonate_with_each_other_get_the_field_solver(chain, frequency, served):
    """benchmarks/auto_rule.py finds such plates up to 0.05 from their fast prediction."""
    [drawing] = make(design(chain, frequency, solver="fast")).drawings
    assert fast_models_serve(drawing) == served


def test_a_mesh_with_three_nodes_in_line_is_solved():
    """The coarser mesh of this plate had a triangle with no area."""
    lines = [(61, 27), (72, 37), (38, 27), (40, 97), (59, 110), (77, 270)]
    stubs = [(76, 47, "open"), (68, 22, "open"), (66, 32, "short"), (67, 45, "open")]
    chain = [strip("line", *each) for each in lines]
    for number, (z0, degrees, end) in enumerate(stubs):
        chain.insert(2 * number + 1, strip("stub", z0, degrees, end=end))
    [solved] = comparisons(make(design(chain, "4.1 GHz", solver="fast")), Settings())
    assert solved.from_prediction < 0.03


def test_a_program_gets_the_same_digits_whatever_threads_its_blas_has():
    chain = [FEED, FINGERS, SHORT, STUB, FEED]
    source = {"frequency": "5 GHz", "plates": {"p": {"chain": chain}}, "frozen": True}
    program = f"import artwork; print(artwork.load({source}).simulate([5e9]).s.tolist())"

    def printed(threads):
        own = {"OPENBLAS_NUM_THREADS": threads, "STRIPMASK_CACHE": f"cache{threads}"}
        return subprocess.check_output([sys.executable, "-c", program], env=os.environ | own)

    assert printed("1") == printed("2")


def test_a_chain_at_12_ghz_is_drawn_to_its_ideal_and_says_which_solver_gave_it():
    source = design([LINE, STUB, LINE], "12 GHz", substrate={"height": "0.508 mm"})
    built = source.build("out", ["s2p", "json"])
    plate = json.loads((built.folder / "design.json").read_text())["plates"]["p"]
    assert plate["solver"] == "field"
    assert "Solver: the planar field solver" in (built.folder / "p.s2p").read_text()

    network = skrf.Network()
    network.read_touchstone(built.folder / "p.s2p")
    media = skrf.media.DefinedGammaZ0(network["12GHz"].frequency, z0_port=50, z0=40)
    stub = skrf.media.DefinedGammaZ0(media.frequency, z0_port=50, z0=60).shunt_delay_open(50, "deg")
    ideal = media.line(90, "deg") ** stub ** media.line(90, "deg")
    apart = np.abs(np.abs(network["12GHz"].s) - np.abs(ideal.s)).max()
    assert apart < 0.02 + plate["radiated_share"]

    frozen = artwork.build(artwork.freeze(source), "frozen", ["json"]).summary["plates"]["p"]
    assert (frozen["solver"], frozen["geometry"]) == ("field", plate["geometry"])


def test_a_slab_that_is_too_thick_names_one_that_would_do():
    bare = [{"part": "stub", "width": "0.6 mm", "length": "1.2 mm"}]
    with pytest.warns(UserWarning, match=r'too thick.*substrate.height = "0.254 mm"'):
        artwork.check(design(bare, "18 GHz"))


def test_a_plate_too_large_to_solve_keeps_the_fast_models_only_if_it_may(monkeypatch):
    def refuse(*_):
        raise UnmakeableError("its mesh is too large.")

    monkeypatch.setattr(prediction, "field_solution", refuse)
    with pytest.warns(UserWarning, match="could not take their place: its mesh is too large"):
        assert not artwork.check(design([LINE, STUB], "12 GHz"))
    with pytest.raises(UnmakeableError, match=r"plates\.p: its mesh is too large"):
        artwork.check(design([LINE, STUB], "12 GHz", solver="field"))
