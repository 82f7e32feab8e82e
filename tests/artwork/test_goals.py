"""The [goals] table: its figures against scikit-rf, and what a miss does."""

import json

import numpy as np
import pytest
import skrf

import artwork
from synth.errors import InputError
from synth.network.response import Response

TRAP = [
    {"part": "feed"},
    {"part": "stub", "z0": 50, "length": "60 deg"},
    {"part": "line", "z0": 50, "length": "30 deg"},
    {"part": "feed"},
]


def design(goals, chain=TRAP, **keys):
    plates = {"p": {"chain": chain}}
    return artwork.load({"frequency": "2 GHz", "plates": plates, "goals": goals, **keys})


def test_each_figure_is_that_of_the_touchstone_file(tmp_path):
    goals = {
        "band": ["1 GHz", "2 GHz"],
        "gain": {"min": "-5 dB"},
        "gain_ripple": {"max": "5 dB"},
        "noise_figure": {"max": "1 dB"},
        "output_return_loss": {"min": "1 dB"},
        "mu": {"min": 1},
        "p:S21": [{"max": "-20 dB", "band": ["2.96 GHz", "3 GHz"]}],
    }
    design(goals).build(tmp_path / "out", ["s2p", "json"])
    written = json.loads((tmp_path / "out/design.json").read_text())
    worst = {goal["figure"]: goal.get("worst_db", goal.get("worst")) for goal in written["goals"]}
    network = skrf.Network()
    network.read_touchstone(tmp_path / "out/p.s2p")
    band = network["1-2GHz"]
    available = np.abs(band.s[:, 1, 0]) ** 2 / (1 - np.abs(band.s[:, 1, 1]) ** 2)
    assert worst.pop("p:mu") >= 1
    assert worst == pytest.approx(
        {
            "p:gain": band.s21.s_db.min(),
            "p:gain_ripple": np.ptp(band.s21.s_db),
            "p:noise_figure": -10 * np.log10(available.min()),
            "p:output_return_loss": -band.s22.s_db.max(),
            "p:S21": network["2.96-3GHz"].s21.s_db.max(),
        },
        abs=0.01,
    )
    assert written["verdict"] == "ready"


def test_a_missed_goal_is_a_finding_that_can_be_waived(tmp_path):
    goals = {"gain": {"min": "-1 dB"}}
    with pytest.raises(artwork.CheckError, match=r"gain is -2\.\d+ dB, for at least -1.00 dB"):
        design(goals).build(tmp_path / "out", ["json"])
    waived = design(goals, waive=[{"finding": "p:goals:gain", "reason": "a trial"}])
    assert waived.build(tmp_path / "out", ["json"]).summary["verdict"] == "misses"


@pytest.mark.parametrize(
    ("goals", "message"),
    [
        ({"gian": {"min": 1}}, 'no figure "gian".*gain'),
        ({"q:S21": {"min": 1}}, 'no plate "q"'),
        ({"S31": {"min": 1}}, "needs a port"),
        ({"gain": {}}, '"min", "max" or both'),
        ({"band": ["2 GHz", "1 GHz"]}, "Exchange"),
    ],
)
def test_a_wrong_goal_is_refused(goals, message):
    with pytest.raises(InputError, match=message):
        artwork.check(design(goals))


def test_a_response_between_complex_loads_is_in_power_waves():
    s = np.array([[[0.2 + 0.1j, 0.05], [3j, -0.4]]])
    loads = np.array([20 - 30j, 75 + 10j])
    theirs = skrf.network.renormalize_s(s, 50, loads, s_def="power", s_def_old="power")
    ours = Response(np.array([1e9]), s).terminated((loads - 50) / (loads + 50))
    assert np.abs(ours.s) == pytest.approx(np.abs(theirs))
