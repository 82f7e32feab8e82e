import json
import math
import random
import shutil
from pathlib import Path

import ezdxf
import gdstk
import klayout.db as kdb
import pytest

from tests.support import FEED, build, part, run


def klayout_file(name, *shapes, dbu=0.001, layer=(1, 0)):
    """Shapes are in micrometres."""
    layout = kdb.Layout()
    layout.dbu = dbu
    top = layout.create_cell("TOP")
    for shape in shapes:
        top.shapes(layout.layer(*layer)).insert(shape)
    layout.write(name)
    return name


def dxf_file(name, draw, units=4):
    document = ezdxf.new(units=units)
    draw(document, document.modelspace(), {"layer": "MASK"})
    document.saveas(name)
    return name


def same(*arguments):
    result = run("diff", *arguments)
    assert result.exit_code in (0, 1), result.stderr
    return result.exit_code == 0


def disc(radius, n=4000):
    turns = (2 * math.pi * k / n for k in range(n))
    return kdb.DPolygon([kdb.DPoint(radius * math.cos(a), radius * math.sin(a)) for a in turns])


@pytest.fixture
def bar():
    return klayout_file("bar.gds", kdb.DBox(0, 0, 2000, 500))


def test_all_formats_of_one_build_are_the_same():
    chain = [FEED, part("stub", z0=50, length="3 mm", end="short"), FEED]
    build(*chain, only=["gds", "dxf", "oas", "r12"], plate='lettering = [{ text = "A8" }]')
    assert all(same("out/p.gds", f"out/{other}") for other in ("p.dxf", "p.oas", "p-r12.dxf"))


def test_the_same_metal_in_other_polygons_units_and_formats_is_equal(bar):
    halves = [kdb.DBox(0, 0, 700, 500), kdb.DBox(600, 0, 2000, 500)]
    assert same(bar, klayout_file("halves.oas", *halves, dbu=0.01))
    path = kdb.DPath([kdb.DPoint(0, 250), kdb.DPoint(2000, 250)], 500)
    assert same(bar, klayout_file("path.gds", path, dbu=0.0001))


def test_an_edge_moved_by_2_um_differs_and_the_report_says_where(bar):
    moved = klayout_file("moved.gds", kdb.DBox(0, 0, 2002, 500))
    result = run("diff", bar, moved, "--json", "--overlay", "overlay.png")
    [layer] = json.loads(result.stdout)["differences"]
    [place] = layer["places"]
    assert (result.exit_code, layer["layer"], place["only_in"]) == (1, "MASK", "second")
    assert place["thickness_mm"] == pytest.approx(0.002, rel=0.01)
    assert place["at_mm"] == pytest.approx([2.001, 0.25], abs=1e-3)
    assert layer["area_mm2"] == pytest.approx(0.001)
    assert Path("overlay.png").read_bytes().startswith(b"\x89PNG")
    assert same(bar, moved, "--tolerance", "2 um")


def test_a_hairline_cut_differs(bar):
    assert not same(
        bar, klayout_file("cut.gds", kdb.DBox(0, 0, 999, 500), kdb.DBox(1000.5, 0, 2000, 500))
    )


def test_layers_are_compared_apart(bar):
    other = klayout_file("other.gds", kdb.DBox(0, 0, 2000, 500), layer=(1, 5))
    assert not same(bar, other)
    assert "MASK" not in run("diff", bar, other, "--layer", "1/5").stdout
    assert run("diff", bar, other, "--layer", "MAKS").exit_code == 2


@pytest.mark.parametrize("suffix", ["gds", "oas"])
def test_hierarchy_and_arrays_match_dxf_blocks(suffix):
    layout = kdb.Layout()
    top, cell = layout.create_cell("TOP"), layout.create_cell("UNIT")
    cell.shapes(layout.layer(1, 0)).insert(kdb.DBox(0, 0, 254, 508))
    turned, steps = (
        kdb.DCplxTrans(2, 90, False, 0, 0),
        (kdb.DVector(0, 2540), kdb.DVector(-2540, 0)),
    )
    top.insert(kdb.DCellInstArray(cell.cell_index(), turned, *steps, 3, 2))
    layout.write(f"array.{suffix}")

    def draw(document, space, on_mask):
        document.blocks.new("UNIT").add_lwpolyline(
            [(0, 0), (0.01, 0), (0.01, 0.02), (0, 0.02)], close=True
        )
        insert = space.add_blockref(
            "UNIT", (0, 0), on_mask | {"rotation": 90, "xscale": 2, "yscale": 2}
        )
        insert.grid(size=(2, 3), spacing=(0.1, 0.1))

    assert same(f"array.{suffix}", dxf_file("array.dxf", draw, units=1))


