"""Measurements beside the prediction. The made-up ones come from scikit-rf's own line model."""

import json
import sys
from pathlib import Path

import numpy as np
import pytest
import skrf
from skrf.media import DefinedGammaZ0, MLine

import artwork
from artwork.measured import page
from tests.support import REFERENCE, run

MEASURED = REFERENCE / "measured"
pytestmark = pytest.mark.filterwarnings("ignore:Conductor loss calculation invalid")
SWEEP = skrf.Frequency(0.2, 9, 45, "GHz")
STRIPS = {  # width and length
    "a": [(0.6, 8)],
    "b": [(0.6, 22)],
    "step": [(0.6, 3), (0.1, 9), (0.6, 7)],
}
ALL = [f"{name}={name}.s2p" for name in STRIPS]


@pytest.fixture(autouse=True)
def no_plots(monkeypatch, request):
    if "page" not in request.node.name:
        monkeypatch.setattr(page, "page", lambda *_: b"")


def design(strips=STRIPS, top='frequency = "3 GHz"\n[process]\netch_compensation = "10 um"'):
    for name, lines in strips.items():
        chain = (f'{{ part = "line", width = "{w} mm", length = "{x} mm" }}' for w, x in lines)
        top += f"\n[plates.{name}]\nchain = [{', '.join(chain)}]"
    Path("d.toml").write_text(top)


def measure(er=9.4, etch=-0.02, launches=True, one_path=False):
    """Writes the design, and a file for each of its plates and for the thru."""
    coax = DefinedGammaZ0(SWEEP, z0_port=50, z0=48, gamma=0.5 + 1j * SWEEP.w / 2.1e8)
    launch = coax.line(30, "mm") ** coax.shunt_capacitor(0.06e-12) ** coax.line(30, "mm")
    launch = launch if launches else coax.thru()
    slab = {"h": 0.635e-3, "t": 5e-6, "ep_r": er, "tand": 0.004, "rho": 2.44e-8, "rough": 0}
    for name, lines in (STRIPS | {"thru": []}).items():
        network = launch
        for width, length in lines:
            strip = MLine(SWEEP, 50, w=(width + etch) / 1e3, diel="frequencyinvariant", **slab)
            network = network ** strip.line(length, "mm")
        network = network ** launch.flipped()
        network.s[:, :, 1] *= not one_path
        network.write_touchstone(name)
    design()


def compared(*arguments):
    done = run("compare", "d.toml", *arguments, "--json")
    assert done.exit_code == 0, done.output
    return json.loads(done.stdout)


@pytest.mark.parametrize(
    ("made", "launches"),
    [({"launches": False}, "none"), ({"one_path": True}, "lines")],
)
def test_the_fit_finds_the_substrate_and_the_etch(made, launches):
    measure(**made)
    data = compared(*ALL, "--fit", "er,loss_tangent,etch")
    fit = data["fit"]
    assert {entry["launches"] for entry in data["measurements"]} == {launches}
    assert fit["er"] == pytest.approx(9.4, rel=0.005)
    assert fit["etch_mm"] == pytest.approx(-0.02, abs=0.005)
    assert fit["loss_tangent"] == pytest.approx(0.004, abs=2 * fit["uncertainty"]["loss_tangent"])
    design(top='frequency = "3 GHz"\ninclude = "output/d/compare/fitted.toml"')
    second = artwork.load("d.toml")
    assert second.substrate.er == fit["er"]
    assert second.process.etch_compensation == pytest.approx(0.03, abs=0.005)


def test_lines_of_one_width_do_not_tell_etch_from_er():
    measure()
    data = compared(*ALL[:2], "--fit", "er,etch")
    assert data["fit"]["held"] == ["etch"] and ["etch", "er"] in data["fit"]["not_told_apart"]
    assert artwork.load("d.toml").process.etch_compensation == data["fit"]["etch_compensation_mm"]


def test_a_thru_removes_the_launches():
    measure(er=9.8, etch=0, launches=False)
    bare = skrf.Network("step.s2p")
    measure(er=9.8, etch=0)
    assert compared(ALL[2])["measurements"][0]["delta_s"] > 1
    compared(ALL[2], "--thru", "thru.s2p")
    found = skrf.Network("output/d/compare/step-measured.s2p")
    assert np.abs(found.s - bare.s)[:37].max() < 0.03


def test_without_scikit_rf_the_launches_stay_and_lines_still_give_the_substrate(monkeypatch):
    measure(etch=0)
    monkeypatch.setitem(sys.modules, "skrf", None)
    data = compared(*ALL, "--fit", "er,loss_tangent")
    assert {entry["launches"] for entry in data["measurements"]} == {"kept"}
    assert [text for text in data["warnings"] if "launch" in text] == data["warnings"][:1]
    assert ".[measure]" in data["warnings"][0]
    assert data["fit"]["er"] == pytest.approx(9.4, rel=0.005)
    assert ".[measure]" in compared(ALL[2], "--thru", "thru.s2p")["warnings"][0]


def test_a_fit_that_explains_nothing_writes_no_file():
    measure()
    assert "does not explain" in " ".join(compared(ALL[2], "--fit", "etch")["warnings"])
    assert not Path("output/d/compare/fitted.toml").exists()


def test_the_page_judges_the_goals_of_the_ports_that_were_measured():
    f = np.linspace(0.5, 4, 71) * 1e9
    Path("m.s2p").write_text("# Hz S MA R 50\n" + "".join(f"{x} .01 0 .5 -90 0 0 0 0\n" for x in f))
    done = run("compare", "wilkinson", "divider:1,3=m.s2p", "--set", "frequency=2GHz", "--json")
    goals = {goal["figure"][-3:]: goal for goal in json.loads(done.stdout)["goals"]}
    assert (goals["S11"]["measured_db"], goals["S11"]["met"]) == (-40, True)
    assert (goals["S31"]["measured_db"], goals["S31"]["met"]) == (-6.0206, False)
    assert goals["S21"]["met"] is None and goals["S33"]["met"] is None
    assert "MISSED" in Path("output/wilkinson/compare/compare.html").read_text("utf-8")


@pytest.mark.skipif(not MEASURED.is_dir(), reason="needs ../shared")
def test_measured_lines_give_the_published_substrate():
    top = 'frequency = "2 GHz"\n[substrate]\npreset = "fr4"\nheight = "1.53 mm"'
    design({"a": [(2.94, 10)], "b": [(2.94, 50)]}, top)
    files = f"a={MEASURED}/line_10_0mm.s2p", f"b={MEASURED}/line_50_0mm.s2p"
    fit = compared(*files, "--fit", "er,loss_tangent")["fit"]
    assert fit["er"] == pytest.approx(4.80, rel=0.02)
    assert fit["loss_tangent"] == pytest.approx(0.019, rel=0.2)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["m.s1p"], "PLATE=FILE"),
        (["stop=m.s1p"], 'no plate "stop"'),
        (["a=m.s1p"], "PLATE:1=FILE"),
        (["a:3=m.s1p"], "from 1 to 2"),
        (["a:1=m.s1p", "--band", "5GHz", "6GHz"], "under 3 rows"),
        (["a:1=m.s1p", "--fit", "height"], "cannot be fitted"),
        (["a=none.s2p"], "none.s2p"),
    ],
)
def test_wrong_input_is_named(arguments, words):
    design()
    Path("m.s1p").write_text("# GHz S MA R 50\n1 .1 0\n2 .1 0\n3 .1 0\n")
    done = run("compare", "d.toml", *arguments)
    assert done.exit_code == 2 and words in done.output
