"""Seeded circuits of blocks, loops and curves, which keep their lengths and freeze."""

import re

import numpy as np
import pytest
import shapely

import artwork
from artwork.testing import assert_same_geometry
from synth import StripmaskError

pytestmark = pytest.mark.filterwarnings("ignore::synth.ModelWarning")


def random_design(seed):
    random = np.random.default_rng(seed)

    def pick(*options):
        return options[random.integers(len(options))]

    def strip(kind, longest):
        width, length = random.uniform(0.1, 0.9), random.uniform(3, longest)
        return {"part": kind, "width": f"{width:.3f} mm", "length": f"{length:.3f} mm"}

    def extra():
        return pick(
            strip("stub", 18) | {"end": pick("open", "short", "bypass")},
            {"part": "bias", "length": "9 mm", "end": pick("bypass", "radial")},
            {"part": "capacitor", "shape": "chip", "value": "10 pF"},
            {"part": "resistor", "shape": "chip", "value": 220, "connection": "shunt"},
        )

    blocks = {"stage": {"chain": [strip("line", 20), extra(), strip("line", 8)]}}
    heading = pick("right", "right", "up", "30 deg", "-45 deg")
    stage = {"part": "block", "use": "stage", "mirrored": pick(False, True), "heading": heading}
    loop = [
        {"part": "line", "width": "0.3 mm", "length": "7 mm", "from": "a", "to": "b"},
        strip("line", 40) | {"from": "a", "to": "b", "route": ["down", "right", "up"]},
    ]
    parts = pick(
        [{"part": "feed", "from": "port1"}, stage, {"part": "feed", "to": "port2"}],
        [
            {"part": "feed", "from": "port1", "to": "a"},
            *loop,
            {"part": "feed", "from": "b"},
            stage,
            {"part": "feed", "to": "port2"},
        ],
        [
            {
                "part": "wilkinson",
                "from": "port1",
                "to": ["a", "b"],
                "resistor": pick("film", "chip"),
            },
            stage | {"from": "a"},
            {"part": "feed", "to": "port2"},
            {"part": "block", "use": "stage", "from": "b"},
            {"part": "feed", "to": "port3"},
        ],
    )
    side = f"{random.integers(18, 36)} mm"
    plate = {
        "circuit": parts,
        "size": pick(None, [side, side]),
        "bend_radius": pick(None, "0.6 mm"),
    }
    return {"frequency": "3 GHz", "blocks": blocks, "plates": {"p": plate}}


def outcome(content):
    design = artwork.load(content)
    try:
        built = artwork.build(design, "out", ["gds"])
    except StripmaskError as refusal:
        assert re.search(r"(plates\.p|blocks\.stage)", str(refusal))
        return str(refusal)
    parts = {part["name"]: part for part in built.summary["plates"]["p"]["parts"]}
    asked = float(content["blocks"]["stage"]["chain"][0]["length"].split()[0])
    drawn = shapely.LineString(parts["stage1/line1"]["centre_line_mm"]).length
    assert drawn == pytest.approx(asked, abs=1e-3)
    again = artwork.build(frozen := artwork.freeze(design), "again", ["gds"])
    frozen.unlink()
    assert_same_geometry(again, built, tolerance=2e-6, update=False)
    return "built"


def test_a_circuit_keeps_its_lengths_and_freezes_or_is_refused():
    outcomes = [outcome(random_design(seed)) for seed in range(10, 19)]
    assert outcomes.count("built") >= 8, outcomes
