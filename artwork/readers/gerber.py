"""Gerber and Excellon files: gerbonara parses them, and their objects are made into areas here.

gerbonara passes over what it does not know. Whatever could change the image is refused instead.
"""

import math
import re
import warnings
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import groupby
from operator import itemgetter
from typing import Any

import numpy as np
import shapely
from gerbonara import ExcellonFile, GerberFile, apertures
from gerbonara import graphic_objects as objects
from gerbonara import graphic_primitives as primitives
from gerbonara.aperture_macros import primitive as macros
from gerbonara.rs274x import GerberParser
from gerbonara.utils import MM, UnknownStatementWarning
from shapely.affinity import rotate, translate
from shapely.geometry.base import BaseGeometry

from artwork.core.geometry import Layer, Point, polygons
from artwork.readers.areas import angles, as_array, direction, repaired, united
from artwork.readers.contents import Contents, DrawnLayer, require_few
from synth.constants import Floats
from synth.errors import InputError

_AGAIN = "Export it again as plain Gerber X2, with its metal as regions."
_NO_EFFECT = re.compile(
    r"%(LMN|LR0(\.0*)?|LS1(\.0*)?|MI(A0)?(B0)?|ASAXBY|(I[CJ]|T[AOD]|TF(?!\.File\w+,))[^*]*)\*%"
)
_REFUSED = {
    r"%ABD": "a block aperture",
    r"%L[MRS]": "a mirrored, turned or scaled aperture",
    r"%IPNEG": "a negative image",
    r"%(MI|AS|IR(?!0+\*)|SF(?!(A1(\.0*)?)?(B1(\.0*)?)?\*))": "a mirrored, turned or scaled image",
    r"%FS[LTD]?I|(?<=[*%])G91\*": "incremental coordinates",
    r"%IF": "an included file",
}

_Exposure = tuple[bool, BaseGeometry]  # dark or clear, and where


class _Parser(GerberParser):  # type: ignore[misc]
    """Notes where each step and repeat starts. gerbonara 1.5 would draw only its first copy."""

    def __init__(self) -> None:
        super().__init__(GerberFile())
        self.repeats: list[tuple[int, list[Point]]] = [(0, [(0.0, 0.0)])]

    def _parse_step_repeat(self, match: re.Match[str]) -> None:
        across, up = (int(match[key] or 1) for key in "XY")
        x, y = (MM(float(match[key] or 0), self.file_settings.unit) for key in "IJ")
        require_few(across * up)
        offsets = [(i * x, j * y) for i in range(across) for j in range(up)]
        self.repeats.append((len(self.target.objects), offsets))


def read(data: bytes) -> Contents:
    """The one layer of a Gerber file, named for its function. A profile is its centre lines."""
    text = _plain(data.decode("latin-1"))
    for pattern, what in _REFUSED.items():
        if re.search(pattern, text):
            raise InputError(f"has {what}, which cannot be read. {_AGAIN}")
    parser = _Parser()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            parser.parse(text)
        except SyntaxError as error:
            problem = str(error).partition(" ")[2]
            raise InputError(f"cannot be read as Gerber, at {problem[:160]}. {_AGAIN}") from None
    for warning in caught:
        if issubclass(warning.category, UnknownStatementWarning):
            statement = str(warning.message).split('"')[1]
            raise InputError(f'has the unknown statement "{statement}". {_AGAIN}')
    if not parser.eof_found:
        raise InputError("does not end with M02, so it may be cut short. Export it again.")
    function = [word.upper() for word in parser.file_attrs.get(".FileFunction", ("",))]
    drawn, contents = parser.target.objects, Contents(one_image=True)
    strokes = [shapely.LineString(_centre_line(x)) for x in drawn if hasattr(x, "p1")]
    if function[0] == "PROFILE" and strokes:
        contents.layers[Layer.OUTLINE.name].curves = strokes
        return contents
    if "Negative" in parser.file_attrs.get(".FilePolarity", ()):
        contents.warnings.append(
            "it says that it is a negative, and what it draws is read as metal."
        )
    name = function[-1] if function[-1] in Layer.__members__ else Layer.MASK.name
    contents.layers[name] = DrawnLayer(_image(_exposures(drawn, parser.repeats)), strokes=strokes)
    return contents


