"""Arcs and corners of any angle, measured in the written files."""

import math

import numpy as np
import pytest
import shapely

import artwork
from artwork.testing import assert_same_geometry
from synth import InputError, UnmakeableError
from tests.support import shape

pytestmark = pytest.mark.filterwarnings("ignore::synth.ModelWarning")

FEED = {"part": "feed"}


def design(*middle, process=None, frequency="3 GHz", **plate):
    plates = {"p": {"chain": [FEED, *middle, FEED], **plate}}
    return artwork.load({"frequency": frequency, "process": process or {}, "plates": plates})


def line(*route, width=0.3, **keys):
    return {"part": "line", "name": "l", "width": f"{width} mm", "route": list(route), **keys}


def turn(degrees, radius=None):
    return {"turn": f"{degrees} deg"} | ({"radius": f"{radius} mm"} if radius else {})


def drawn(built, name="l"):
    return next(part for part in built.summary["plates"]["p"]["parts"] if part["name"] == name)


@pytest.mark.parametrize(
    ("radius", "width", "etch"), [(0.4, 0.6, 0), (2, 0.06, 0.05), (15, 1, 0.2)]
)
def test_an_arcs_edges_are_on_its_circles_in_every_format(radius, width, etch):
    route = ["right 3 mm", turn(75, radius), {"length": "3 mm"}, turn(-75, radius), "right 3 mm"]
    process = {"etch_compensation": f"{etch} mm", "min_width": "0.06 mm"}
    built = artwork.build(
        design(line(*route, width=width), process=process), "out", ["gds", "oas", "dxf"]
    )
    part = drawn(built)
    assert shapely.LineString(part["centre_line_mm"]).length == pytest.approx(
        9 + 2 * radius * math.radians(75), abs=1e-4
    )
    x, y = part["centre_line_mm"][0]
    rays = np.exp(1j * np.radians(np.linspace(-89.9, -15.1, 500)))
    for file in ("out/p.gds", "out/p.oas", "out/p.dxf"):
        for layer, grown in (("FINISHED", 0), ("MASK", etch)):
            edge = shape(file, layer).boundary
            for side in (-1, 1):
                true = complex(x + 3, y + radius) + (radius + side * (width + grown) / 2) * rays
                assert shapely.distance(shapely.points(true.real, true.imag), edge).max() < 2.5e-4


@pytest.mark.parametrize("size", [["25.4 mm", "25.4 mm"], "compact"])
def test_rounded_folds_keep_their_length_and_freeze(size):
    parts = [
        {"part": "line", "name": "l", "width": "0.3 mm", "length": "60 mm"},
        {"part": "stub", "name": "s", "width": "0.3 mm", "length": "24 mm"},
    ]
    folded = design(*parts, size=size, bend_radius="0.9 mm")
    built = artwork.build(folded, "out", ["gds"])
    feeds = (drawn(built, name) for name in ("feed1", "feed2"))
    area = shape("out/p.gds", "FINISHED").area - sum(f["width_mm"] * f["length_mm"] for f in feeds)
    # An arc has the area of its centre line. The stub overlaps the strips that it leaves.
    assert area / 0.3 == pytest.approx(
        84 - (0.15 + drawn(built, "feed2")["width_mm"] / 2) / 2, abs=0.02
    )
    for name, length in (("l", 60), ("s", 24)):
        points = np.array(drawn(built, name)["centre_line_mm"]) @ [1, 1j]
        assert np.abs(np.diff(points)).sum() == pytest.approx(length, abs=1e-3)
        assert (
            np.abs(np.angle(np.diff(points)[1:] / np.diff(points)[:-1], deg=True)).max(initial=0)
            < 1
        )
    assert drawn(built)["bends"] + drawn(built, "s")["bends"] >= 2
    again = artwork.build(artwork.freeze(folded), "again", ["gds"])
    assert_same_geometry(again, built, tolerance=2e-6, update=False)


@pytest.mark.parametrize("angle", [10, 45, 60, 120, 135])
def test_a_corner_of_any_angle_keeps_the_least_width(angle):
    route = ["right 4 mm", turn(angle), {"length": "4 mm"}, turn(-angle), "right 6 mm"]
    thinnest = design(line(*route, width=0.06), process={"preset": "lab-wet-etch"})
    built = artwork.build(thinnest, "out", ["gds"])
    assert shape("out/p.gds", "FINISHED").buffer(-0.0299).geom_type == "Polygon"
    again = artwork.build(artwork.freeze(thinnest), "again", ["gds"])
    assert_same_geometry(again, built, tolerance=2e-6, update=False)


def test_the_checks_hold_on_arcs():
    close = ["right 2 mm", turn(90, 1), turn(-180, 0.16), turn(90, 1), "right 2 mm"]
    assert "gap" in {finding.rule for finding in artwork.check(design(line(*close)))}
    thin = ["right 1 mm", turn(30, 2), turn(-30, 2), "right 1 mm"]
    assert {finding.rule for finding in artwork.check(design(line(*thin, width=0.02)))} == {"width"}


@pytest.mark.parametrize(
    ("part", "error", "words"),
    [
        (line("right 1 mm", {"turn": 45}), InputError, "has no unit"),
        (line("right 1 mm", {"tunr": "45 deg"}), InputError, 'Did you mean "turn"'),
        (line("right 1 mm", {"radius": "1 mm"}), InputError, 'belongs to a "turn"'),
        (line("right 1 mm", turn(170), "right 1 mm"), InputError, 'Give it a "radius"'),
        (line("right 1 mm", "left 1 mm", "right 1 mm"), InputError, '"left" follows "right"'),
        (line("right 1 mm", turn(45, 1), "right 1 mm"), InputError, "adjoins an arc"),
        (line(turn(30, 0.1), turn(-30, 0.1)), UnmakeableError, "cannot bend on a radius of 0.100"),
        (
            line("right 1 mm", "up 1 mm", "right 1 mm", bend_radius="0.8 mm"),
            UnmakeableError,
            'leg 2 .* lower "bend_radius"',
        ),
        (
            line("right 2 mm", "up 3 mm", "right 2 mm", bend_radius="1 mm", length="7 mm"),
            InputError,
            "with its corners rounded the route is 6.14",
        ),
    ],
)
def test_faulty_routes_are_explained(part, error, words):
    with pytest.raises(error, match=rf"chain\[1\].*{words}"):
        artwork.check(design(part))
