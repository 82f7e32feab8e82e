"""`vary` and [goals]: the written Touchstone file is read with scikit-rf, and must meet them."""

import json

import numpy as np
import pytest
import skrf

import artwork
from synth.errors import InputError
from synth.stock import E24

FEED = {"part": "feed"}
STUB = {"part": "stub", "z0": 50, "length": "30 deg", "vary": ["length", "z0"]}
RANGES = {"length": ["10 deg", "120 deg"], "z0": [30, 100]}
LINE = {"part": "line", "z0": 50, "length": "40 deg", "vary": RANGES}
NOTCH = {
    "S21": {"max": "-20 dB", "band": ["3.9 GHz", "4.08 GHz"]},
    "input_return_loss": {"min": "20 dB", "band": ["1.92 GHz", "2.1 GHz"]},
}


def design(chain, goals, frequency="3 GHz", **plate):
    plates = {"p": {"chain": [FEED, *chain, FEED], **plate}}
    return artwork.load({"frequency": frequency, "plates": plates, "goals": goals})


def written(built):
    network = skrf.Network()
    network.read_touchstone(built.folder / "p.s2p")
    return network, json.loads((built.folder / "design.json").read_text())


def chip(kind, value, **keys):
    return {"part": kind, "shape": "chip", "value": value, "vary": ["value"], **keys}


def test_strips_move_within_their_ranges_and_fold_onto_the_plate():
    built = design([STUB, LINE, STUB], NOTCH, size=["8 mm", "8 mm"]).build("out", ["s2p", "json"])
    network, summary = written(built)
    assert network["3.9-4.08GHz"].s21.s_db.max() <= -20
    assert network["1.92-2.1GHz"].s11.s_db.max() <= -20
    assert summary["plates"]["p"]["size_mm"] == [8, 8]
    assert 30 <= summary["plates"]["p"]["parts"][2]["z0_ohm"] <= 100
    assert summary["verdict"] == "ready"


def test_chips_end_on_stock_values_which_freezing_keeps():
    short = {"part": "line", "z0": 50, "length": "1 mm"}
    shunt = chip("capacitor", "2 pF", connection="shunt")
    goals = {
        "S21": {"max": "-15 dB", "band": ["2.5 GHz", "3 GHz"]},
        "input_return_loss": {"min": "15 dB", "band": ["0.5 GHz", "1 GHz"]},
    }
    source = design([shunt, short, chip("inductor", "6 nH"), short, shunt], goals, "1 GHz")
    network, summary = written(source.build("out", ["s2p", "json"]))
    assert network["2.5-3GHz"].s21.s_db.max() <= -15
    assert network["0.5-1GHz"].s11.s_db.max() <= -15
    for each in summary["plates"]["p"]["mounted"]:
        assert float(f"{each.get('value_f', each.get('value_h')):e}".partition("e")[0]) in E24
    frozen, again = written(artwork.build(artwork.freeze(source), "frozen", ["s2p", "json"]))
    assert np.abs(frozen.s - network.s).max() < 1e-4
    assert again["goals"] == summary["goals"]


def test_the_metal_is_the_same_with_the_cache_and_without(tmp_path, monkeypatch):
    hashes = set()
    for cache in ("first", "first", "second"):
        monkeypatch.setenv("STRIPMASK_CACHE", str(tmp_path / cache))
        built = design([STUB], {"S21": NOTCH["S21"]}).build("out", ["json"])
        hashes.add(built.summary["plates"]["p"]["geometry"])
    assert len(hashes) == 1


def test_a_specification_is_drawn_to_its_goals():
    spec = {"circuit": "coupler", "coupling": "10 dB"}
    goals = {"S31": {"min": "-12.2 dB", "max": "-11.8 dB"}}
    source = artwork.load({"frequency": "3 GHz", "plates": {"p": {"spec": spec}}, "goals": goals})
    with pytest.warns(UserWarning, match="misses its specification: coupling"):
        assert abs(source.simulate([3e9]).s[0, 2, 0]) == pytest.approx(10 ** (-12 / 20), rel=0.025)


def test_goals_that_pull_against_each_other_are_named_with_the_best_that_was_reached():
    goals = {"S21": {"max": "-10 dB"}, "input_return_loss": {"min": "10 dB"}}
    findings = artwork.check(design([STUB], goals))
    assert findings
    assert all("pulls against" in finding.remedy for finding in findings)


@pytest.mark.parametrize(
    ("part", "message"),
    [
        ({"part": "line", "z0": 50, "route": ["right 3 mm"], "vary": ["length"]}, "route fixes"),
        ({"part": "feed", "vary": ["length"]}, "not free to move"),
        (chip("inductor", "3 nH", vary=["q"]), "a value to start from"),
    ],
)
def test_what_cannot_vary_is_refused_with_a_remedy(part, message):
    with pytest.raises(InputError, match=rf"chain\[1\].vary: .*{message}"):
        artwork.check(design([part], {"gain": {"min": "-1 dB"}}))


def test_vary_with_no_goals_is_a_warning():
    with pytest.warns(UserWarning, match=r"chain\[1\].vary: the plate has no \[goals\]"):
        artwork.check(design([LINE], None))
