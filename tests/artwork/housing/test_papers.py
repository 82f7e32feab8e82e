"""The housing's files, as the shop and the assembler get them."""

import csv
import re
from pathlib import Path
from types import SimpleNamespace

import ezdxf
import numpy as np
import pdfplumber
import pytest
import shapely

import artwork
from artwork.housing.contours import rounded
from artwork.housing.solid import Face, Piece, Pocket
from artwork.sheets.machining.isometric import isometric
from artwork.sheets.machining.sheets import _pieces, housing_drawing
from artwork.sheets.page import Dimension, Label, Stroke, plain
from artwork.sheets.title_block import Line, heading
from tests.artwork.housing.machined import OUTWARDS, Machined
from tests.artwork.housing.plates import housed, plate
from tests.support import BLOCK, FEED, build, part


def text_of(path):
    with pdfplumber.open(path) as pdf:
        return ["".join(char["text"] for char in page.chars) for page in pdf.pages]


def parts(built):
    with (built.folder / "parts.csv").open(encoding="utf-8-sig", newline="") as file:
        return {row["designator"]: row for row in csv.DictReader(file)}


@pytest.mark.parametrize("name", ["housing", "housing-lid", "housing-cover"])
def test_a_file_for_cam_holds_closed_contours_and_circles_alone(name, built):
    document = Machined(built("wefax").folder / f"{name}.dxf").document
    assert document.units == 4
    assert not document.audit().errors
    for entity in document.modelspace():
        if entity.dxftype() != "CIRCLE":
            assert entity.dxftype() == "LWPOLYLINE"
            assert entity.closed
            assert len(set(entity.get_points("xy"))) == len(entity) <= 8  # arcs are true arcs


def test_the_drawing_gives_every_hole_and_pocket_of_the_cam_files(built):
    folder = built("wefax").folder
    sheets = text_of(folder / "housing-drawing.pdf")
    for text, name in zip(sheets, ("housing", "housing-lid", "housing-cover"), strict=True):
        piece = Machined(folder / f"{name}.dxf")
        assert all(f"{side:.2f}" in text for side in piece.size)
        for cut in piece.cuts:
            if cut.diameter:
                x, y, z = piece.centre(cut)
                place = {"X": x, "Y": y, "Z": piece.size[2] - z}
                del place["XYZ"[np.flatnonzero(OUTWARDS[cut.face])[0]]]
                assert "  ".join(f"{axis} {at:.2f}" for axis, at in place.items()) in text
                assert f"Ø{cut.diameter:.2f}" in text
            if cut.thread != "M3":
                assert f"{cut.depth:.2f}" in text
        for word in ("brass", "gold over nickel", "±0.10", "millimetres", "third angle"):
            assert word in text
    for word in ("SECTION", "M2×0.4-6H", "M3×0.5-6H", "parts in hand"):
        assert word in sheets[0]


def test_dimensions_are_entities_that_measure_what_they_say(built):
    document = ezdxf.readfile(built("wefax").folder / "housing-drawing.dxf")
    assert not document.audit().errors
    measured = set()
    for dimension in document.modelspace().query("DIMENSION"):
        [text] = (e.text for e in dimension.virtual_entities() if e.dxftype() == "MTEXT")
        assert float(text.split()[0]) == pytest.approx(dimension.get_measurement(), abs=0.0051)
        measured.add(round(dimension.get_measurement(), 2))
    body = Machined(built("wefax").folder / "housing.dxf")
    assert measured >= {*body.size.round(2), 25.52, 6.5, 34.56, 6.0}


def sheets_of(**keys):
    plates = [plate((20, 17), (0, 8), (20, 8))]
    housing, _ = housed(plates, **keys)
    return housing_drawing(SimpleNamespace(name="x", revision=None), housing).pages


def labels(page):
    """The place of each text. A view's name comes before the same word in a table."""
    return {item.text: item.at for item in reversed(page.items) if isinstance(item, Label)}


def test_each_dimension_stands_once_and_a_plain_side_has_no_view():
    body, _ = sheets_of()
    figures = [item.figure for item in body.items if isinstance(item, Dimension)]
    assert len(figures) == len(set(figures)) == 8  # the block's 3; the pocket's place 2, size 3
    places = re.findall(r"[XYZ] (\d+\.\d\d)", " ".join(labels(body)))
    assert places
    assert not set(places) & set(figures)
    assert {"TOP", "LEFT", "RIGHT", "ISOMETRIC, NOT TO SCALE"} <= labels(body).keys()
    assert not {"FRONT", "BACK", "BOTTOM", "SECTION T-T"} & labels(body).keys()


@pytest.mark.parametrize(("projection", "way"), [("third-angle", 1), ("first-angle", -1)])
def test_the_views_lie_as_their_projection_says(projection, way):
    at = labels(sheets_of(projection=projection)[0])
    assert projection.replace("-", " ") in at
    assert (at["RIGHT"][0] - at["LEFT"][0]) * way > 0
    assert (at["TOP"][1] - at["SECTION S-S"][1]) * way > 0


