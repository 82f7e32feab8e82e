"""What a geometry file holds, and the choices that settle what it leaves open."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal, get_args

from shapely import LineString
from shapely.geometry.base import BaseGeometry

from artwork.core.geometry import Layer
from synth.errors import InputError, suggestion
from synth.records import record
from synth.units import LENGTH

Nested = Literal["holes", "metal", "board"]

MOST_SHAPES = 1_000_000
MOST_POINTS = 20_000_000
SAGITTA = 5e-5  # mm between a curve and its chords

_NUMBERED = re.compile(r"(\d+)(?:/(\d+))?|L(\d+)(?:D(\d+))?(?:_.*)?")
_LISTED = 12


class NestingError(InputError):
    """Outlines lie inside others, and `nested` does not say what they mean."""


@record
class Choices:
    """The user's `cell`, `unit` and `nested`, and how messages should spell them."""

    cell: str | None = None
    unit: str | None = None
    nested: Nested | None = None
    spelling: str = '{} = "{}"'

    def __post_init__(self) -> None:
        if self.nested not in (None, *get_args(Nested)):
            hint = suggestion(str(self.nested), get_args(Nested))
            raise InputError(f'nested is "{self.nested}". {hint}')
        if self.unit is not None:
            unit_length(self.unit)

    def key(self, name: str, value: str) -> str:
        """A choice as this user would write it."""
        return self.spelling.format(
            name.replace("_", "-") if "--" in self.spelling else name, value
        )


@dataclass
class DrawnLayer:
    """One layer as the file draws it, flat and in millimetres."""

    fills: list[BaseGeometry] = field(default_factory=list)  # polygons, hatches and wide paths
    curves: list[LineString] = field(default_factory=list)  # of no width, open or closed
    strokes: list[LineString] = field(default_factory=list)  # centre lines of Gerber's fills
    passed_over: Counter[str] = field(default_factory=Counter)
    unreadable: list[str] = field(default_factory=list)  # each a cause with its remedy

    @property
    def has_shapes(self) -> bool:
        return bool(self.fills or self.curves or self.strokes or self.unreadable)


@dataclass
class Contents:
    """The layers of a file by name, with the warnings that hold for all of them."""

    layers: dict[str, DrawnLayer] = field(default_factory=lambda: defaultdict(DrawnLayer))
    warnings: list[str] = field(default_factory=list)
    cell: str | None = None  # the one that was read, if it was chosen
    cells: list[str] = field(default_factory=list)  # all that could be chosen
    unit: str | None = None  # for a DXF file: its unit, and where that came from
    reach: float = 0.002  # mm; the ends of curves that are this near each other meet
    one_image: bool = False  # a Gerber or Excellon file, whose one layer has no name of its own


def layer_name(name: str) -> str:
    """Give a layer one spelling for every format: 1/0, 1, L1D0 and mask are all MASK."""
    if (match := _NUMBERED.fullmatch(name.upper())) is None:
        return name.upper()
    number, datatype = int(match[1] or match[3]), int(match[2] or match[4] or 0)
    if datatype == 0 and number in list(Layer):
        return Layer(number).name
    return f"{number}/{datatype}"


def unit_length(unit: str) -> float:
    """The millimetres in a unit such as "mil", or in a length such as "0.1 mm"."""
    try:
        length = LENGTH.parse(unit if re.match(r"\s*[\d.]", unit) else f"1 {unit}")
    except InputError:
        length = 0
    if not 1e-9 <= length <= 1e6:
        raise InputError(f'the unit "{unit}" is unknown. Use mm, um, mil, in, cm or m.')
    return length


def find_cell(wanted: str | None, names: Iterable[str]) -> str | None:
    """The name that is `wanted`, or else one that differs from it only in case."""
    alike = [name for name in names if wanted and name.casefold() == wanted.casefold()]
    return wanted if wanted in alike else next(iter(alike), None)


def require_few(shapes: int, points: int = 0, most: int = MOST_SHAPES) -> None:
    """Refuse a file whose hierarchy would flatten to more than fits in memory."""
    for count, limit, what in ((shapes, most, "shapes"), (points, MOST_POINTS, "points")):
        if count > limit:
            raise InputError(f"flattens to over {limit:,} {what}. Export a smaller part of it.")


def size_words(size: Iterable[float], unit: str, choices: Choices) -> str:
    """Words for the size of a drawing and for the `unit` in which it was read, with the remedy."""
    width, height = size
    guess = "mm" if "millimetres" not in unit else "mil" if max(width, height) > 10 else "in"
    return (
        f"it is {width:.5g} × {height:.5g} mm, read {unit}. "
        f"Check that, and give the unit that is meant, like {choices.key('unit', guess)}."
    )


def listed(names: Iterable[str]) -> str:
    """Names in order, with a count in place of the end of a long list."""
    ordered = sorted(names)
    more = len(ordered) - _LISTED
    return ", ".join(ordered[:_LISTED]) + f" and {more} more" * (more > 0)


def counted(things: Mapping[str, int]) -> str:
    return ", ".join(f"{count:,} × {name}" for name, count in sorted(things.items()))


def place(point: Iterable[float]) -> str:
    return "({:z.3f}, {:z.3f}) mm".format(*point)
