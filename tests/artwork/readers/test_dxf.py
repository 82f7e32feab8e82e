"""DXF as CAD programs write it. Expected areas are worked out by hand, or by shapely alone."""

import math
import random
import re
from itertools import pairwise
from pathlib import Path

import ezdxf
import numpy as np
import pytest
import shapely
from ezdxf import xclip, xref

from artwork.readers import Choices, read_layer
from artwork.testing import assert_same_geometry
from synth import InputError
from tests.support import run

CASES = Path(__file__).parent / "cases"


def read(path, layer=None, **choices):
    return read_layer(Path(path), layer, Choices(**choices))


class Drawing:
    """A drawing in millimetres, which is saved when it is read."""

    def __init__(self, version="R2010"):
        self.document = ezdxf.new(version, units=4)
        self.space = self.document.modelspace()

    def lines(self, *points, close=False):
        for start, end in pairwise([*points, *points[:close]]):
            self.space.add_line(start, end)
        return self

    def box(self, *bounds, exploded=False, **attributes):
        corners = shapely.box(*bounds).exterior.coords[:-1]
        if exploded:
            return self.lines(*corners, close=True)
        self.space.add_lwpolyline(corners, close=True, dxfattribs=attributes)
        return self

    def save(self, name="drawing.dxf", **options):
        self.document.saveas(name, **options)
        return name

    def read(self, layer=None, **choices):
        return read(self.save(), layer, **choices)


@pytest.mark.parametrize(
    ("name", "choices", "area"),
    [
        ("doubled-line", {}, 8),
        ("dividing-line", {}, 6),
        ("twice-a", {}, 6),
        ("twice-b", {}, 7),
        ("paper-space", {"cell": "Layout1"}, 6),
        ("rounded-ends", {}, 2.3457**2 * math.radians(86.5432 - 17.1235) / 2),
        ("nested-frame", {"nested": "holes"}, 12),
        ("nested-frame", {"nested": "metal"}, 16),
        ("nested-frame", {"nested": "board"}, 4),
        ("hole-as-circle", {"nested": "holes"}, 16 - math.pi),
        ("hole-as-arcs", {"nested": "holes"}, 16 - math.pi),
        ("hole-as-circle", {"nested": "metal"}, 16),
        ("hole-as-arcs", {"nested": "metal"}, 16),
        ("hatch-with-boundary", {}, 12),
        ("hatch-with-boundary", {"nested": "metal"}, 12),
        ("inch-r12", {}, 5.08 * 2.54),
        ("wrong-unit", {"unit": "mm"}, 18),
        ("invisible", {}, 2),
        ("spline-fit", {}, 49.943),
        ("straight-spline", {}, 6),
        ("bare-polyline", {}, 6),
    ],
)
def test_drawings_that_were_misread(name, choices, area):
    assert read(CASES / f"{name}.dxf", **choices).shape.area == pytest.approx(area, abs=5e-4)


@pytest.mark.parametrize(
    ("first", "second", "status", "words"),
    [
        ("twice-a", "twice-b", 1, ""),
        ("paper-space", "paper-space", 2, "paper space: 1 × LWPOLYLINE on Layout1"),
        ("dividing-line", "twice-a", 0, r"crosses an outline at \(1.500, 1.000\)"),
        ("nested-frame", "hatch-with-boundary", 2, r"at \(2.000, 2.000\) mm. Use --nested holes"),
        ("hole-as-arcs", "hole-as-circle", 0, "--nested holes.*agree in each case"),
        ("wrong-unit", "twice-a", 1, "152.4 × 76.2 mm, read in inches.*--unit mm"),
        ("invisible", "invisible", 0, "passed over 1 × invisible LWPOLYLINE"),
    ],
)
def test_diff_says_what_is_doubtful(first, second, status, words):
    result = run("diff", CASES / f"{first}.dxf", CASES / f"{second}.dxf")
    assert result.exit_code == status
    assert re.search(words, result.stderr)


def test_the_keys_settle_a_comparison():
    frame, hatch = CASES / "nested-frame.dxf", CASES / "hatch-with-boundary.dxf"
    assert run("diff", frame, hatch, "--nested", "holes").exit_code == 0
    assert run("diff", frame, hatch, "--nested", "metal").exit_code == 1
    assert_same_geometry(frame, hatch, nested="holes", update=False)
    mils, metric = Drawing().box(0, 0, 200, 100, layer="TOP").save(), CASES / "inch-r12.dxf"
    assert run("diff", mils, metric, "--unit", "mil", "--unit", "in").exit_code == 0
    assert "furlong" in run("diff", mils, metric, "--unit", "furlong").stderr


