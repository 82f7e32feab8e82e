"""Folding circuits that are not a row."""

import re
import tomllib
from pathlib import Path

import numpy as np
import pytest
import shapely
from shapely import affinity

import artwork
from artwork.testing import assert_same_geometry
from synth import UnmakeableError
from tests.support import assert_same_metal, s_at, shape

pytestmark = pytest.mark.filterwarnings("ignore::synth.ModelWarning")

MANUAL = (Path(__file__).parents[3] / "docs" / "circuits.md").read_text("utf-8")
INCH = ["25.4 mm", "25.4 mm"]


def of_manual(plate):
    text = re.search(rf"```toml\n(frequency[^`]*plates\.{plate}\][^`]*)```", MANUAL)[1]
    return tomllib.loads(text)["plates"][plate]


def design(plate, frequency="1 GHz", **top):
    return artwork.load({"frequency": frequency, "plates": {"p": plate}, **top})


def build(design):
    """The plate's summary and its metal, after checking that it freezes."""
    built = artwork.build(design, "out", ["gds", "s2p"])
    again = artwork.build(artwork.freeze(design), "again", ["gds"])
    assert_same_geometry(again, built, tolerance=2e-6, update=False)
    whole = shape("out/p.gds", "FINISHED")
    strips = shapely.union_all([p for p in shapely.get_parts(whole) if p.area > 0.5])
    return built.summary["plates"]["p"], strips


def assert_symmetric(metal, *axes):
    for axis in axes:
        assert_same_metal(
            metal, affinity.scale(metal, *((-1, 1) if axis == "x" else (1, -1))), 0.003
        )


def decibels(s):
    return 20 * np.log10(np.abs(s))


def wired(kind, start, end=None, **keys):
    return {"part": kind, "from": start, "to": end, **keys}


@pytest.mark.parametrize(("size", "area"), [(INCH, 25.4**2), ("compact", 0.6 * 34.6 * 36)])
def test_a_branch_line_folds_symmetrically(size, area):
    plate, metal = build(design({"size": size, "spec": {"circuit": "branch-line"}}))
    assert np.prod(plate["size_mm"]) <= area
    assert_symmetric(metal, "x", "y")
    s = decibels(s_at("out/p.s4p", 1e9))[:, 0]
    assert abs(s[1] - s[2]) < 0.1
    assert s[[0, 3]].max() < -30


def test_the_rat_race_fits_an_inch():
    plate, metal = build(design(of_manual("ring") | {"size": INCH}))
    assert (plate["size_mm"], len(metal.interiors)) == ([25.4, 25.4], 1)
    assert_symmetric(metal, "x")
    assert decibels(s_at("out/p.s4p", 1e9))[2, 0] < -30


def test_the_round_rat_race_is_round():
    plate, _ = build(design(of_manual("round"), "3 GHz"))
    ring = shapely.Polygon([at for part in plate["parts"][:4] for at in part["centre_line_mm"]])
    assert 4 * np.pi * ring.area / ring.length**2 > 0.9995
    assert decibels(s_at("out/p.s4p", 3e9))[2, 0] < -30


def test_a_compact_wilkinson():
    plate, metal = build(design({"size": "compact", "spec": {"circuit": "wilkinson"}}))
    assert np.prod(plate["size_mm"]) <= 0.6 * 23.8 * 19.4
    assert_symmetric(metal, "y")
    s = decibels(s_at("out/p.s3p", 1e9))
    assert max(*np.diag(s), s[2, 1]) < -25


def test_a_line_that_is_too_long_for_its_loop_takes_lobes():
    strip = {"width": "0.3 mm"}
    parts = [
        wired("feed", "port1", "a"),
        wired("line", "a", "b", name="long", length="40 mm", **strip),
        wired("line", "a", "b", route=["down 4 mm", "right 10 mm", "up 4 mm"], **strip),
        wired("feed", "b", "port2"),
    ]
    line = shapely.LineString(build(design({"circuit": parts}))[0]["parts"][1]["centre_line_mm"])
    assert line.length == pytest.approx(40, abs=1e-6)
    assert np.subtract(line.coords[-1], line.coords[0]) == pytest.approx([10, 0])


@pytest.mark.parametrize("x", [("9 mm", "15 mm"), ("6 mm", "9 mm")])
def test_a_line_and_a_stub_go_round_what_is_in_the_way(x):
    parts = [
        wired("feed", "port1", "a"),
        wired("line", "a", "b", width="0.3 mm", length="34 mm"),
        wired("stub", "b", width="0.3 mm", length="18 mm", heading="down"),
        wired("feed", "b", "port2"),
    ]
    area = {"x": x, "y": ["7 mm", "16 mm"]}
    ports = [{"y": "12 mm"}] * 2
    plate, metal = build(
        design({"circuit": parts, "size": INCH, "keep_out": [area], "ports": ports})
    )
    assert metal.distance(shapely.box(float(x[0][:2]), 7, float(x[1][:2]), 16)) > 0.3
    assert [part["length_mm"] for part in plate["parts"][1:3]] == pytest.approx([34, 18])


def test_feeds_jog_to_the_ports_that_were_asked_for():
    ports = [{"y": f"{y} mm"} for y in (22, 20, 4, 6)]
    plate, _ = build(
        design({"size": INCH, "ports": ports, "spec": {"circuit": "branch-line"}}, "4 GHz")
    )
    assert [port["at_mm"][1] for port in plate["ports"]] == pytest.approx([22, 20, 4, 6])


def test_a_folded_hybrid_leaves_room_for_its_connectors():
    plate = {"size": "compact", "spec": {"circuit": "branch-line"}}
    assert artwork.check(design(plate, "2 GHz", housing={"style": "box"})) == ()


def test_a_crowded_plate_is_refused_with_a_size_that_works():
    spec = {"spec": {"circuit": "branch-line"}}
    with pytest.raises(UnmakeableError, match="does not fit its plate of 9 × 9 mm") as refusal:
        artwork.check(design(spec | {"size": ["9 mm", "9 mm"]}))
    advice = tomllib.loads(re.search(r"size = \[.*\]", str(refusal.value))[0])
    assert np.prod(build(design(spec | advice))[0]["size_mm"]) < 30 * 30


def test_a_tree_of_dividers_has_four_equal_outputs():
    parts = [
        wired("wilkinson", "port1", ["a", "b"]),
        wired("wilkinson", "a", ["port2", "port3"]),
        wired("wilkinson", "b", ["port4", "port5"]),
    ]
    plate, metal = build(design({"circuit": parts}, "3 GHz"))
    assert [port["facing"] for port in plate["ports"]] == ["-x", *["+x"] * 4]
    assert_symmetric(metal, "y")
    outputs = s_at("out/p.s5p", 3e9)[1:, 0]
    assert decibels(outputs) == pytest.approx([-6.2] * 4, abs=0.15)
    assert np.ptp(np.angle(outputs / outputs[0], deg=True)) < 2