@pytest.mark.parametrize(("paper", "size"), [("A3", (420, 297)), ("A4", (297, 210))])
def test_small_paper_loses_nothing_and_keeps_it_inside_the_frame(paper, size):
    def tables(pages):
        return {text for page in pages for text in labels(page) if "DEEP" in text or ":  " in text}

    pages = sheets_of(paper=paper, compartment=True)
    assert {page.size for page in pages} == {size}
    assert tables(pages) == tables(sheets_of(compartment=True))
    drawn = [item for page in pages for item in plain(page.items) if isinstance(item, Stroke)]
    points = np.vstack([item.points for item in drawn])
    assert (points >= 10).all()
    assert (points <= np.subtract(size, 10)).all()


def test_the_isometric_view_hides_what_lies_behind_the_metal():
    """A cube shows 9 of its 12 edges. A shallow pocket adds its rim, and three edges inside."""

    def length(*pockets):
        strokes = isometric(Piece("cube", (10, 10, 10), pockets), (0, 0), 1)
        lines = shapely.union_all([shapely.LineString(stroke.points) for stroke in strokes])
        return lines.length / np.sqrt(2 / 3)

    assert length() == pytest.approx(90, abs=0.5)
    pocket = Pocket("p", Face.TOP, rounded((2, 2, 8, 8), 0), 1, 1)
    assert length(pocket) == pytest.approx(90 + 24 + 1 + 2 * 5, abs=0.5)


def test_the_parts_list_and_the_assembly_sheet(built):
    wefax = built("wefax")
    listed, [sheet] = parts(wefax), text_of(wefax.folder / "assembly.pdf")
    marked = ["Q1", "C1", "C2", "C3", "C4", "J1", "J2", "FT1", "FT2", "FT3"]
    assert {"input", "output", "RB", "RC", *marked} <= listed.keys()
    assert (listed["Q1"]["value"], listed["RC"]["value"]) == ("HXTR-6103", "560 Ω")
    assert all(sheet.count(name) >= 2 for name in marked)  # in the picture, and in the list
    body = Machined(wefax.folder / "housing.dxf")
    screws = sum(int(row["quantity"]) for row in listed.values() if row["value"].startswith("M2 "))
    assert screws == sum(cut.thread == "M2" for cut in body.cuts)
    report = (wefax.folder / "report.html").read_text("utf-8")
    assert all(f"<td>{name}<" in report for name in listed)
    assert "An isometric view" in report


@pytest.mark.filterwarnings("ignore::synth.ModelWarning")
def test_all_that_a_housing_needs_is_listed():
    thru = {"size": ["20 mm", "16 mm"], "chain": [{"part": "feed"}]}
    keys = {"connectors": {"J2": "sma-bead"}, "attach": "kovar", "plates": ["a", "b"]}
    design = {"frequency": "14 GHz", "plates": {"a": thru, "b": thru}, "housing": keys}
    built = artwork.build(artwork.load(design), "out", ["csv", "assembly"])
    listed, [sheet] = parts(built), text_of("out/assembly.pdf")
    kinds = {row["part"] for row in listed.values()}
    assert kinds >= {"flange jack", "spark-plug jack", "glass bead", "ribbon", "subcarrier"}
    assert kinds >= {"absorber", "gasket", "dowel"}
    assert "transistor" not in kinds
    assert [row["value"] for row in listed.values() if row["where"] == "subcarriers"] == [
        "M2 × 3 mm"
    ]
    assert sheet.count("RBN1") == 2
    assert "Lay the gasket" in sheet


def test_a_plate_without_a_housing_has_a_sheet_only_if_something_is_mounted():
    assert not build(FEED, only=["assembly", "housing"]).files
    [sheet] = text_of(build(FEED, BLOCK, FEED, only=["assembly"]).files[0])
    assert "100 pF" in sheet


def test_a_users_text_stays_text():
    keys = '[housing]\nmaterial = "=HYPERLINK(\\"x\\"),<b>"\nfinish = "%%c $x$\\n0\\nEOF"'
    built = build(FEED, top=keys, only=["csv", "housing", "html"])
    assert parts(built)["H1"]["package"] == '\'=HYPERLINK("x"),<b>'
    assert "<b>" not in Path("out/report.html").read_text("utf-8")
    texts = ezdxf.readfile("out/housing-drawing.dxf").modelspace().query("TEXT")
    assert any(text.dxf.text == "%%%%%%c $x$ 0 EOF" for text in texts)
    assert "%%c $x$ 0 EOF" in text_of("out/housing-drawing.pdf")[0]


def test_bond_wires_are_listed_and_marked():
    sizes = {"radius": "0.6 mm", "turns": 1.5, "width": "0.05 mm", "gap": "0.05 mm"}
    spiral = part("inductor", shape="square", crossing="wire", **sizes)
    built = build(FEED, spiral, FEED, only=["csv", "assembly"])
    assert parts(built)["W1"]["part"] == "bond wire"
    assert text_of(built.folder / "assembly.pdf")[0].count("W1") == 2


def test_a_long_table_is_parted_between_its_entries():
    entry = [Line([("A", 0)]), Line([("A1", 0)]), Line([("A4", 0)], ruled=True)]
    pieces = list(_pieces([heading("HOLES"), *entry * 30]))
    assert len(pieces) > 1
    assert [line for piece in pieces for line in piece[1:]] == entry * 30
    assert all(piece[-1].ruled for piece in pieces)
