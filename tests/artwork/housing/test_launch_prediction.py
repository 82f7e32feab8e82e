"""The launches in the prediction, and the necks that compensate them."""

import json
from pathlib import Path

import numpy as np
import pytest
import shapely

import artwork
from artwork.core.geometry import Layer
from artwork.pipeline.make import make
from tests.support import FEED, build, design, part, s_at, shape
from tests.synth.launch_cases import FILE

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SIZE = 'size = ["12 mm", "8 mm"]'
LINE = (FEED, part("line", z0=50, length="90 deg"), FEED)
TAB = json.loads(FILE.read_text())[0]  # on 0.635 mm of alumina; its third row is 8 GHz


def built(housing, frequency="8 GHz", **options):
    top = f"[housing]\n{housing}"
    only = ["s2p", "gds", "json"]
    return build(*LINE, frequency=frequency, top=top, plate=SIZE, only=only, **options).folder


def connectors(folder):
    return json.loads((folder / "design.json").read_text())["housing"]["connectors"]


def test_the_housed_response_has_the_launch_and_the_plates_own_has_not():
    folder = built('compensation = false\nconnectors.J2 = "sma-bead"')
    bare, housed = (s_at(folder / name, 8e9) for name in ("p.s2p", "p.housed.s2p"))
    assert abs(bare[0, 0]) < 0.005
    # The bead reflects next to nothing at 8 GHz, so that what is left is the tab's.
    assert abs(housed[0, 0]) == pytest.approx(np.hypot(TAB["real"][2], TAB["imag"][2]), abs=0.02)
    assert abs(housed[1, 0]) == pytest.approx(abs(bare[1, 0]), abs=0.005)


def test_a_neck_is_drawn_behind_each_pin_and_lessens_the_reflection():
    plain, necked = built("compensation = false", output="plain"), built("")
    assert all(
        new["reflection"] < old["reflection"] / 2
        for old, new in zip(connectors(plain), connectors(necked), strict=True)
    )
    width, length = connectors(necked)[0]["neck_mm"]
    metal = shape(necked / "p.gds", "FINISHED")
    across = [
        (metal & shapely.LineString([(x, 0), (x, 8)])).length
        for x in (0.65, 0.75, 0.65 + length, 0.75 + length, 11.25)
    ]
    assert across == pytest.approx([across[0], width, width, across[0], width], abs=1e-3)
    assert across[0] > width
    worst = [
        max(abs(s_at(folder / "p.housed.s2p", f)[0, 0]) for f in np.arange(6.4e9, 9.7e9, 0.32e9))
        for folder in (plain, necked)
    ]
    assert worst[1] < worst[0] / 2


def test_a_launch_that_reflects_little_leaves_the_plate_alone():
    assert [each["neck_mm"] for each in connectors(built("", "3 GHz"))] == [None, None]


@pytest.mark.parametrize(
    "plates",
    [
        {"p": {"size": ["12 mm", "8 mm"], "chain": [{"part": "feed"}]}},
        {"p": {"spec": {"circuit": "branch-line"}}},
    ],
    ids=["one feed", "four ports"],
)
def test_a_frozen_design_keeps_its_necks_and_gets_no_more(plates):
    keys = {"frequency": "8 GHz", "plates": plates, "housing": {"compensation": True}}
    first = artwork.load(keys)
    ours, theirs = make(first), make(artwork.load(artwork.freeze(first, "frozen.toml")))
    assert len(ours.housing.necks) == len(ours.housing.jacks)
    assert theirs.housing.necks == ours.housing.necks
    assert Path("frozen.toml").read_text().count("_neck") == len(ours.housing.jacks)
    assert (ours.drawings[0].layers[Layer.MASK] ^ theirs.drawings[0].layers[Layer.MASK]).area < 1e-6
    assert theirs.plates[0].s == pytest.approx(ours.plates[0].s, abs=1e-3)


def test_a_goal_that_only_the_bare_plate_meets_is_warned_of_until_necks_are_asked_for():
    def product(housing):
        top = f'[goals]\nband = ["7 GHz", "9 GHz"]\nS11.max = "-24 dB"\n[housing]\n{housing}'
        size = 'size = ["16 mm", "8 mm"]'  # the two ends' reflections add
        return make(artwork.load(design(*LINE, frequency="8 GHz", top=top, plate=size)))

    plain, necked = product(""), product("compensation = true")
    assert not plain.housing.necks
    assert any("at the connectors of p" in warning for warning in plain.warnings)
    assert not necked.failed
    assert not make(artwork.load(artwork.freeze(necked.design, "frozen.toml"))).failed
    assert not any("connectors" in warning for warning in necked.warnings)


def test_a_flange_on_a_thin_plate_is_warned_of_with_a_better_connector():
    top = '[substrate]\nheight = "0.254 mm"\n[housing]\ncompensation = false'
    product = make(artwork.load(design(*LINE, frequency="6 GHz", top=top, plate=SIZE)))
    assert any("too coarse for this line" in w and '"sma-bead"' in w for w in product.warnings)