@pytest.mark.parametrize("seed", range(12))
def test_edges_may_be_split_doubled_overlapped_shuffled_and_rounded(seed):
    rng, drawing, pads, edges = random.Random(seed), Drawing(), [], []
    for number in range(3):
        turns = [(n + rng.random() / 2) * math.tau / 7 for n in range(7)]
        corners = np.array(
            [rng.uniform(1, 3) * np.array([math.cos(a), math.sin(a)]) + 7 * number for a in turns]
        )
        pads.append(shapely.Polygon(corners))
        for a, b in pairwise([*corners, corners[0]]):
            spans = rng.choice(
                [
                    [(0, 1)],
                    [(0, 1), (1, 0)],
                    [(0, 0.4), (0.4, 1)],
                    [(0, 0.7), (0.3, 1)],
                    [(0, 1), (0.2, 0.5)],
                    [(0, 1), (0, 0.5), (0.5, 1)],
                ]
            )
            edges += [[a + t * (b - a) for t in span] for span in spans]
    rng.shuffle(edges)
    for edge in edges:
        drawing.lines(*(point + [rng.uniform(-1e-4, 1e-4) for _ in "xy"] for point in edge))
    found = drawing.read()
    assert (found.shape ^ shapely.union_all(pads)).buffer(-5e-4).is_empty
    assert len(shapely.get_parts(found.shape)) == 3
    assert not shapely.get_num_interior_rings(shapely.get_parts(found.shape)).any()
    assert not found.warnings


@pytest.mark.parametrize("seed", range(8))
def test_exploded_outlines_are_their_union_or_get_a_message(seed):
    """Boxes on a coarse grid abut, overlap, share corners and enclose bare patches."""
    rng, quiet = random.Random(seed), 0
    for _ in range(6):
        drawing, boxes = Drawing(), []
        for _ in range(rng.randint(2, 5)):
            x, y = rng.randrange(6), rng.randrange(6)
            boxes.append((x, y, *rng.choice([(x + 1, y + 3), (x + 3, y + 1), (x + 2, y + 2)])))
            drawing.box(*boxes[-1], exploded=rng.random() < 0.8)
        try:
            found = drawing.read()
        except InputError as error:
            assert "nested" in str(error)
            continue
        if not found.warnings:
            assert found.shape.equals(shapely.union_all([shapely.box(*box) for box in boxes]))
            quiet += 1
    assert quiet >= 2


def test_the_bare_middle_of_a_ring_of_abutting_boxes():
    drawing = Drawing()
    for x, y in set(np.ndindex(3, 3)) - {(1, 1)}:
        drawing.box(x, y, x + 1, y + 1, exploded=True)
    with pytest.raises(InputError, match=r"centred at \(1.500, 1.500\)"):
        drawing.read()
    assert drawing.read(nested="holes").shape.area == pytest.approx(8)


@pytest.mark.parametrize("exploded", [False, True])
@pytest.mark.parametrize("gap", [0, 5e-4, -5e-4])
def test_a_stub_that_ends_on_the_side_of_a_strip(exploded, gap):
    drawing = Drawing().box(0, 0, 9, 1, exploded=exploded)
    found = drawing.lines((4, 1 + gap), (4, 4), (5, 4), (5, 1 + gap)).read()
    assert found.shape.area == pytest.approx(12)


def test_a_curve_of_lines_shorter_than_the_joining_distance_keeps_its_size():
    turns = np.linspace(0, math.tau, 200, endpoint=False)
    drawing = Drawing().lines(*np.c_[np.cos(turns), np.sin(turns)] * 0.03, close=True)
    assert drawing.read().shape.area == pytest.approx(math.pi * 0.03**2, rel=1e-3)


def test_a_real_opening_is_named_with_its_place_and_size():
    drawing = Drawing().box(5, 0, 6, 1).lines((0, 0.05), (0, 2), (3, 2), (3, 0), (0, 0))
    with pytest.raises(InputError, match=r"open by 50 µm at \(0.000, 0.025\) mm"):
        drawing.read()
    assert "open by 50 µm" in run("diff", "drawing.dxf", "drawing.dxf").stderr


def test_a_stray_line_is_no_metal_but_is_compared():
    plain = Drawing().box(0, 0, 3, 2).save("plain.dxf")
    found = Drawing().box(0, 0, 3, 2).lines((5, 0), (5, 2)).read()
    assert found.shape.area == 6
    assert "1 × line that encloses nothing, as at (5.000, 1.000)" in found.warnings[0]
    assert run("diff", plain, "drawing.dxf").exit_code == 1


