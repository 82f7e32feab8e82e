"""The solver is stood in for by the prediction on a slab of another permittivity."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import artwork
from artwork.fullwave.comparison import Comparison
from artwork.fullwave.settings import Solved
from artwork.fullwave.structure import as_solved
from artwork.pipeline.make import make
from artwork.product import geometry_hash
from artwork.simulate.prediction import PlateModel, sweep
from synth.medium import Medium
from tests.support import FEED, IDEAL_ALUMINA, design, part, polar, run

CHAIN = (
    FEED,
    part("line", z0=35, length="90 deg"),
    part("stub", z0=60, length="45 deg"),
    part("line", z0=50, length="60 deg"),
    FEED,
)


def truth(layout, frequencies, slab=None):
    slab = slab or as_solved(layout.circuit.substrate)
    return PlateModel(layout, Medium(replace(slab, er=slab.er * 1.03), frequencies)).response()


@pytest.fixture(autouse=True)
def solver(monkeypatch):
    def compare(nominal, drawing, settings):
        frequencies = nominal.frequency * np.array([0.9, 1, 1.1])
        solved = Solved(frequencies, truth(drawing.layout, frequencies), 1, 1)
        return Comparison(nominal, drawing, solved)

    monkeypatch.setattr("artwork.pipeline.verify.compare", compare)
    monkeypatch.setattr("artwork.fullwave.chart.chart", lambda *_: b"")
    for module in ("comparison", "results"):
        monkeypatch.setattr(f"artwork.fullwave.{module}.DESIGN_ROW", 1)


@pytest.fixture
def tuned():
    path = design(*CHAIN, top=IDEAL_ALUMINA)
    return path, json.loads(run("verify", path, "--tune", "--json").stdout)["plates"]["p"]


def test_later_builds_draw_the_tuned_plate_and_give_its_solved_figure(tuned):
    path, plate = tuned
    assert plate["tuning"][0] > 0.03
    assert len(plate["tuning"]) <= 3
    [drawing] = make(artwork.load(path)).drawings
    ideal = polar(*np.transpose(plate["ideal"], (2, 0, 1)))
    miss = np.abs(truth(drawing.layout, 2e9) - ideal).max()
    assert miss < 0.005
    built = run("build", path, "--only", "json", "--json", "--set", "mask.mirror=true")
    assert json.loads(built.stdout)["plates"]["p"]["delta_s"] == pytest.approx(miss, abs=1e-4)
    assert "it is tuned" in built.stderr


@pytest.mark.parametrize("change", ["substrate.er=9.9", "plates.p.chain.1.z0=36"])
def test_a_changed_design_is_refused_until_it_is_tuned_again(tuned, change):
    refused = run("check", tuned[0], "--set", change)
    assert refused.exit_code == 2
    assert "design.tuning.toml" in refused.stderr
    assert "verify --tune" in refused.stderr
    assert run("verify", tuned[0], "--tune", "--set", change).exit_code == 0
    assert run("check", tuned[0], "--set", change).exit_code == 0


def test_a_damaged_file_is_refused(tuned):
    file = Path("design.tuning.toml")
    text = file.read_text()
    for old, new in [
        ("format = 1", "format = 2"),
        ("format = 1", "<<<<<<< HEAD"),
        ("applied = [[", "applied = [[[0, 0], "),
        ("outlines_mm = [", "outlines_mm = [1"),
    ]:
        file.write_text(text.replace(old, new))
        result = run("check", tuned[0])
        assert result.exit_code == 2
        assert "remove that file" in result.stderr


def test_an_amplifier_plate_is_tuned_to_its_target():
    assert run("new", "wefax", "amp.toml").exit_code == 0
    assert run("verify", "amp.toml", "--tune", "--plate", "input").exit_code == 0
    product = make(artwork.load("amp.toml"))
    s = truth(product.drawings[0].layout, product.design.frequency, product.design.substrate)
    assert s[0, 1, 1] == pytest.approx(product.amplifier.targets[0], abs=0.005)


def released_amplifier():
    for name in ("wefax.toml", "wefax.tuning.toml"):
        shutil.copy(Path(__file__).parents[2] / "released" / "tuned" / name, name)
    return "wefax.toml"


def test_a_design_tuned_by_the_release_is_predicted_with_the_true_loss():
    tuned = make(artwork.load(released_amplifier()))
    frozen = make(artwork.load(artwork.freeze("wefax.toml")))
    for ours, same_metal in zip(tuned.drawings, frozen.drawings, strict=True):
        np.testing.assert_allclose(sweep(ours.layout, 2e9), sweep(same_metal.layout, 2e9), 1e-6)
    # The release predicted 12.879 dB with its higher loss.
    gain = tuned.amplifier.response.gain[tuned.amplifier.spec.design_row]
    assert gain > 12.879 + 0.01


def test_tuning_one_plate_again_keeps_the_loss_that_the_other_was_tuned_with():
    path = released_amplifier()
    before = geometry_hash(make(artwork.load(path)).drawings[1])
    assert run("verify", path, "--tune", "--plate", "input").exit_code == 0
    assert geometry_hash(make(artwork.load(path)).drawings[1]) == before
    assert Path("wefax.tuning.toml").read_text().count('conductor_loss = "hammerstad"') == 2
    assert run("verify", path, "--tune").exit_code == 0
    assert "hammerstad" not in Path("wefax.tuning.toml").read_text()


def test_what_cannot_be_tuned_is_said():
    assert "stripmask new wefax" in run("verify", "wefax", "--tune").stderr
    result = run("verify", design(part("line", z0=30, length="5 mm")), "--tune")
    assert "no electrical length" in result.stderr
    assert not Path("design.tuning.toml").exists()


def test_a_plate_with_goals_keeps_the_values_that_meet_them():
    stub = part("stub", z0=50, length="60 deg", vary=["length"])
    path = design(FEED, stub, FEED, top='[goals]\nS21 = { max = "-25 dB" }\n')
    result = run("verify", path, "--tune", "--fineness", "0.6")
    assert "every build tunes it to its goals" in result.stderr
    assert not list(Path().glob("*.tuning.toml"))
