import json
import math
import os
import subprocess
import sys
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import ezdxf
import gerbonara
import klayout.db as kdb
import pytest
import shapely

import artwork
from tests.support import (
    FEED,
    INCH_PLATE,
    LAYERS,
    Sheet,
    assert_same_metal,
    build,
    part,
    region,
    shape,
)

PLATES = [
    (t, p) for t in ("wefax-as-published", "lna-1ghz-as-published") for p in ("input", "output")
]
PLATES.append(("etch-coupon", "coupon"))


@pytest.mark.parametrize(("template", "plate"), PLATES)
def test_every_format_holds_the_same_metal(built, template, plate):
    stem = built(template).folder / plate
    for layer in LAYERS:
        assert (region(f"{stem}.gds", layer) ^ region(f"{stem}.dxf", layer)).is_empty()
    mask = shape(f"{stem}.gds", "MASK")
    for scale in (10, 20):
        [sheet] = Sheet.all(f"{stem}-{scale}x.pdf")
        assert_same_metal(sheet.on_plate(scale), mask)
    for shop_file in (f"{stem}-mask.gds", f"{stem}-mask.dxf"):
        assert_same_metal(shape(shop_file, "MASK"), mask)
        assert all(region(shop_file, layer).is_empty() for layer in ("FINISHED", "VIA", "OUTLINE"))
    regions = gerbonara.GerberFile.open(f"{stem}.gbr").objects
    assert_same_metal(shapely.union_all([shapely.Polygon(r.outline) for r in regions]), mask)


def test_gerber_outline_and_drills(built):
    stem = built("wefax-as-published").folder / "input"
    edges = gerbonara.GerberFile.open(f"{stem}-outline.gbr").objects
    assert {(edge.x1, edge.y1) for edge in edges} == {(0, 0), (0, 25.4), (25.4, 0), (25.4, 25.4)}
    [hole] = gerbonara.ExcellonFile.open(f"{stem}.drl").objects
    via = shape(f"{stem}.gds", "VIA").centroid
    assert (hole.x, hole.y, hole.tool.diameter) == pytest.approx((via.x, via.y, 0.5), abs=1e-4)


def test_oasis_and_r12_come_on_request(caplog):
    assert not list(build(FEED, only=None).folder.glob("*.oas"))
    folder = build(FEED, only=None, top='[export]\nalso = ["oas", "r12"]').folder
    assert ezdxf.readfile(folder / "p-r12.dxf").dxfversion == "AC1009"
    assert not [record for record in caplog.records if record.levelname == "WARNING"]
    for name in ("p.oas", "p-r12.dxf", "p-mask-r12.dxf"):
        assert_same_metal(shape(folder / name, "MASK"), shape(folder / "p.gds", "MASK"))


def test_a_foundry_gets_finished_metal():
    built = build(FEED, only=["shop"], top='[process]\npreset = "foundry"')
    assert [path.name for path in built.files] == ["p-finished.dxf", "p-finished.gds"]
    assert [region(built.files[1], layer).count() for layer in LAYERS] == [0, 1, 0, 0, 0, 0, 0]


def test_holes_and_long_outlines_suit_a_mask_shop():
    def circle(radius):
        turns = (2 * math.pi * k / 3000 for k in range(3000))
        return [
            [round(6 + radius * math.cos(a), 6), round(6 + radius * math.sin(a), 6)] for a in turns
        ]

    extra = f"extra = [{{ points_mm = {circle(4)}, holes_mm = [{circle(2)}] }}]"
    folder = build(FEED, plate=f"{INCH_PLATE}\n{extra}", only=["gds", "dxf"]).folder
    for name in ("p.gds", "p.dxf"):
        ring = shape(folder / name, "MASK") & shapely.box(0, 0, 11, 11)
        assert ring.area == pytest.approx(12 * math.pi, rel=1e-5)

    (layout := kdb.Layout()).read(str(folder / "p.gds"))
    assert [cell.name for cell in layout.each_cell()] == ["P"]
    assert (
        max(s.polygon.num_points() for s in layout.top_cell().each_shape(layout.layer(1, 0))) < 200
    )

    document = ezdxf.readfile(folder / "p.dxf")
    assert document.header["$INSUNITS"] == 4
    assert not document.audit().has_errors
    for entity in document.modelspace():
        points = entity.get_points("xy")
        assert (entity.dxftype(), entity.closed, entity.has_width) == ("LWPOLYLINE", True, False)
        assert len(set(points)) == len(points)


