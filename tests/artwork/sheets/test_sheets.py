import re
from pathlib import Path

import numpy as np
import pypdfium2
import pytest
import shapely
from shapely.affinity import scale as scaled

from synth import UnmakeableError
from tests.support import FEED, INCH_PLATE, MM, Sheet, assert_same_metal, build, part, run, shape

# No symmetry: a bent stub at the left and a wide line at the right.
CHAIN = [
    part("line", z0=50, length="6 mm"),
    part("stub", z0=40, route=["up 8 mm", "left 3 mm"]),
    FEED,
    part("line", z0=25, length="5 mm"),
]


def sheets(mask, scale=10, plate=INCH_PLATE, chain=CHAIN):
    top = 'revision = "B2"\n[process]\netch_compensation = "0.05 mm"\n'
    top += f"[mask]\nscales = [{scale}]\n{mask}"
    folder = build(*chain, top=top, plate=plate, only=["pdf", "gds"]).folder
    return Sheet.all(folder / f"p-{scale}x.pdf"), shape(folder / "p.gds", "MASK")


@pytest.mark.parametrize(
    ("scale", "paper"), [(1, (210, 297)), (2.5, (210, 297)), (10, (297, 420)), (20, (594, 841))]
)
def test_a_sheet_is_to_scale_on_the_smallest_paper_and_says_what_it_is(scale, paper):
    [sheet], mask = sheets("", scale)
    left, bottom, right, top = sheet.plate
    assert sheet.size == pytest.approx(paper)
    assert (right - left, top - bottom) == pytest.approx((25.4 * scale,) * 2, abs=1e-3)
    assert_same_metal(sheet.on_plate(scale), mask)
    assert sheet.text.count("FULL SIZE: 25.400 mm" if scale == 1 else "REDUCE TO 25.400 mm") == 2
    for words in (
        f"{scale}:1",
        "Metal is dark",
        "from the metal side",
        "Conductor",
        "0.05 mm added",
        "9.8",
        "B2",
    ):
        assert words in sheet.text
    assert re.search(r"GEOMETRY[0-9A-F]{8}", sheet.text)
    assert re.search(rb"/PrintScaling\s*/None", Path(f"out/p-{scale}x.pdf").read_bytes())


def test_nothing_but_the_mask_is_inside_the_plate_and_the_mask_has_no_stroke():
    [sheet], _ = sheets("")
    plate = shapely.box(*sheet.plate)
    assert not any(plate.intersects(sheet.strokes))
    assert not any(plate.contains(shapely.Point(c["x0"] * MM, c["y0"] * MM)) for c in sheet.chars)
    assert [item["stroke"] for item, _ in sheet.paths if item["fill"]] == [False]


@pytest.mark.parametrize("tone", ["dark", "clear"])
@pytest.mark.parametrize("mirror", [False, True])
def test_tone_and_mirror_on_the_rendered_page(tone, mirror):
    [sheet], mask = sheets(f'tone = "{tone}"\nmirror = {str(mirror).lower()}')
    document = pypdfium2.PdfDocument("out/p-10x.pdf")
    pixels = document[0].render(scale=3 * MM, grayscale=True).to_numpy().copy()  # 3 a millimetre
    document.close()
    left, bottom, _, _ = sheet.plate
    x, y = (grid.ravel() for grid in np.meshgrid(*[np.arange(0.1, 25.4, 0.13)] * 2))
    clear_of_edges = shapely.distance(mask.boundary, shapely.points(x, y)) > 0.08
    across = left + 10 * (25.4 - x if mirror else x)
    dark = (
        pixels[((sheet.size[1] - bottom - 10 * y) * 3).astype(int), (across * 3).astype(int)] < 128
    )
    expected = shapely.contains_xy(mask, x, y) == (tone == "dark")
    assert (dark.ravel() == expected)[clear_of_edges].all()

    assert f"Metal is {tone}" in sheet.text
    assert ("MIRRORED" in sheet.text) == mirror
    matrices = [char["matrix"] for char in sheet.chars]
    assert all((a * d - b * c < 0) == mirror for a, b, c, d, _, _ in matrices)


@pytest.mark.parametrize(
    ("resist", "method", "reversals", "tone"),
    [
        ("positive", "etch-back", 0, "dark"),
        ("negative", "etch-back", 0, "clear"),
        ("positive", "plate-up", 0, "clear"),
        ("negative", "plate-up", 0, "dark"),
        ("negative", "etch-back", 1, "dark"),
        ("negative", "etch-back", 2, "clear"),
    ],
)
def test_the_tone_follows_from_the_process(resist, method, reversals, tone):
    [sheet], _ = sheets(f'resist = "{resist}"\nmethod = "{method}"\nreversals = {reversals}')
    assert f"Metal is {tone}" in sheet.text
    assert (sheet.black.area > 254**2 / 2) == (tone == "clear")


