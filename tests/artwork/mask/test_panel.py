import json

import klayout.db as kdb
import pytest
import shapely
from shapely.affinity import translate

from synth import InputError, UnmakeableError
from tests.support import FEED, Sheet, assert_same_metal, build, design, part, shape

CHAIN = [FEED, part("stub", z0=50, length="2 mm", end="short"), FEED]
SMALL = 'size = ["6 mm", "8 mm"]'


def panel(keys, only=("gds", "json"), output="out"):
    top = f"[mask]\nscales = [1]\n[panel]\n{keys}"
    built = build(*CHAIN, top=top, plate=SMALL, only=only, output=output)
    return built.folder, json.loads((built.folder / "design.json").read_text())["panel"]["copies"]


def test_copies_fill_the_blank_with_streets_between_them():
    folder, copies = panel('size = ["50.8 mm", "50.8 mm"]\nstreet = "0.2 mm"', only=None)
    assert len(copies) == 7 * 5
    xs, ys = (sorted({copy["at_mm"][axis] for copy in copies}) for axis in (0, 1))
    assert (xs[1] - xs[0], ys[1] - ys[0]) == pytest.approx((6.2, 8.2))

    mask, one = shape(folder / "panel.gds", "MASK"), shape(folder / "p.gds", "MASK")
    plates = shapely.box(xs[0], ys[0], xs[-1] + 6, ys[-1] + 8)
    assert_same_metal(
        mask & plates, shapely.union_all([translate(one, *c["at_mm"]) for c in copies])
    )
    marks = [piece.centroid for piece in mask.geoms if not piece.intersects(plates)]
    for street in [*(x - 0.1 for x in xs), xs[-1] + 6.1]:
        assert sum(abs(mark.x - street) < 1e-6 for mark in marks) == 2
    assert len(marks) == 2 * 8 + 2 * 6 + 3

    assert_same_metal(shape(folder / "panel.dxf", "MASK"), mask)
    assert_same_metal(shape(folder / "panel-mask.gds", "MASK"), mask)
    assert_same_metal(Sheet.all(folder / "panel-1x.pdf")[0].on_plate(1), mask)
    assert (folder / "panel.drl").read_text().count("\nX") == 35


def test_gdsii_does_not_grow_with_the_count():
    few, _ = panel('size = ["25 mm", "25 mm"]', output="few")
    many, copies = panel('size = ["150 mm", "150 mm"]', output="many")
    assert len(copies) > 300
    assert (many / "panel.gds").stat().st_size == (few / "panel.gds").stat().st_size
    (layout := kdb.Layout()).read(str(many / "panel.gds"))
    assert [cell.name for cell in layout.top_cells()] == ["PANEL"]


def test_plates_of_several_designs_share_a_blank():
    design(FEED, plate='size = ["10 mm", "4 mm"]', name="other")
    design(FEED, plate=SMALL, name="twin")
    entries = '{ plate = "p", count = 8 }, { design = "other.toml", plate = "p" }'
    entries += ', { design = "twin.toml", plate = "p", count = 3 }'
    folder, copies = panel(f'size = ["40 mm", "40 mm"]\nplates = [{entries}]')
    assert len(copies) == 8 + 3 + 3
    assert len(shape(folder / "panel.gds", "VIA").geoms) == 8
    assert len({tuple(copy["at_mm"]) for copy in copies}) == len(copies)


def test_a_design_on_another_substrate_cannot_share_it():
    design(FEED, top="[substrate]\ner = 3.8", name="other")
    with pytest.raises(UnmakeableError, match=r"substrate\.er is 3\.8"):
        panel('size = ["40 mm", "40 mm"]\nplates = [{ design = "other.toml", plate = "p" }]')


def test_a_blank_that_is_too_small_is_refused_with_a_size():
    with pytest.raises(UnmakeableError, match="blank 10 × 12 mm"):
        panel('size = ["9 mm", "9 mm"]')


def test_an_unknown_plate_is_refused():
    with pytest.raises(InputError, match='no plate "q"'):
        panel('size = ["40 mm", "40 mm"]\nplates = [{ plate = "q" }]')


def test_a_street_that_would_push_the_marks_off_the_blank_is_refused():
    with pytest.raises(InputError, match="at least 6 mm"):
        panel('size = ["25 mm", "25 mm"]\nstreet = "3 mm"\nmargin = "1 mm"')


def test_another_designs_plate_is_held_to_this_process():
    fine = '[process]\nmin_gap = "10 um"\nmin_mask_gap = "10 um"'
    design(FEED, part("gap", length="15 um"), FEED, top=fine, name="other")
    with pytest.raises(UnmakeableError, match=r"other\.toml.*a gap is 0\.015 mm"):
        panel('size = ["40 mm", "40 mm"]\nplates = [{ design = "other.toml", plate = "p" }]')