def test_the_same_design_gives_the_same_bytes_in_other_processes():
    Path("matplotlibrc").write_text("savefig.bbox: tight\npatch.linewidth: 5\n")
    for seed, folder in [("1", "a"), ("2", "b")]:
        command = [sys.executable, "-m", "artwork", "build", "lna-1ghz", "-o", folder]
        command += ["--set", 'export.also=["oas", "r12"]']
        subprocess.run(command, check=True, env=os.environ | {"PYTHONHASHSEED": seed})
        Path("matplotlibrc").unlink(missing_ok=True)
    names = sorted(path.name for path in Path("a").iterdir())
    assert len(names) > 30
    assert [n for n in names if Path("a", n).read_bytes() != Path("b", n).read_bytes()] == []


def test_design_json_describes_the_metal(built):
    folder = built("wefax-as-published").folder
    data = json.loads((folder / "design.json").read_text())
    assert (data["format"], data["frequency_hz"], data["substrate"]["height_mm"]) == (
        1,
        1.6801e9,
        0.64,
    )
    plate, metal = data["plates"]["input"], shape(folder / "input.gds", "FINISHED")
    assert [port["kind"] for port in plate["ports"]] == ["connector", "device"]
    for entry in plate["parts"]:
        if "z0_ohm" in entry:
            axis = shapely.LineString(entry["centre_line_mm"])
            assert metal.buffer(2e-6).covers(axis.buffer(entry["width_mm"] / 2, cap_style="flat"))
    assert plate["mounted"][0]["value_f"] == 1e-10
    for chip in plate["mounted"]:
        assert all(metal.contains(shapely.points(chip["pads_mm"])))
        assert not metal.covers(shapely.LineString(chip["pads_mm"]))


def test_the_preview_is_upright_and_keeps_names_as_text():
    Path("d.toml").write_text(
        'frequency = "2 GHz"\nname = "Verstärker 增幅"\n[plates."é 1"]\nsize = ["10 mm", "10 mm"]\n'
        'ports = [{ y = "2 mm" }, { y = "2 mm" }]\nchain = [{ part = "feed", width = "1 mm" }]',
        encoding="utf-8",
    )
    root = ElementTree.parse(artwork.build("d.toml").folder / "é 1.svg").getroot()
    assert root[0].text == "Verstärker 增幅: é 1"
    assert "0.00000,8.50000" in root.find("*[@id='FINISHED']").get("d")


def test_the_drawing_gives_every_width_and_length_finished_and_on_the_mask(built):
    build_ = built("lna-1ghz-as-published")
    [sheet] = Sheet.all(build_.folder / "output-drawing.pdf")
    space = ezdxf.readfile(build_.folder / "output-drawing.dxf").modelspace()
    texts = [text.dxf.text for text in space.query("TEXT")]
    for entry in build_.summary["plates"]["output"]["parts"]:
        sizes = [entry["width_mm"], entry["width_mm"] + 0.05]
        if entry["part"] != "capacitor":
            points = entry["centre_line_mm"]
            sizes += map(math.dist, points, points[1:])
        assert all(f"{size:.4f}" in sheet.text and f"{size:.4f}" in texts for size in sizes)
    assert [d.get_measurement() for d in space.query("DIMENSION")] == pytest.approx([25.4, 25.4])
    outlines = [shapely.Polygon(e.get_points("xy")) for e in space.query("*[layer=='MASK']")]
    assert_same_metal(shapely.union_all(outlines), shape(build_.folder / "output.gds", "MASK"))


def test_the_drawing_gives_the_lengths_between_steps_as_they_are_on_the_mask():
    lines = [part("line", z0=z0, length="5 mm") for z0 in (20, 90, 20)]
    built = build(
        FEED, *lines, FEED, top='[process]\npreset = "lab-wet-etch"', only=["gds", "drawing"]
    )
    steps = sorted({x for x, _ in shape(built.folder / "p.gds", "MASK").exterior.coords})
    [sheet] = Sheet.all(built.folder / "p-drawing.pdf")
    assert len(steps) == 6
    assert all(f"{b - a:.4f}" in sheet.text for a, b in pairwise(steps))
