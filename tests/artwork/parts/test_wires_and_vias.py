"""Bond wires, single-layer capacitors, vias and radial stubs as parts."""

from pathlib import Path

import numpy as np
import pytest
import shapely

import artwork
from synth import InputError
from synth.errors import UnmakeableError
from tests.support import FEED, Sheet, build, part, plate_of, region, s_at, shape

pytestmark = pytest.mark.filterwarnings("ignore::synth.ModelWarning")

SHORT_FEED = part("feed", length="2 mm")
SINGLE_LAYER = {"shape": "single-layer", "value": "1 pF"}


@pytest.mark.parametrize(
    "entry",
    [
        part("wire"),
        part("wire", length="1.5 mm"),
        part("capacitor", **SINGLE_LAYER),
        part("via"),
        part("stub", end="radial", radius="3 mm"),
    ],
)
def test_the_fast_model_agrees_with_the_field_solver(entry):
    from artwork.fullwave.planar import planar_structure
    from artwork.fullwave.structure import structure_of
    from synth import planar

    built = build(SHORT_FEED, entry, SHORT_FEED, frequency="3 GHz", only=["s2p"])
    structure = planar_structure(structure_of(built._product.drawings[0]))
    solved = planar.solve(structure, [3e9], tolerance=None).s[0]
    assert np.abs(s_at("out/p.s2p", 3e9) - solved).max() < 0.025


def test_a_single_layer_capacitor_in_shunt_is_left_to_the_field_solver():
    shunt = part("capacitor", connection="shunt", **SINGLE_LAYER)
    top, only = 'solver = "auto"', ["s2p", "json"]
    built = build(SHORT_FEED, shunt, SHORT_FEED, frequency="1 GHz", top=top, only=only)
    assert plate_of(built)["solver"] == "field"
    susceptance = 2 * np.pi * 1e9 * 1e-12 * 50
    assert abs(s_at("out/p.s2p", 1e9)[0, 0]) == pytest.approx(susceptance / 2, rel=0.25)


def test_wires_join_two_conductors_and_are_listed():
    built = build(FEED, part("wire", count=3), FEED, only=["gds", "json", "csv"])
    left, right = sorted(shapely.get_parts(shape("out/p.gds", "FINISHED")), key=lambda s: s.bounds)
    wires = plate_of(built)["crossovers"]
    assert len(wires) == Path("out/parts.csv").read_text("utf-8-sig").count("bond wire") == 3
    for start, end in (shapely.points(wire["ends_mm"]) for wire in wires):
        assert left.contains(start)
        assert right.contains(end)


def test_a_single_layer_capacitor_stands_on_its_land_and_blocks_dc():
    block = part("capacitor", shape="single-layer", value="100 pF")
    line, bias = part("line", z0=50, length="2 mm"), part("bias", voltage="5 V")
    only = ["gds", "json", "assembly", "schematic"]
    built = build(FEED, block, line, bias, line, block, FEED, frequency="8 GHz", only=only)
    assert not any("connector" in warning for warning in built.summary["warnings"])
    first = next(each for each in plate_of(built)["mounted"] if each["name"] == "C1")
    body = shapely.Point(first["pads_mm"][0]).buffer(0.76 / 2, cap_style="square")
    assert shape("out/p.gds", "FINISHED").covers(body)
    assert "single-layer, 0.76 mm square" in Sheet.all("out/assembly.pdf")[0].text
    assert "C1100 pFsingle-layer" in Sheet.all("out/schematic.pdf")[0].text


def test_a_via_ends_a_line_in_a_short():
    chain = [
        part("feed", **{"from": "port1"}),
        part("line", z0=50, length="90 deg"),
        part("via", heading="right"),
    ]
    Path("d.toml").write_text(f'frequency = "3 GHz"\n[plates.p]\ncircuit = [{", ".join(chain)}]')
    built = artwork.build("d.toml", "out", ["gds", "s2p", "json"])
    assert region("out/p.gds", "VIA").count() == 1
    assert abs(s_at("out/p.s1p", 3e9)[0, 0]) > 0.97
    assert plate_of(built)["delta_s"] < 0.02


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        (part("wire", length="0.2 mm"), 'length = "0.225 mm"'),
        (part("wire", count=8, land_width="0.2 mm"), 'land_width = "0.6 mm"'),
        (part("wire", height="10 um"), "height"),
        (part("capacitor", shape="single-layer"), 'needs "value"'),
        (part("capacitor", package="0402", **SINGLE_LAYER), 'has no "package"'),
        (part("capacitor", land_width="0.2 mm", **SINGLE_LAYER), 'land_width = "0.35 mm"'),
    ],
)
def test_a_wrong_size_is_refused_with_its_remedy(entry, words):
    with pytest.raises((InputError, UnmakeableError), match=words):
        build(FEED, entry, FEED)
