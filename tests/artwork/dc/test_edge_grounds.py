"""A process with no holes, read back with KLayout and held to the field solver."""

import math
from pathlib import Path

import numpy as np
import pytest
import shapely

import artwork
from tests.support import BLOCK, FEED, INCH_PLATE, Sheet, build, part, plate_of, region, s_at, shape

pytestmark = pytest.mark.filterwarnings("ignore::synth.ModelWarning")

EDGE = '[process]\nground = "edge"'
LINE = part("line", z0=50, length="4 mm")
SHORT = part("stub", z0=70, length="45 deg", end="short")
NETWORK = (
    '{ part = "bias", network = [{ part = "resistor", value = 47 }, '
    '{ part = "capacitor", value = "10 nF" }] }'
)
GROUNDED = {
    "short": [SHORT],
    "via": [part("via")],
    "chip": [part("resistor", shape="chip", value=100, connection="shunt")],
    "films": [
        part("resistor", value=100, connection="shunt", side=side) for side in ("up", "down")
    ],
    "single-layer": [part("capacitor", shape="single-layer", value="1 pF", connection="shunt")],
    "network": [BLOCK, LINE, NETWORK, LINE, BLOCK],
    "several": [SHORT, LINE, part("stub", z0=90, length="80 deg", end="short", resistor=47)],
}


def assert_grounded_at_edges(built, count=None):
    """Each strap lies on metal that reaches the outline, and nothing is drilled."""
    found = 0
    for name, plate in built.summary["plates"].items():
        file = built.folder / f"{name}.gds"
        assert region(file, "VIA").is_empty()
        rim = shape(file, "FINISHED") & shapely.box(0, 0, *plate["size_mm"]).boundary.buffer(1e-3)
        for strap in plate["straps"]:
            at = shapely.Point(strap["at_mm"])
            [land] = (each for each in shapely.get_parts(rim) if each.distance(at) < 1e-3)
            assert land.length / 2 >= strap["width_mm"] >= 1.5
        found += len(plate["straps"])
    assert found == (count or found) > 0


def assert_freezes(design, built):
    again = artwork.build(artwork.freeze(design, "frozen.toml"), "frozen", ["gds"])
    for file in again.files:
        assert (region(file, "FINISHED") ^ region(built.folder / file.name, "FINISHED")).is_empty()


@pytest.mark.parametrize("plate", ["", INCH_PLATE], ids=["fitted", "sized"])
@pytest.mark.parametrize("name", GROUNDED)
def test_every_kind_of_ground_reaches_an_edge_and_freezes(name, plate):
    built = build(FEED, *GROUNDED[name], FEED, frequency="3 GHz", top=EDGE, plate=plate)
    assert_grounded_at_edges(built, 2 if name in ("films", "network", "several") else 1)
    assert_freezes("design.toml", built)


@pytest.mark.parametrize("plate", ["", 'size = ["20 mm", "14 mm"]'])
def test_a_circuit_of_any_shape_is_grounded_so_too(plate):
    parts = [
        part("feed", **{"from": "port1", "to": "a"}),
        part("stub", z0=70, length="45 deg", end="short", heading="up", **{"from": "a"}),
        part("line", z0=50, length="4 mm", **{"from": "a", "to": "b"}),
        part("feed", heading="down", **{"from": "b", "to": "port3"}),
        part("feed", **{"from": "b", "to": "port2"}),
    ]
    text = f'frequency = "3 GHz"\n{EDGE}\n[plates.p]\n{plate}\ncircuit = [{", ".join(parts)}]'
    Path("design.toml").write_text(text)
    built = artwork.build("design.toml", "out", ["gds"])
    assert_grounded_at_edges(built, 1)
    assert_freezes("design.toml", built)


def test_a_wide_bias_line_keeps_its_bypass_at_the_edge():
    bias = part("bias", width="1.4 mm")
    built = build(FEED, BLOCK, LINE, bias, LINE, BLOCK, FEED, frequency="435 MHz", top=EDGE)
    [strap], chips = plate_of(built)["straps"], plate_of(built)["mounted"]
    assert min(math.dist(chip["pads_mm"][1], strap["at_mm"]) for chip in chips) < 2


def test_an_attenuator_between_two_straps_has_room_for_its_marks():
    built = artwork.build(artwork.load("attenuator", {"process.ground": "edge"}), "out", ["gds"])
    assert_grounded_at_edges(built, 2)


def test_imported_metal_with_a_via_is_a_finding():
    drilled = build(FEED, SHORT, FEED).folder / "p.gds"
    keys = {"file": str(drilled), "layer": 2, "via_layer": 3, "outline_layer": 20}
    design = {"process": {"ground": "edge"}, "plates": {"old": {"artwork": keys}}}
    assert [finding.rule for finding in artwork.check(artwork.load(design))] == ["no-holes"]


def test_a_strapped_stub_does_what_was_asked_by_the_field_solver():
    top = f'solver = "field"\n{EDGE}'
    built = build(FEED, SHORT, FEED, frequency="3 GHz", top=top, only=["s2p", "json"])
    assert plate_of(built)["solver"] == "field"
    # An eighth wave of shorted 70 Ω line is j70 Ω in shunt.
    assert abs(s_at("out/p.s2p", 3e9)[1, 0]) == pytest.approx(abs(140j / (50 + 140j)), abs=0.01)


def test_an_amplifier_keeps_its_gain_and_its_straps_are_on_the_sheet(built):
    design = artwork.load("wefax", {"process.ground": "edge"})
    strapped = artwork.build(design, "out", ["gds", "assembly"])
    assert_grounded_at_edges(strapped)
    gains = [each.summary["amplifier"]["gain_db"] for each in (built("wefax"), strapped)]
    assert np.ptp(gains) < 0.3
    text = Sheet.all("out/assembly.pdf")[0].text
    assert text.count("GS2") == 2  # on the picture and in the list
    assert_freezes(design, strapped)


def test_a_transistor_stays_at_the_edge_of_a_large_plate():
    data = str(Path(artwork.__file__).parents[1] / "templates" / "example-fet.s2p")
    transistor = part("transistor", touchstone=data, package="sot-343", pins="GSDS")
    bias = part("bias")
    chain = (FEED, BLOCK, LINE, bias, LINE, transistor, LINE, bias, LINE, BLOCK, FEED)
    built = build(*chain, frequency="2 GHz", top=EDGE, plate='size = ["30 mm", "20 mm"]')
    assert_grounded_at_edges(built, 3)
    [device] = (each for each in plate_of(built)["mounted"] if each["part"] == "transistor")
    metal = shapely.get_parts(shape("out/p.gds", "FINISHED"))
    for pin in (pin for pin in device["pins"] if pin["role"] == "common"):
        [ground] = (each for each in metal if each.contains(shapely.Point(pin["at_mm"])))
        assert ground.bounds[1] == 0
        assert ground.bounds[3] < 4
