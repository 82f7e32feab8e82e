"""Masks from files that other programs wrote."""

import json
from pathlib import Path

import ezdxf
import gerbonara
import klayout.db as kdb
import numpy as np
import pytest
import shapely
import skrf
from gerbonara.graphic_objects import Region
from gerbonara.utils import MM
from shapely.affinity import translate

import artwork
from tests.support import Sheet, assert_same_metal, run, s_at, shape

# A line with a stub to the top edge, on 10 × 6 mm.
TEE = [(0, 2), (10, 2), (10, 2.6), (4.3, 2.6), (4.3, 6), (4, 6), (4, 2.6), (0, 2.6)]
METAL = shapely.Polygon(TEE)
EDGE = [(0, 0), (10, 0), (10, 6), (0, 6)]


def write(name, rings=(TEE,)):
    if name.endswith("gbr"):
        regions = [Region([*ring, ring[0]], unit=MM) for ring in rings]
        gerbonara.GerberFile(objects=regions).save(name)
        return name
    if name.endswith("dxf"):
        document = ezdxf.new(units=1)  # inches
        for ring in rings:
            document.modelspace().add_lwpolyline(np.divide(ring, 25.4).tolist(), close=True)
        document.saveas(name)
        return name
    layout = kdb.Layout()
    shapes = layout.create_cell("TOP").shapes(layout.layer(7, 0))
    for ring in rings:
        shapes.insert(kdb.DPolygon([kdb.DPoint(x * 1e3, y * 1e3) for x, y in ring]))
    layout.write(name)
    return name


def board(at=(100, 50)):
    """A DXF file far from its origin, with a pad, two vias and an outline."""
    document = ezdxf.new(units=4)
    space = document.modelspace()
    for ring, layer in [(TEE, "TOP"), ([(6, 3), (9, 3), (9, 5), (6, 5)], "TOP"), (EDGE, "EDGE")]:
        points = [(x + at[0], y + at[1]) for x, y in ring]
        space.add_lwpolyline(points, close=True, dxfattribs={"layer": layer})
    for x, radius in ((6.7, 0.25), (8.2, 0.4)):
        space.add_circle((x + at[0], 4 + at[1]), radius, dxfattribs={"layer": "HOLES"})
    document.saveas("board.dxf")
    return "board.dxf"


def old(top="", plate=""):
    keys = f'file = "{board()}", via_layer = "HOLES", outline_layer = "EDGE"'
    Path("d.toml").write_text(f"{top}\n[plates.old]\nartwork = {{ {keys} }}\n{plate}")
    return "d.toml"


@pytest.mark.parametrize("name", ["tee.dxf", "tee.gds", "tee.oas", "tee.gbr"])
def test_a_foreign_file_becomes_a_sheet_within_a_micron(name):
    done = run("mask", write(name), "--size", "10x6", "--scale", 20, "--only", "pdf", "-o", "out")
    assert done.exit_code == 0, done.output
    assert "1 piece of metal, 0 vias and 3 ports" in done.output
    sheet = Sheet.all("out/tee-20x.pdf")[0]
    assert_same_metal(sheet.on_plate(20) & shapely.box(0, 0, 10, 6), METAL)


@pytest.mark.filterwarnings("ignore::synth.ModelWarning", "ignore::SyntaxWarning")
def test_every_format_is_written_and_none_claims_a_prediction():
    top = '[process]\netch_compensation = "0.04 mm"\n[housing]\nstyle = "carrier"\n'
    top += '[panel]\nsize = ["30 mm", "12 mm"]\n[mask]\nscales = [5]'
    built = artwork.build(old(top, 'lettering = [{ text = "A", at = ["1 mm", "4 mm"] }]'), "out")
    plate = built.summary["plates"]["old"]
    assert [(p["facing"], p["at_mm"], p["width_mm"]) for p in plate["ports"]] == [
        ("-x", [0, 2.3], 0.6),
        ("+x", [10, 2.3], 0.6),
        ("+y", [4.15, 6], 0.3),
    ]
    assert (plate["delta_s"], plate["solver"], built.summary["frequency_hz"]) == (None,) * 3
    assert not list(built.folder.glob("*.s?p"))
    assert "Predicted response" not in Path("out/report.html").read_text("utf-8")
    assert len(built.summary["housing"]["connectors"]) == 3
    cut = shape("out/old.gds", "MASK") & shapely.LineString([(2, 0), (2, 3)])
    assert cut.length == pytest.approx(0.64)
    drills = gerbonara.ExcellonFile.open("out/old.drl").objects
    assert sorted((d.x, d.y, d.tool.diameter) for d in drills) == [(6.7, 4, 0.5), (8.2, 4, 0.8)]
    assert run("tolerance", "d.toml").exit_code == 2