@pytest.mark.parametrize(
    ("scale", "copies", "mirrored"), [(1, 0, True), (1, 1, False), (10, 0, False), (10, 1, True)]
)
def test_the_side_puts_the_image_against_the_resist(scale, copies, mirrored):
    [sheet], mask = sheets(f'resist = "positive"\nreversals = 0\ncontact_copies = {copies}', scale)
    assert_same_metal(
        sheet.on_plate(scale), scaled(mask, -1 if mirrored else 1, 1, origin=(12.7, 0))
    )


def reassembled(tiles, scale):
    """Cuts each tile between its crosses, and lays it where the crosses say."""
    pieces = []
    for tile in tiles:
        xs, ys = tile.marks(5)
        x, y = (
            min(map(float, re.findall(rf"{axis} = (-?\d+\.\d{{4}})", tile.text))) for axis in "xy"
        )
        assert len(xs) == len(ys) == 4  # the inner two are the trim lines
        cut = tile.black & shapely.box(xs[1], ys[1], xs[2], ys[2])
        shift = np.array([x, y]) - np.array([xs[1], ys[1]]) / scale
        pieces.append(shapely.transform(cut, lambda points, shift=shift: points / scale + shift))
    return shapely.union_all(pieces)


@pytest.mark.parametrize(("paper", "count"), [("A4", 6), ("A3", 4), ("Letter", 9)])
def test_tiles_go_together_again_from_their_marks(paper, count):
    tiles, mask = sheets(f'paper = "{paper}"', 20)
    assert len(tiles) == count
    assert_same_metal(reassembled(tiles, 20), mask)
    for number, tile in enumerate(tiles, 1):
        assert f"Tile {number} of {count}" in tile.text
        assert "Scale: 20:1" in tile.text
        rulers = [stroke.bounds for stroke in tile.strokes if len(stroke.coords) > 50]
        lengths = [(right - left, top - bottom) for left, bottom, right, top in rulers]
        assert [round(max(length), 3) % 50 for length in lengths] == [0, 0]
        assert [width > height for width, height in lengths] == [True, False]


def test_seams_keep_off_a_strip_when_there_is_paper_to_spare():
    tiles, _ = sheets('paper = "A3"', 20, chain=[FEED])
    seams = {float(y) for tile in tiles for y in re.findall(r"y = (-?\d+\.\d{4})", tile.text)}
    assert min(abs(y - 12.7) for y in seams) > 0.4


def test_a_plate_too_large_for_a0_is_tiled():
    tiles, mask = sheets("", 20, plate='size = ["300 mm", "20 mm"]')
    assert tiles[0].size == pytest.approx((1189, 841))
    assert_same_metal(reassembled(tiles, 20), mask)


def test_too_many_tiles_are_refused():
    with pytest.raises(UnmakeableError, match="larger paper"):
        sheets('paper = "A4"', 200, plate='size = ["100 mm", "100 mm"]')


@pytest.mark.parametrize(
    ("mask", "scale", "size"),
    [
        ("", 1, (6, 4)),
        ("", 1, (12.7, 12.7)),
        ("", 10, (30, 4)),
        ('paper = "A4"', 10, (18, 24)),
        ('paper = "Letter"', 20, (25.4, 25.4)),
    ],
)
def test_no_text_is_cut_off_or_lies_on_a_line(mask, scale, size):
    plate = 'size = ["{} mm", "{} mm"]'.format(*size)
    for sheet in sheets(mask, scale, plate, [FEED])[0]:
        boxes = [shapely.box(*(c[k] * MM for k in ("x0", "y0", "x1", "y1"))) for c in sheet.chars]
        centres = [
            box.centroid.buffer(0.2)
            for box, c in zip(boxes, sheet.chars, strict=True)
            if c["text"].isalnum()
        ]
        printable = shapely.box(0, 0, *sheet.size).buffer(-4)
        assert all(printable.contains(centres))
        assert not any(shapely.union_all([*sheet.strokes, sheet.black]).intersects(centres))
        assert shapely.STRtree(centres).query(centres, "intersects").shape[1] == len(centres)


@pytest.mark.parametrize(("size", "landscape"), [((16, 12), False), ((26, 10), True)])
def test_calibration_undoes_the_printers_error(size, landscape):
    mask = 'calibration = { x = "149.25 mm", y = "200.4 mm" }'
    [sheet], _ = sheets(mask, plate='size = ["{} mm", "{} mm"]'.format(*size), chain=[FEED])
    printer = np.array([149.25 / 150, 200.4 / 200])[:: -1 if landscape else 1]
    left, bottom, right, top = sheet.plate
    assert (sheet.size[0] > sheet.size[1]) == landscape
    assert printer * (right - left, top - bottom) == pytest.approx(np.multiply(size, 10), abs=1e-3)
    assert "Calibrated" in sheet.text


def test_the_calibration_page_has_the_lengths_that_it_names():
    assert run("calibrate").exit_code == 0
    [sheet] = Sheet.all("calibration.pdf")
    left, bottom, right, top = sheet.strokes[0].bounds
    assert (right - left, top - bottom) == pytest.approx((150, 200))
    assert "X = 150 mm" in sheet.text
    assert "Y = 200 mm" in sheet.text
