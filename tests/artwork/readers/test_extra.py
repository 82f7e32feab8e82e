"""A plate's `extra` takes the keys that settle how a file is read."""

from pathlib import Path

import pytest
import shapely

from synth import InputError
from tests.support import FEED, INCH_PLATE, build, shape

CASES = Path(__file__).parent / "cases"


def built_with(name, keys=""):
    entry = f"file = '{CASES / name}', at = ['2 mm', '2 mm'], {keys}"
    return build(FEED, plate=f"{INCH_PLATE}\nextra = [{{ {entry} }}]")


@pytest.mark.parametrize(
    ("name", "cause", "remedy", "area"),
    [
        ("nested-frame.dxf", "lies inside", 'nested = "holes"', 12),
        ("two-top-cells.gds", "V1, V2", 'cell = "V1"', 6),
        ("paper-space.dxf", "paper space", 'cell = "Layout1"', 6),
        ("wrong-unit.dxf", "152.4 × 76.2 mm, read in inches", 'unit = "mm"', 18),
    ],
)
def test_the_key_that_a_refusal_names_settles_it(name, cause, remedy, area):
    with pytest.raises(InputError, match=rf"extra\[0\].*{cause}.*{remedy}"):
        built_with(name)
    metal = shape(built_with(name, remedy).folder / "p.gds", "FINISHED")
    assert (metal & shapely.box(0, 0, 10, 10)).area == pytest.approx(area)


def test_what_was_passed_over_stands_among_the_warnings_of_the_build():
    [warning] = built_with("invisible.dxf").summary["warnings"]
    assert warning.startswith("plates.p.extra[0]: invisible.dxf")


def test_gdsii_takes_no_unit():
    with pytest.raises(InputError, match="state their own unit"):
        built_with("path-dot.gds", 'unit = "mil"')