@pytest.mark.parametrize("exploded", [False, True])
@pytest.mark.parametrize("strip", ["outline", "lines", "open lines", "wide", "solid"])
def test_the_edge_of_the_board_does_not_swallow_the_circuit(strip, exploded):
    drawing = Drawing().box(0, 0, 20, 10, exploded=exploded)
    if strip == "open lines":
        drawing.lines((0, 4), (20, 4)).lines((0, 5), (20, 5))
    elif strip == "wide":
        drawing.space.add_lwpolyline([(0, 4.5), (20, 4.5)], dxfattribs={"const_width": 1})
    elif strip == "solid":
        drawing.space.add_solid([(0, 4), (20, 4), (0, 5), (20, 5)])
    else:
        drawing.box(0, 4, 20, 5, exploded=strip == "lines")
    with pytest.raises(InputError, match='nested = "board"'):
        drawing.read()
    assert 'nested = "board"' in drawing.read(nested="holes").warnings[0]
    assert drawing.read(nested="board").shape.equals(shapely.box(0, 4, 20, 5))


def test_a_board_whose_feeds_stick_out_gets_a_warning():
    drawing = Drawing().box(0, 0, 20, 10).box(-0.5, 4, 20.5, 5)
    assert 'nested = "board"' in drawing.read().warnings[0]
    assert drawing.read(nested="board").shape.area == pytest.approx(21)


def test_an_island_in_a_hole_and_a_strip_across_it():
    drawing = Drawing().box(0, 0, 9, 9).box(1, 1, 8, 8).box(2, 2, 3, 3).box(-1, 5, 10, 6)
    assert drawing.read(nested="holes").shape.area == pytest.approx(81 - 49 + 1 + 7 + 2)


@pytest.mark.parametrize(("style", "area"), [(0, 81 - 49 + 9), (1, 81 - 49), (2, 81)])
def test_hatch_styles(style, area):
    hatch = (drawing := Drawing()).space.add_hatch()
    hatch.dxf.hatch_style = style
    for inset in (0, 1, 3):
        hatch.paths.add_polyline_path(shapely.box(*[inset] * 2, *[9 - inset] * 2).exterior.coords)
    assert drawing.read().shape.area == pytest.approx(area)


@pytest.mark.parametrize("mirrored", [False, True])
def test_a_hatch_of_edges_with_its_boundary_as_loose_lines(mirrored):
    drawing = Drawing().lines((-4, 0), (4, 0))
    hatch = drawing.space.add_hatch()
    edges = hatch.paths.add_edge_path()
    edges.add_line((4, 0), (-4, 0))
    edges.add_arc((0, 0), 4, 0, 180, ccw=False)
    hatch.paths.add_edge_path().add_ellipse((1, 2), (1, 0), 0.5)
    drawing.space.add_arc((0, 0), 4, 0, 180)
    drawing.space.add_ellipse((1, 2), (1, 0), 0.5)
    for entity in drawing.space if mirrored else ():
        entity.scale(-1, 1, 1)
    found = drawing.read()
    assert found.shape.area == pytest.approx(7.5 * math.pi, abs=1e-3)
    assert not found.shape.contains(shapely.Point(-1.5 if mirrored else 1.5, 2))
    assert not found.warnings


def test_splines_of_each_kind():
    corners = [(5, 0), (5, 5), (0, 5), (-5, 5), (-5, 0), (-5, -5), (0, -5), (5, -5), (5, 0)]
    knots = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4]
    (circle := Drawing()).space.add_rational_spline(corners, [1, 0.5**0.5] * 4 + [1], 2, knots)
    assert circle.read().shape.area == pytest.approx(25 * math.pi, rel=1e-4)

    turns = np.linspace(0, math.tau, 16, endpoint=False)
    (fitted := Drawing()).space.add_spline(5 * np.c_[np.cos(turns), np.sin(turns)]).closed = True
    assert fitted.read().shape.area == pytest.approx(25 * math.pi, rel=1e-3)

    # A periodic quadratic spline cuts a parabola, a sixth of its square, from each corner.
    square = [(0, 0, 0), (6, 0, 0), (6, 6, 0), (0, 6, 0)]
    (periodic := Drawing()).space.add_spline().set_closed(square, 2)
    assert periodic.read().shape.area == pytest.approx(36 - 4 * 9 / 6, rel=1e-4)