@pytest.mark.parametrize(
    "draw",
    [
        lambda _, space, on: space.add_circle((0, 0), 12, on),
        lambda _, space, on: space.add_lwpolyline(
            [(-12, 0, -1), (12, 0, -1)], "xyb", close=True, dxfattribs=on
        ),
        lambda _, space, on: [
            space.add_arc((0, 0), 12, a, a + 120, dxfattribs=on) for a in (0, 120, 240)
        ],
        lambda _, space, on: (
            space.add_hatch(dxfattribs=on).paths.add_edge_path().add_arc((0, 0), 12)
        ),
    ],
    ids=["circle", "bulges", "loose arcs", "hatch"],
)
def test_arcs(draw):
    assert same(klayout_file("disc.gds", disc(12000)), dxf_file("disc.dxf", draw))


def test_a_wide_polyline_is_a_path(bar):
    def draw(_, space, on_mask):
        space.add_lwpolyline([(0, 0.25), (2, 0.25)], dxfattribs=on_mask | {"const_width": 0.5})

    assert same(bar, dxf_file("wide.dxf", draw))


def test_a_polyline_keeps_the_width_of_each_segment():
    def draw(_, space, on_mask):
        space.add_lwpolyline(
            [(0, 0, 1, 1), (5, 0, 0.2, 0.2), (10, 0, 0, 0)], "xyse", dxfattribs=on_mask
        )

    stepped = [kdb.DBox(0, -500, 5000, 500), kdb.DBox(5000, -100, 10000, 100)]
    assert same(klayout_file("stepped.gds", *stepped), dxf_file("stepped.dxf", draw))


def test_an_entity_that_cannot_be_read_is_refused(bar):
    face = dxf_file("face.dxf", lambda _, space, on: space.add_3dface([(0, 0), (1, 0), (1, 1)], on))
    assert "3DFACE" in run("diff", bar, face).stderr


@pytest.mark.parametrize("polygon_mode", range(5))
def test_every_kind_of_dxf_that_klayout_writes(polygon_mode):
    frame = kdb.DPolygon(kdb.DBox(0, 0, 900, 900))
    frame.insert_hole(kdb.DBox(300, 300, 600, 600))
    (layout := kdb.Layout()).read(klayout_file("frame.gds", frame))
    options = kdb.SaveLayoutOptions()
    options.format, options.dxf_polygon_mode, options.scale_factor = "DXF", polygon_mode, 0.001
    options.dbu = 1e-6
    layout.write("frame.dxf", options)
    assert same("frame.gds", "frame.dxf")


def test_a_keyhole_is_a_hole():
    ring = gdstk.boolean(
        gdstk.rectangle((0, 0), (900, 900)), gdstk.rectangle((300, 300), (600, 600)), "not", layer=1
    )
    library = gdstk.Library()
    library.new_cell("TOP").add(*ring)
    library.write_gds("keyhole.gds")
    sides = [(0, 0, 900, 300), (0, 600, 900, 900), (0, 0, 300, 900), (600, 0, 900, 900)]
    assert same("keyhole.gds", klayout_file("frame.gds", *(kdb.DBox(*side) for side in sides)))
    assert not same("keyhole.gds", klayout_file("full.gds", kdb.DBox(0, 0, 900, 900)))


def test_folders():
    for output, length in [("a", "3 mm"), ("b", "3 mm"), ("c", "3.01 mm")]:
        build(FEED, part("stub", z0=50, length=length), FEED, output=output, only=["gds", "dxf"])
    assert same("a", "b")
    assert not same("a", "c")
    shutil.copy("a/p.gds", "a/q.gds")
    assert "q.gds: only in a" in run("diff", "a", "b").stdout
    assert run("diff", "a", "b/p.gds").exit_code == 2


@pytest.mark.parametrize("suffix", ["gds", "oas", "dxf"])
def test_a_damaged_file_exits_2(suffix, bar):
    whole = build(FEED, only=[suffix]).files[0].read_bytes()
    for damaged in (b"", whole[: len(whole) // 2], whole[:-8], random.Random(1).randbytes(999)):
        Path(f"bad.{suffix}").write_bytes(damaged)
        result = run("diff", bar, f"bad.{suffix}")
        assert (result.exit_code, result.stderr[:8]) == (2, f"bad.{suffix}:")


def test_cells_that_loop_or_explode_are_refused(bar):
    library = gdstk.Library()
    cell = library.new_cell("A").add(gdstk.rectangle((0, 0), (1, 1)))
    library.new_cell("B").add(gdstk.Reference(cell, columns=30000, rows=30000, spacing=(2, 2)))
    library.write_gds("explodes.gds")
    cell.add(gdstk.Reference("B"))
    library.write_gds("loops.gds")

    def draw(document, space, _):
        document.blocks.new("A").add_blockref("A", (1, 1))
        space.add_blockref("A", (0, 0))

    for name, cause in [
        ("explodes.gds", "over"),
        ("loops.gds", "itself"),
        (dxf_file("l.dxf", draw), "themselves"),
    ]:
        result = run("diff", bar, name)
        assert result.exit_code == 2
        assert cause in result.stderr
