"""GDSII and OASIS, held to KLayout's reading of the same files."""

import json
import random
import struct
import tempfile
from pathlib import Path

import gdstk
import klayout.db as kdb
import pytest
import shapely

from artwork.readers import Choices, read_layer
from artwork.testing import assert_same_geometry
from synth import InputError
from tests.support import FEED, build, run, shape

CASES = Path(__file__).parent / "cases"


def assert_as_klayout(path, tolerance=1e-5):
    ours, theirs = read_layer(Path(path), 1).shape, shape(path, "MASK")
    assert (ours ^ theirs).buffer(-tolerance / 2).is_empty
    assert ours.area == pytest.approx(theirs.area, rel=0.01)


def random_path(rng):
    """Legs at any angle that are longer than the path is wide, and that may turn right back."""
    width, points = rng.choice([0, 2, 20, 40]) * 1000, [kdb.Point(0, 0)]
    for _ in range(rng.randint(0, 4)):
        x, y = (rng.choice([-1, 1]) * rng.randint(60, 200) * 1000 for _ in "xy")
        step = rng.choice([kdb.Vector(x, 0), kdb.Vector(0, y), kdb.Vector(x, y), kdb.Vector()])
        points.append(points[-2] if len(points) > 1 and rng.random() < 0.2 else points[-1] + step)
    ends = rng.choice([(0, 0), (width // 2, width // 2), (7000, 0), (3000, 15000)])
    return kdb.Path(points, width, *ends)


def random_shape(rng):
    def size():
        return rng.randint(1, 200) * 1000

    w, h = size(), size()
    kind = rng.choice(["path", "path", "box", "trapezoid", "triangle", "frame", "tangle"])
    if kind == "path":
        return random_path(rng)
    if kind == "box":
        return kdb.Box(0, 0, w, rng.choice([w, h]))
    if kind == "frame":
        frame = kdb.Polygon(kdb.Box(0, 0, 3 * w, 3 * h))
        frame.insert_hole(kdb.Box(w, h, 2 * w, 2 * h))
        return frame
    corners = {
        "trapezoid": [(0, 0), (w + 2 * h, 0), (w + rng.choice([h, 2 * h]), h), (h, h)],
        "triangle": [(0, 0), (w, 0), (0, rng.choice([w, h]))],
        "tangle": [(size(), size()) for _ in range(6)],
    }[kind]
    return kdb.Polygon([kdb.Point(*corner) for corner in corners])


def random_library(rng, name):
    def vector():
        return kdb.Vector(*(rng.randint(-900, 900) * 1000 * (rng.random() < 0.7) for _ in "xy"))

    layout = kdb.Layout()
    layer, below = layout.layer(1, 0), None
    for level in range(3):
        cell = layout.create_cell(f"C{level}")
        cell.shapes(layer).insert(kdb.Box(0, 0, 9000, 5000))
        for _ in range(rng.randint(1, 5)):
            drawn = random_shape(rng).transformed(kdb.Trans(rng.randrange(8), False, vector()))
            for _ in range(rng.choice([1, 1, 3])):  # OASIS writes these as repetitions
                cell.shapes(layer).insert(drawn.moved(vector()))
        for _ in range(rng.randint(1, 2) if below else 0):
            scale, angle = rng.choice([1, 1, 0.5, 2]), rng.choice([0, 0, 90, 180, 270, 33.3])
            placed = kdb.ICplxTrans(scale, angle, rng.random() < 0.5, vector())
            lattice = rng.choice([(), (vector(), vector(), rng.randint(1, 3), rng.randint(1, 2))])
            cell.insert(kdb.CellInstArray(below.cell_index(), placed, *lattice))
        below = cell
    options = kdb.SaveLayoutOptions()
    options.set_format_from_filename(name)
    options.oasis_compression_level = rng.choice([0, 2, 10])
    options.oasis_write_cblocks, options.oasis_strict_mode = rng.choices([False, True], k=2)
    layout.write(name, options)
    return name


@pytest.mark.parametrize(
    ("suffix", "seed"), [*(("gds", n) for n in range(20)), *(("oas", n) for n in range(20, 25))]
)
def test_random_hierarchies_read_as_in_klayout(suffix, seed):
    assert_as_klayout(random_library(random.Random(seed), f"random.{suffix}"), tolerance=2e-5)


@pytest.mark.parametrize(
    ("name", "area"),
    [
        ("path-no-width.gds", 1.8),
        ("path-doubles-back.gds", 3.0),
        ("path-no-length.gds", 1.36),
        ("path-dot.gds", 1.2827),
    ],
)
def test_odd_paths_have_the_area_that_klayout_gives(name, area):
    assert read_layer(CASES / name, None).shape.area == pytest.approx(area, abs=1e-4)


@pytest.mark.parametrize("seed", range(4))
def test_paths_with_legs_shorter_than_their_width(seed):
    rng, layout = random.Random(seed), kdb.Layout()
    shapes = layout.create_cell("TOP").shapes(layout.layer(1, 0))
    for row in range(30):
        points = [kdb.Point(0, row * 1_000_000)]
        for _ in range(rng.randint(1, 4)):
            points.append(points[-1] + kdb.Vector(*(rng.randint(-5, 5) * 10_000 for _ in "xy")))
        shapes.insert(kdb.Path(points, 50_000, *rng.choice([(0, 0), (-5000, 20_000)])))
    layout.write("short.gds")
    assert_as_klayout("short.gds", tolerance=2e-5)


def write(name, *elements):
    library = gdstk.Library()
    library.new_cell("TOP").add(*elements)
    for element in elements:
        if isinstance(element, gdstk.Reference):
            library.add(element.cell)
    library.write_gds(name)
    return Path(name)


@pytest.mark.parametrize("ends", ["flush", "round", "extended", (-20, 70)])
def test_each_type_of_path_end(ends):
    points = [(0, 0), (500, 0), (900, 300), (400, 350)]
    path = gdstk.FlexPath(points, 100, ends=ends, simple_path=True, layer=1)
    # KLayout draws a round end with 16 sides.
    assert_as_klayout(write("path.gds", path), 3e-4 if ends == "round" else 1e-5)


def test_a_skewed_array_whose_far_corners_lie_on_the_axes():
    unit = gdstk.Cell("UNIT").add(gdstk.rectangle((0, 0), (10, 10), layer=1))
    path = write("array.gds", gdstk.Reference(unit, columns=2, rows=2, spacing=(1, 1)))
    corners = struct.pack(">6i", 0, 0, 2000, 0, 0, 2000)
    skewed = struct.pack(">6i", 100_000, 200_000, 700_000, 0, 0, 800_000)
    assert corners in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(corners, skewed))
    assert_as_klayout(path)


def test_what_has_no_area_is_counted_and_named():
    path = write(
        "odd.gds",
        gdstk.rectangle((0, 0), (10, 10)),
        gdstk.Label("port 1", (0, 0)),
        gdstk.Label("port 2", (0, 0)),
        gdstk.Polygon([(0, 0), (5, 5), (9, 9)]),
        gdstk.FlexPath([(0, 0), (9, 0)], 0, simple_path=True),
    )
    [warning] = read_layer(path, None).warnings
    assert warning.endswith("1 × path of no width, 1 × polygon of no area, 2 × text.")


def test_an_absolute_width_in_a_scaled_cell_gets_a_warning():
    strip = gdstk.FlexPath([(0, 0), (90, 0)], 10, simple_path=True, scale_width=False, layer=1)
    path = write("scaled.gds", gdstk.Reference(gdstk.Cell("STRIP").add(strip), magnification=2))
    assert_as_klayout(path)
    assert "STRIP has absolute widths" in read_layer(path, None).warnings[0]


def test_an_element_that_is_not_standard_is_refused():
    path = write("raith.gds", gdstk.FlexPath([(0, 0), (9, 0)], 1, simple_path=True))
    path.write_bytes(path.read_bytes().replace(b"\x00\x04\x09\x00", b"\x00\x04\x5a\x00"))
    with pytest.raises(InputError, match="record 0x5A"):
        read_layer(path, None)


def test_an_extension_record_does_not_cut_a_file_short_in_silence():
    with pytest.raises(InputError, match="XELEMENT"):
        read_layer(CASES / "extension-record.oas", None)


def test_several_top_cells_need_one_chosen():
    path = CASES / "two-top-cells.gds"
    refused = run("diff", path, path)
    assert refused.exit_code == 2
    assert "V1, V2. Choose one, like --cell V1" in refused.stderr
    assert read_layer(path, None, Choices(cell="V2")).shape.equals(shapely.box(0, 0, 2, 3))
    assert run("diff", path, path, "--cell", "V1", "--cell", "V2").exit_code == 1
    assert "no cell" in run("diff", path, path, "--cell", "V1", "--cell", "V3").stderr
    plain = write("plain.gds", gdstk.rectangle((0, 0), (3000, 2000), layer=7))
    assert_same_geometry(plain, path, cell="V1", update=False)
    assert run("diff", plain, plain, "--cell", "V1").exit_code == 2


def test_a_file_without_shapes_is_not_the_same_as_itself():
    path = write("empty.gds", gdstk.Label("to do", (0, 0)))
    result = run("diff", path, path)
    assert result.exit_code == 2
    assert "no shapes, only 1 × text" in result.stderr


def test_one_changed_shape_is_found_among_many_repeated_ones():
    unit = gdstk.Cell("UNIT").add(gdstk.rectangle((0, 0), (10, 10)))
    array = gdstk.Reference(unit, columns=100, rows=100, spacing=(20, 20))
    bridged = write("b.gds", array, gdstk.rectangle((505, 500), (525, 510)))
    result = json.loads(run("diff", write("a.gds", array), bridged, "--json").stdout)
    [place] = result["differences"][0]["places"]
    assert place["bounds_mm"] == pytest.approx([0.51, 0.5, 0.52, 0.51])


def test_gdstk_is_never_given_a_path_with_accents(monkeypatch):
    """It cannot open one on Windows."""
    (folder := Path("José").resolve()).mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    given = []

    class Library(gdstk.Library):
        def write_oas(self, path, **options):
            given.append(str(path))
            super().write_oas(path, **options)

    monkeypatch.setattr(gdstk, "Library", Library)
    build(FEED, only=["oas"], output=folder / "out")
    assert given == ["library"]
    assert_as_klayout(folder / "out" / "p.oas")
