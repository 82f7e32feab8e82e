"""The housing's files, as the shop and the assembler get them."""

import csv
from pathlib import Path

import ezdxf
import pdfplumber
import pytest

from tests.artwork.housing.machined import Machined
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
        assert "{:.2f} × {:.2f} × {:.2f}".format(*piece.size) in text
        for cut in piece.cuts:
            if cut.diameter:
                assert "{:.2f}, {:.2f}".format(*cut.shape.centroid.coords[0]) in text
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
    assert measured >= {*body.size.round(2), 25.52, 2.54, 6.0, 6.11}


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
