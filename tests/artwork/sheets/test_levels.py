"""Further levels: their tones, their alignment marks and the traveller."""

import numpy as np
import pytest
import shapely

from synth import InputError
from tests.support import FEED, Sheet, assert_same_metal, build, part, shape

FILM = (FEED, part("resistor", value=50), FEED)
PLATE = 'size = ["10 mm", "8 mm"]'


def built(mask, only=("pdf", "gds"), chain=FILM, plate=PLATE):
    return build(*chain, top=f"[mask]\nscales = [10]\n{mask}", plate=plate, only=only).folder


def process(resist, method="etch-back", reversals=0):
    return f'resist = "{resist}"\nmethod = "{method}"\nreversals = {reversals}\n'


def crosses(folder, name="p"):
    pieces = shape(folder / f"{name}.gds", "FINISHED").geoms
    return [piece for piece in pieces if piece.area == pytest.approx(0.09)]


@pytest.mark.parametrize(
    ("mask", "metal", "film", "made"),
    [
        (process("positive", "plate-up"), "clear", "dark", "positive resist, etch-back"),
        (process("negative", "plate-up", 1), "clear", "dark", "negative resist, etch-back"),
        (process("positive") + 'resistor.method = "lift-off"', "dark", "clear", "lift-off"),
        (process("positive") + 'resistor.resist = "negative"', "dark", "clear", "negative"),
        ('resistor.tone = "clear"', "dark", "clear", ""),
    ],
)
def test_each_level_has_its_own_tone(mask, metal, film, made):
    folder = built(mask)
    for stem, what, tone in (("p", "Metal", metal), ("p-resistor", "Resistor", film)):
        [sheet] = Sheet.all(folder / f"{stem}-10x.pdf")
        assert f"{what} is {tone}" in sheet.text
        assert (sheet.on_plate(10).area > 40) == (tone == "clear")
    assert made in sheet.text


@pytest.mark.parametrize(
    ("mask", "message"),
    [
        ('bridge.method = "lift-off"', 'need "resist" and "reversals"'),
        (process("positive", "plate-up") + 'resistor.tone = "clear"', 'need tone = "dark"'),
    ],
)
def test_a_level_that_contradicts_the_process_is_refused(mask, message):
    with pytest.raises(InputError, match=message):
        built(mask)


@pytest.mark.parametrize("reversals", [0, 1])
def test_the_cross_is_seen_through_a_dark_field_on_the_working_mask(reversals):
    folder = built(process("negative", reversals=reversals) + '[panel]\nsize = ["26 mm", "13 mm"]')
    for name, count in (("p", 2), ("panel", 4)):
        [sheet] = Sheet.all(folder / f"{name}-resistor-10x.pdf")
        black, plate = sheet.on_plate(10), shape(folder / f"{name}.gds", "OUTLINE")
        opaque = plate - black if reversals else plate & black
        assert opaque.area > 0.9 * plate.area
        assert [opaque.distance(c) for c in crosses(folder, name)] == pytest.approx(
            [0.05] * count, abs=1e-4
        )
        # Away from the marks, the sheet is the level.
        rest = plate - shapely.union_all(crosses(folder, name)).buffer(0.4)
        assert_same_metal(rest - opaque, rest & shape(folder / f"{name}.gds", "RESISTOR"))


def test_windows_can_be_left_out_and_never_change_the_cad_layers():
    with_windows = shape(built(process("negative"), ["gds"]) / "p.gds", "RESISTOR")
    [sheet] = Sheet.all(built(process("negative") + "windows = false") / "p-resistor-10x.pdf")
    assert_same_metal(shapely.box(0, 0, 10, 8) - sheet.on_plate(10), with_windows)


def test_verniers_read_ten_micrometres_a_tooth_on_both_axes():
    folder = built(process("negative") + "verniers = true")
    [sheet] = Sheet.all(folder / "p-resistor-10x.pdf")
    for axis, size in enumerate([(0.1, 0.3), (0.3, 0.1)]):
        fixed, moving = (
            sorted(
                (
                    piece
                    for piece in shape(folder / "p.gds", layer).geoms
                    if np.allclose(np.subtract(piece.bounds[2:], piece.bounds[:2]), size)
                ),
                key=lambda piece, axis=axis: piece.bounds[axis],
            )
            for layer in ("FINISHED", "RESISTOR")
        )
        offsets = [b.bounds[axis] - a.bounds[axis] for a, b in zip(fixed, moving, strict=True)]
        assert offsets == pytest.approx([-0.03, -0.02, -0.01, 0.01, 0.02, 0.03], abs=1e-5)
        assert not any(sheet.on_plate(10).intersects(fixed))


def test_the_traveller_lists_the_levels_in_order_on_one_page():
    coil = part("inductor", value="2 nH", shape="round")
    line = part("line", width="0.02 in", length="1 mm")
    mask = process("positive", "plate-up", 1) + '[process]\netch_compensation = "0.004 mm"'
    folder = built(mask, ["traveller", "gds"], (FEED, coil, line, *FILM[1:]), "")
    [page] = Sheet.all(folder / "p-traveller.pdf")
    expected = [
        "1. Conductor",
        "plate-up, positive resist",
        "Metal is dark on the sheet, and clear on the working mask",
        "p-10x.pdf: reads right",
        "on the mask",
        "2. Resistor",
        "etch-back",
        "Resistor is clear on the sheet, and dark on the working mask",
        "50 Ω a square",
        "3. Dielectric",
        "4. Bridge",
        "plate-up",
        "5. Finish",
    ]
    rest = page.text
    for words in expected:
        assert words in rest
        rest = rest.partition(words)[2]


def test_the_traveller_names_the_narrowest_strip_and_not_the_lettering():
    line = part("line", width="0.3 mm", length="2 mm")
    plate = f'{PLATE}\nlettering = [{{ text = "E" }}]'
    folder = built(
        '[process]\netch_compensation = "0.05 mm"', ["traveller"], (FEED, line, FEED), plate
    )
    [page] = Sheet.all(folder / "p-traveller.pdf")
    assert "Width0.300 mm at 4." in page.text
    assert ", 4.00; 0.350 mm on the mask" in page.text