def read_drills(data: bytes) -> Contents:
    """The holes and slots of an Excellon file, as the layer VIA."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            drawn = ExcellonFile.from_string(data.decode("latin-1")).objects
        except (SyntaxError, ValueError, TypeError, KeyError) as error:
            raise InputError(
                f"cannot be read as Excellon: {str(error)[:160]}. Export it with decimal points."
            ) from None
    contents = Contents(one_image=True)
    contents.layers[Layer.VIA.name].fills = _image(_exposures(drawn, [(0, [(0.0, 0.0)])]))
    return contents


def _plain(text: str) -> str:
    """The text with one command to a block and two digits to a G code, as gerbonara needs it."""

    def split(block: re.Match[str]) -> str:
        if (body := block[1]) is None:
            return ""  # a comment
        if body.startswith("AM"):
            return block[0]
        return "".join(f"%{command.strip()}*%" for command in body.split("*") if command.strip())

    text = re.sub(r"G0?4[^*]*\*|%([^%]*)%", split, re.sub(r"[\r\n]", "", text))
    return _NO_EFFECT.sub("", re.sub(r"(?<=[*%])G([123])(?!\d)", r"G0\1", text))


def _exposures(drawn: list[Any], repeats: list[tuple[int, list[Point]]]) -> Iterator[_Exposure]:
    stops = [start for start, _ in repeats[1:]] + [len(drawn)]
    blocks = [(drawn[a:b], offsets) for (a, offsets), b in zip(repeats, stops, strict=True)]
    require_few(sum(len(block) * len(offsets) for block, offsets in blocks))
    flashed = cache(_aperture)
    for block, offsets in blocks:
        shapes = []
        for each in block:
            if isinstance(each, objects.Flash):
                at = (MM(each.x, each.unit), MM(each.y, each.unit))
                shapes.append(translate(flashed(each.aperture), *at))
            elif isinstance(each, objects.Region):
                shapes.append(_area(*each.to_primitives(MM)))
            else:
                shapes.append(_stroke(each, flashed(each.aperture)))
        for offset in offsets:
            moved = shapely.transform(as_array(shapes), np.array(offset).__add__)
            yield from zip((each.polarity_dark for each in block), moved, strict=True)


def _image(exposures: Iterable[_Exposure]) -> list[BaseGeometry]:
    """What is dark in the end. A clear object erases all that was drawn before it."""
    dark = as_array([])
    for is_dark, group in groupby(exposures, itemgetter(0)):
        shapes = as_array([shape for _, shape in group])
        if is_dark:
            dark = np.concatenate([dark, shapes])
        elif len(dark):
            touched = np.unique(shapely.STRtree(dark).query(shapes)[1])
            dark[touched] = shapely.difference(dark[touched], united(shapes))
    return list(dark[~shapely.is_empty(dark)])


def _aperture(aperture: Any) -> BaseGeometry:
    """An aperture's shape about its origin. Its hole is transparent, and erases nothing."""
    if isinstance(aperture, apertures.ApertureMacroInstance):
        values = dict(enumerate(aperture.parameters, 1))
        try:
            return united(_image(x for p in aperture.macro.primitives for x in _macro(p, values)))
        except (TypeError, LookupError, ArithmeticError, AttributeError):
            name = aperture.macro.name
            raise InputError(f"its aperture macro {name} cannot be worked out. {_AGAIN}") from None
    shapes = [_area(each) for each in aperture.flash(0, 0, MM)]
    if isinstance(aperture, apertures.PolygonAperture):  # gerbonara takes its degrees for radians
        diameter = MM(aperture.diameter, aperture.unit)
        shapes[0] = _regular((0, 0), diameter, aperture.n_vertices, aperture.rotation)
    return shapes[0] - united(shapes[1:])