def test_with_a_frequency_the_field_solver_gives_the_touchstone_file(monkeypatch, tmp_path):
    monkeypatch.setenv("STRIPMASK_CACHE", str(tmp_path / "cache"))
    line = write("line.gds", [[(0, 2), (6, 2), (6, 2.61), (0, 2.61)]])
    done = run("mask", line, "--size", "6x5", "--frequency", "2GHz", "--only", "s2p", "-o", "out")
    assert "The field solver predicts it" in done.output
    media = skrf.media.MLine(
        skrf.Frequency(2, 2, 1, "GHz"), w=0.61e-3, h=0.635e-3, t=5e-6, ep_r=9.8
    )
    assert abs(s_at("out/line.s2p", 2e9)[1, 0] - np.exp(-media.gamma[0] * 6e-3)) < 0.01


def test_a_frozen_plate_needs_no_file():
    before = artwork.build(old(), "a", "gds").summary["plates"]["old"]
    frozen = artwork.freeze("d.toml")
    Path("board.dxf").unlink()
    assert artwork.build(frozen, "b", "gds").summary["plates"]["old"]["ports"] == before["ports"]
    assert run("diff", "a", "b", "--tolerance", "0 um").exit_code == 0


def test_with_no_size_the_plate_is_the_metal_and_a_margin():
    done = run("mask", write("tee.gds"), "--only", "gds", "--json")
    assert json.loads(done.stdout)["plates"]["tee"]["size_mm"] == [12, 6]
    assert_same_metal(shape("output/tee/tee.gds", "FINISHED"), translate(METAL, 1, -1))


def test_a_broken_rule_is_shown_and_can_be_waived():
    pads = [[(x, 2.61), (x + 1, 2.61), (x + 1, 4), (x, 4)] for x in (1, 7)]
    options = ["mask", write("tee.gds", [TEE, *pads]), "--size", "10x6mm", "--only", "gds"]
    done = run(*options)
    assert done.exit_code == 1
    assert "0.010 mm" in done.output and "2 places" in done.output and "--waive gap" in done.output
    assert [path.name for path in Path("output").iterdir()] == ["tee-findings.png"]
    assert run(*options, "--waive", "gap", "--waive", "mask-gap").exit_code == 0


def test_metal_off_the_plate_is_a_finding():
    done = run("mask", write("tee.gds"), "--size", "8x6", "--only", "gds")
    assert done.exit_code == 1 and "1.2 mm² of metal lies off the plate" in done.output


def test_gerber_takes_its_outline_and_drills_from_other_files():
    head = "%FSLAX23Y23*%%MOMM*%%ADD10C,0.6*%%ADD11C,2*%D10*"
    Path("a.gtl").write_text(head + "X0Y-2000D02*X8000D01*D11*X4000D03*M02*")
    Path("a.gko").write_text(head + "X0Y0D02*X8000D01*Y-5000D01*X0D01*Y0D01*M02*")
    Path("a.drl").write_text("M48\nMETRIC\nT1C0.6\n%\nG90\nG05\nT1\nX4.0Y-2.0\nM30\n")
    layers = ["--outline-layer", "a.gko", "--via-layer", "a.drl"]
    done = run("mask", "a.gtl", *layers, "--only", "gds", "--json")
    plate = json.loads(done.stdout)["plates"]["a"]
    assert plate["size_mm"] == [8, 5] and "cut off" in done.stderr
    assert [port["at_mm"] for port in plate["ports"]] == [[0, 3], [8, 3]]
    assert plate["artwork"]["vias"] == [{"at_mm": [4, 3], "diameter_mm": 0.6}]


def test_diff_sets_gerber_against_one_layer():
    assert run("diff", write("tee.gbr"), write("tee.gds")).exit_code == 0
    assert run("diff", write("edge.gbr", [EDGE]), "tee.gbr").exit_code == 1
    assert "EDGE, HOLES, TOP" in run("diff", "tee.gbr", board((0, 0))).output
    assert run("diff", "board.dxf", "edge.gbr", "--layer", "EDGE").exit_code == 0


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ([], "--layer EDGE: EDGE, HOLES, TOP"),
        (["--layer", "TOP", "--via-layer", "VIAS"], "--via-layer EDGE"),
        (["--layer", "TOP", "--size", "10x6"], "from the file's origin"),
        (["--layer", "TOP", "--outline-layer", "EDGE", "--size", "1x1in"], "25.4 × 25.4 mm"),
        (["--layer", "TOP", "--unit", "m"], "--unit"),
        (["--size", "10"], "like 25.4x20mm"),
        (["--layer", "TOP", "-o", "."], "written over it"),
    ],
)
def test_wrong_options_are_named(options, words):
    done = run("mask", board(), *options)
    assert done.exit_code == 2 and words in done.output
