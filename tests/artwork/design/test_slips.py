"""Likely slips get a warning, and so does text that the sheets cannot print."""

import re
import unicodedata
from pathlib import Path

import pytest

import artwork
from artwork.design.slips import likely_slips
from artwork.design.templates import templates
from tests.support import FEED, Sheet, build, design, part, run


def slips(path):
    loaded = artwork.load(path)
    return list(likely_slips(loaded.document, loaded.frequency))


@pytest.mark.parametrize(
    ("keys", "meant"),
    [
        ({"top": '[substrate]\nheight = "1.524 mil"'}, "1.524 mm"),
        ({"top": '[substrate]\nheight = "25 mm"'}, "25 mil"),
        ({"top": '[substrate]\nheight = "0.025 mm"'}, "0.025 in"),
        ({"top": '[process]\nvia_diameter = "1.200 um"'}, "1200 um"),
        ({"top": '[substrate]\nmetal_thickness = "17 mil"'}, "17 um"),
        ({"top": '[process]\nmin_gap = "0.1 um"'}, "0.1 mm"),
        ({"plate": 'size = ["1000 mm", "20 mm"]'}, "1000 mil"),
        ({"plate": 'hold_at = ["2.100 MHz"]'}, "2100 MHz"),
        ({"frequency": "2.400 MHz"}, "2400 MHz"),
        ({"frequency": "2.4 MHz"}, "2.4 GHz"),
        ({"frequency": "144 GHz"}, "144 MHz"),
    ],
)
def test_a_slip_is_named_and_its_remedy_ends_the_warning(keys, meant):
    [warning] = slips(path := design(FEED, **keys))
    written, remedy = re.findall(r'"[^"]+"', warning)[:2]
    assert remedy == f'"{meant}"'
    path.write_text(path.read_text().replace(written, remedy))
    assert not slips(path)


def test_usual_values_are_no_slips():
    thin = '[substrate]\nheight = "2 mil"\nmetal_thickness = "0 um"'
    line = part("line", width="0.100 mm", length="0.5 deg")
    assert not slips(design(line, frequency="433.920 MHz", top=thin))
    assert not [warning for name in templates() for warning in slips(name)]


def test_a_slip_stands_in_the_build_and_in_an_error_that_it_causes():
    [warning] = build(FEED, frequency="2.400 MHz").summary["warnings"]
    assert '"2400 MHz"' in warning
    line = part("line", z0=50, length="90 deg")
    path = design(line, frequency="2.400 MHz", plate='size = ["25 mm", "25 mm"]')
    result = run("build", path)
    assert result.exit_code
    assert '"2400 MHz"' in result.stderr


@pytest.mark.parametrize("name", ["滤波器", "फ़िल्टर"])
def test_a_name_that_the_sheets_cannot_print_gets_a_warning(name):
    built = build(part("feed", name=name), name=name)
    [warning] = built.summary["warnings"]
    assert built.summary["name"] == name
    assert warning.startswith("name, plates.p.chain[0].name: the PDF sheets cannot print")


def test_accents_in_either_form_and_cyrillic_print():
    name = unicodedata.normalize("NFD", "Entrée")
    top = f'name = "{name}"\nrevision = "Б2"\n[mask]\nscales = [10]'
    assert not build(FEED, top=top, only=["pdf"]).summary["warnings"]
    [sheet] = Sheet.all(Path("out/p-10x.pdf"))
    assert "Entrée" in sheet.text
    assert "Б2" in sheet.text