def _macro(primitive: Any, values: dict[int, float]) -> Iterator[_Exposure]:
    if isinstance(primitive, macros.Thermal | macros.Moire):
        raise InputError(f"has a thermal or moiré aperture, which cannot be read. {_AGAIN}")
    if isinstance(primitive, macros.Polygon):  # gerbonara 1.5 fails on it
        its = primitive.Calculator(primitive, values, MM)
        shape = _regular((its.x, its.y), its.diameter, round(its.n_vertices), its.rotation)
        yield bool(its.exposure), shape
    elif not isinstance(primitive, macros.Comment):
        for each in primitive.to_graphic_primitives((0, 0), 0, values, MM):
            yield each.polarity_dark, _area(each)


def _regular(centre: Point, diameter: float, corners: int, degrees: float) -> BaseGeometry:
    """A regular polygon, turned about the origin."""
    if not 3 <= corners <= 12:
        raise InputError(f"has a polygon aperture of {corners} corners. {_AGAIN}")
    ring = centre + diameter / 2 * direction(np.arange(corners) * math.tau / corners)
    return rotate(united(repaired([shapely.Polygon(ring)])), degrees, (0, 0))


def _area(shape: Any) -> BaseGeometry:
    """The area of one of gerbonara's graphic primitives."""
    if isinstance(shape, primitives.Circle):
        return _widened(shapely.Point(shape.x, shape.y), shape.r)
    if isinstance(shape, primitives.Line):
        axis = shapely.LineString([(shape.x1, shape.y1), (shape.x2, shape.y2)])
        return _widened(axis, shape.width / 2)
    if isinstance(shape, primitives.Rectangle):
        box = shapely.box(-shape.w / 2, -shape.h / 2, shape.w / 2, shape.h / 2)
        turned = rotate(united(repaired([box])), shape.rotation, (0, 0), use_radians=True)
        return translate(turned, shape.x, shape.y)
    ring: list[Any] = []
    for start, end, (clockwise, centre) in shape.segments:
        ring += [start] if clockwise is None else list(_arc(start, end, centre, clockwise)[:-1])
    return shapely.MultiPolygon(polygons(repaired([shapely.Polygon(ring * (len(ring) > 2))])[0]))


def _centre_line(stroke: Any) -> Floats:
    each = stroke.converted(MM)
    if isinstance(each, objects.Arc):
        return _arc(each.p1, each.p2, each.center, each.clockwise)
    return np.array([each.p1, each.p2])


def _stroke(stroke: Any, pen: BaseGeometry) -> BaseGeometry:
    """The area that a round or a rectangular pen sweeps."""
    points = _centre_line(stroke)
    if not isinstance(stroke.aperture, apertures.RectangleAperture):
        return _widened(shapely.LineString(points), stroke.aperture.equivalent_width(MM) / 2)
    corners = points[:, None] + shapely.get_coordinates(pen)
    pairs = np.concatenate([corners[:-1], corners[1:]], axis=1)
    return united([shapely.MultiPoint(pair).convex_hull for pair in pairs]) if pen else pen


def _widened(axis: BaseGeometry, radius: float) -> BaseGeometry:
    if radius <= 0:
        return shapely.Polygon()
    return axis.buffer(radius, quad_segs=len(angles(0, math.pi / 2, radius)))


def _arc(start: Point, end: Point, centre: Point, clockwise: bool) -> Floats:
    """The points of an arc, which is a whole circle if its ends meet. Rounding leaves its two
    radii unlike, so the radius runs from one to the other."""
    first, last = (complex(*point) - complex(*centre) for point in (start, end))
    if not (first and last):
        return np.array([start, end])
    way = -1 if clockwise else 1
    sweep = (way * float(np.angle(last / first))) % math.tau if start != end else math.tau
    turn = angles(float(np.angle(first)), way * sweep, abs(first))
    inner = centre + np.linspace(abs(first), abs(last), len(turn))[:, None] * direction(turn)
    return np.array([start, *inner[1:-1], end])
