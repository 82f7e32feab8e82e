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


@pytest.mark.parametrize(("paper", "count"), [("A4", 8), ("A3", 4), ("Letter", 9)])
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


def seams_of(tiles, axis):
    trims = {float(at) for t in tiles for at in re.findall(rf"{axis} = (-?\d+\.\d{{4}})", t.text)}
    return sorted(trims)[1:-1]


@pytest.mark.parametrize("paper", ["A4", "A3", "Letter"])
def test_no_seam_runs_along_a_strip_even_if_that_takes_more_sheets(paper):
    stub = part("stub", z0=50, length="9 mm")
    tiles, _ = sheets(f'paper = "{paper}"', 20, chain=[FEED, stub, FEED])
    # Both strips are 0.66 mm wide on the mask and central, and half the overlap is 0.15 mm.
    for axis in "xy":
        assert min(abs(at - 12.7) for at in seams_of(tiles, axis)) > 0.33 + 0.14
    assert all("Film: match the overlap, cut through both" in tile.text for tile in tiles)
    assert not any("MEASURE AT" in tile.text for tile in tiles)


def with_bars(bars):
    """A plate whose level bars, each a lower edge and a width, are not parts."""
    rectangles = (
        f"{{ points_mm = [[2, {y}], [23, {y}], [23, {y + width}], [2, {y + width}]] }}"
        for y, width in bars
    )
    return f"{INCH_PLATE}\nextra = [{', '.join(rectangles)}]"


def test_no_seam_runs_along_a_gap():
    # Two rows of A3 could meet in any of these gaps, and in nothing else that is clear.
    bars = [(y, 1.0) for y in (5.4, 7.4, 9.4, 11.0, 13.4, 15.0, 17.0, 19.0)]
    tiles, _ = sheets('paper = "A3"', 20, with_bars(bars), [FEED])
    assert seams_of(tiles, "y")
    assert not any(5.3 < at < 20.1 for at in seams_of(tiles, "y"))


def test_a_seam_that_cannot_avoid_every_strip_says_so():
    bars = [(y, 1.0) for y in (1, 3, 5, 7, 9, 11, 13.4, 15, 17, 19, 21, 23)]
    tiles, mask = sheets('paper = "A3"', 20, with_bars(bars), [FEED])
    [seam] = seams_of(tiles, "y")
    assert all(f"MEASURE AT y = {seam:.4f}" in tile.text for tile in tiles)
    assert_same_metal(reassembled(tiles, 20), mask)


@pytest.mark.parametrize(("scale", "thinnest"), [(1, 0.1), (10, 0.025), (20, 0.06)])
def test_corner_marks_and_the_film_legend_survive_the_reduction(scale, thinnest):
    top = f'revision = "B2"\n[process]\nmin_width = "{thinnest} mm"\n[mask]\nscales = [{scale}]'
    built = build(FEED, top=top, plate=INCH_PLATE, only=["pdf", "json"])
    [sheet] = Sheet.all(built.folder / f"p-{scale}x.pdf")
    assert len(sheet.pens(6)) == 8
    assert min(sheet.pens(6)) / scale > max(thinnest, 0.05) - 1e-6

    words = f"PREV B2CONDUCTOR{built.summary['plates']['p']['geometry']}METAL SIDE"
    letters = sheet.chars[sheet.text.index(words) :][: len(words)]
    assert min(char["y0"] for char in letters) * MM > sheet.plate[3]
    # The bars of the E, as rendered at 10 pixels to the thinnest line.
    e, zoom = letters[-1], 10 / (thinnest * scale) * MM
    document = pypdfium2.PdfDocument(built.folder / f"p-{scale}x.pdf")
    width, height = document[0].get_size()
    crop = (e["x0"], e["y0"], width - e["x1"], height - e["y1"] - e["height"] / 4)
    pixels = document[0].render(scale=zoom, crop=crop, grayscale=True).to_numpy().squeeze().copy()
    document.close()
    [edges] = np.nonzero(np.diff(pixels[:, pixels.shape[1] // 2] < 128))
    assert len(edges) == 6
    assert np.diff(edges).min() >= 10


def test_a_legend_that_is_larger_than_a_tile_is_cut_with_the_artwork():
    tiles, _ = sheets('paper = "A4"', 100, 'size = ["3 mm", "2 mm"]', [FEED])
    document = pypdfium2.PdfDocument("out/p-100x.pdf")
    rims = [page.render(scale=MM, grayscale=True).to_numpy()[:, -4:].min() for page in document]
    document.close()
    assert sum("CONDUCTOR" in tile.text for tile in tiles) > 1
    assert min(rims) == 255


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
