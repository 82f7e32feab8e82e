"""Writing designs, and reading output back with other people's readers."""

import json
import warnings
from functools import reduce
from pathlib import Path

import klayout.db as kdb
import numpy as np
import pdfplumber
import shapely
import skrf
from click.testing import CliRunner

import artwork
from artwork.cli import stripmask

REFERENCE = Path(__file__).parents[2] / "shared" / "reference"
MM = 25.4 / 72  # in a PDF point
FEED = '{ part = "feed" }'
BLOCK = '{ part = "capacitor", shape = "chip", value = "100 pF" }'
INCH_PLATE = 'size = ["25.4 mm", "25.4 mm"]'
IDEAL_ALUMINA = (
    '[substrate]\ner = 10\nheight = "0.64 mm"\nmetal_thickness = "0 um"\nloss_tangent = 0'
)
LAYERS = {"MASK": 1, "FINISHED": 2, "VIA": 3, "OUTLINE": 20}
LAYERS |= {"RESISTOR": 4, "DIELECTRIC": 5, "BRIDGE": 6}


def part(kind, **keys):
    pairs = (f"{key} = {json.dumps(value)}" for key, value in ({"part": kind} | keys).items())
    return f"{{ {', '.join(pairs)} }}"


def design(*chain, frequency="2 GHz", top="", plate="", name="design"):
    """A file with one plate, named p. `top` follows the frequency, and may open tables."""
    path = Path(f"{name}.toml")
    text = f'frequency = "{frequency}"\n{top}\n[plates.p]\n{plate}\nchain = [{", ".join(chain)}]\n'
    path.write_text(text, encoding="utf-8")
    return path


def build(*chain, only=("gds", "json"), output="out", **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        return artwork.build(design(*chain, **options), output, only)


def plate_of(built, name="p"):
    return json.loads((built.folder / "design.json").read_text())["plates"][name]


def parts_of(built, name="p"):
    return {entry["name"]: entry for entry in plate_of(built, name)["parts"]}


def run(*arguments):
    return CliRunner().invoke(stripmask, list(map(str, arguments)), catch_exceptions=False)


def polar(magnitude, degrees):
    return np.multiply(magnitude, np.exp(1j * np.radians(degrees)))


def s_at(path, frequency):
    network = skrf.Network(str(path))
    [row] = np.flatnonzero(np.isclose(network.f, frequency, rtol=1e-9))
    return network.s[row]


def region(path, layer):
    """A layer as KLayout reads it, in nanometres."""
    options, layout = kdb.LoadLayoutOptions(), kdb.Layout()
    options.dxf_unit, options.dxf_dbu, options.dxf_polyline_mode = 1000, 0.001, 2
    layout.read(str(path), options)
    assert layout.dbu == 0.001
    found = kdb.Region()
    for index, info in zip(layout.layer_indexes(), layout.layer_infos(), strict=True):
        if info.name == layer or (info.layer, info.datatype) == (LAYERS[layer], 0):
            found.insert(layout.top_cell().begin_shapes_rec(index))
    return found.merged()


def shape(path, layer):
    """The same as a shapely geometry, in millimetres."""

    def ring(points):
        return [(p.x / 1e6, p.y / 1e6) for p in points]

    return shapely.union_all(
        [
            shapely.Polygon(
                ring(p.each_point_hull()), [ring(p.each_point_hole(n)) for n in range(p.holes())]
            )
            for p in region(path, layer).each()
        ]
    )


def assert_same_metal(first, second, tolerance=0.001):
    assert not first.is_empty
    assert (first ^ second).buffer(-tolerance / 2).is_empty


class Sheet:
    """One page of a PDF as pdfplumber reads it, in millimetres from the lower left."""

    def __init__(self, page):
        self.size = (page.width * MM, page.height * MM)
        self.chars = page.chars
        self.text = "".join(char["text"] for char in page.chars)
        self.paths = [
            (item, [(x * MM, (page.height - y) * MM) for x, y in item["pts"]])
            for item in (*page.rects, *page.curves, *page.lines)
        ]

    @staticmethod
    def all(path):
        with pdfplumber.open(path) as pdf:
            return [Sheet(page) for page in pdf.pages]

    @property
    def black(self):
        fills = [
            shapely.Polygon(points)
            for item, points in self.paths
            if item["fill"] and not np.any(item["non_stroking_color"])
        ]
        return reduce(shapely.symmetric_difference, fills, shapely.Polygon())

    @property
    def strokes(self):
        return [shapely.LineString(points) for item, points in self.paths if item["stroke"]]

    def pens(self, length):
        """The widths of the straight lines that are this long."""
        lines = (item for item, ends in self.paths if item["stroke"] and len(ends) == 2)
        return [
            line["linewidth"] * MM
            for line in lines
            if abs((line["width"] + line["height"]) * MM - length) < 0.11
        ]

    def marks(self, length):
        """The x of the plumb lines, and the y of the level lines, that are this long."""
        bounds = [
            s.bounds for s in self.strokes if len(s.coords) == 2 and abs(s.length - length) < 0.11
        ]
        plumb = {round(x0, 4) for x0, _, x1, _ in bounds if abs(x1 - x0) < 1e-6}
        level = {round(y0, 4) for _, y0, _, y1 in bounds if abs(y1 - y0) < 1e-6}
        return sorted(plumb), sorted(level)

    @property
    def plate(self):
        """Its bounds, from the corner marks."""
        (left, right), (bottom, top) = self.marks(6)
        return left, bottom, right, top

    def on_plate(self, scale):
        left, bottom, _, _ = self.plate
        return shapely.transform(self.black, lambda points: (points - (left, bottom)) / scale)