def test_wide_arcs_are_exact_to_their_ends():
    (bend := Drawing()).space.add_lwpolyline(
        [(3, 0, math.tan(math.pi / 8)), (0, 3, 0)], "xyb", dxfattribs={"const_width": 2}
    )
    ring = shapely.Point(0, 0).buffer(4, 999) - shapely.Point(0, 0).buffer(2, 999)
    assert (bend.read().shape ^ (ring & shapely.box(0, 0, 9, 9))).buffer(-1e-4).is_empty
    (dot := Drawing()).space.add_lwpolyline(
        [(-1, 0, 1), (1, 0, 1)], "xyb", close=True, dxfattribs={"const_width": 2}
    )
    assert dot.read().shape.area == pytest.approx(4 * math.pi, rel=1e-4)


def test_blocks_that_are_stretched_turned_and_mirrored():
    drawing = Drawing()
    inner = drawing.document.blocks.new("INNER", base_point=(1, 0))
    inner.add_lwpolyline([(1, 0), (5, 0)], dxfattribs={"const_width": 1})
    drawing.document.blocks.new("OUTER").add_blockref("INNER", (0, 0), {"rotation": 30})
    drawing.space.add_blockref("OUTER", (10, 0), {"xscale": -2, "layer": "TOP"})
    turned = shapely.affinity.rotate(shapely.box(0, -0.5, 4, 0.5), 30, (0, 0))
    expected = shapely.affinity.affine_transform(turned, [-2, 0, 0, 1, 10, 0])
    assert (drawing.read("TOP").shape ^ expected).area < 1e-6
    assert drawing.read(cell="inner").shape.area == pytest.approx(4)


def test_what_cannot_be_read_stops_its_own_layer_and_is_named_for_others():
    drawing = Drawing().box(0, 0, 3, 2, layer="TOP")
    xref.attach(drawing.document, block_name="FRAME", filename="frame.dwg").dxf.layer = "SHEET"
    drawing.space.add_text("R1", dxfattribs={"layer": "TOP"})
    drawing.document.layout("Layout1").add_circle((0, 0), 1)
    text, paper, external = drawing.read("TOP").warnings
    assert "passed over 1 × TEXT" in text
    assert "1 × CIRCLE on Layout1" in paper
    assert "(XREF) to frame.dwg" in external
    with pytest.raises(InputError, match=r"XREF.*frame\.dwg"):
        drawing.read("SHEET")


def test_lines_with_empty_handles_and_both_x_before_both_y():
    ends = pairwise([(0, 0), (3, 0), (3, 2), (0, 0)])
    lines = [f"0|LINE|5||8|A|10|{a[0]}|11|{b[0]}|20|{a[1]}|21|{b[1]}|" for a, b in ends]
    text = f"0|SECTION|2|ENTITIES|{''.join(lines)}0|ENDSEC|0|EOF"
    Path("old.dxf").write_text(text.replace("|", "\n"))
    assert read("old.dxf").shape.area == 3


def test_a_clipped_block_is_refused():
    (drawing := Drawing()).document.blocks.new("DISC").add_circle((0, 0), 3)
    insert = drawing.space.add_blockref("DISC", (0, 0))
    xclip.XClip(insert).set_block_clipping_path([(0, 0), (4, 4)])
    with pytest.raises(InputError, match="clipped"):
        drawing.read()


def test_a_drawing_without_a_unit_gets_a_warning_if_its_size_is_unlikely():
    (drawing := Drawing().box(0, 0, 1000, 500)).document.units = 0
    assert 'unit = "mil"' in drawing.read().warnings[0]
    assert drawing.read(unit="mil").shape.bounds == pytest.approx((0, 0, 25.4, 12.7))


@pytest.mark.parametrize("form", ["bin", "asc"])
@pytest.mark.parametrize("version", ["R2000", "R2018"])
def test_binary_files_and_layer_names_in_other_scripts(version, form):
    name = Drawing(version).box(0, 0, 3, 2, layer="Métal-Ω").save(fmt=form)
    assert read(name, "métal-Ω").shape.area == 6


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: f"\n999\nby hand\n{text}\n\n\x1a".encode(),
        lambda text: text.replace("0.", "0,").replace("\n", " \n").encode(),
    ],
)
def test_files_as_editors_and_other_locales_save_them(saved):
    Path("saved.dxf").write_bytes(saved((CASES / "inch-r12.dxf").read_text()))
    assert read("saved.dxf").shape.bounds == pytest.approx((0, 0, 5.08, 2.54))
