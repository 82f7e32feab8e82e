"""The outlines of packages, seen from above, with a land for each pin.

Users' masks depend on these sizes. Add new packages, and never change a released one.
"""

from dataclasses import replace
from itertools import combinations
from typing import Annotated, Any, Self

import shapely
from pydantic import BeforeValidator, Field, StrictBool, model_validator
from shapely import Polygon

from artwork.core.fields import Length, Offset
from artwork.core.geometry import Point, bar, disc
from artwork.core.pose import Pose
from artwork.core.table import Table
from synth.errors import InputError, suggestion
from synth.records import record

DEFAULT_PACKAGE = "stripline-70"
FLAT_LEAD = 0.7  # mm; a flat lead is cut to this length beyond the body
_FILLET = 0.05  # mm of land beside a foot
_DIE_PAD, _DIE_LAND, _DIE_GAP = 0.07, 0.3, 0.1  # mm


@record
class Lead:
    at: Point  # where the device's data hold, or where a die's wire lands
    shape: Polygon  # the lead, or a die's pad
    land: Polygon


@record
class Outline:
    """A package about its own centre. Its leads are in the order of their numbers."""

    body: Polygon
    leads: tuple[Lead, ...]
    usual_pins: str | None = None  # of a transistor
    attach: float = 0.0  # the width of the strip from pin 2 to pin 4, on which a die is fixed

    def placed(self, pose: Pose) -> "Outline":
        leads = (Lead(pose.point(x.at), *map(pose.shape, (x.shape, x.land))) for x in self.leads)
        return replace(self, body=pose.shape(self.body), leads=tuple(leads))


class FootTable(Table):
    """One pin of a package of the user's own."""

    at: tuple[Offset, Offset]
    """The centre of the foot, from the centre of the body, seen from above."""
    size: tuple[Length, Length]
    """The size of the foot along x and y."""
    land: tuple[Length, Length] | None = None
    """The size of its land. Default: 0.1 mm more than the foot each way."""

    @property
    def lead(self) -> Lead:
        land = self.land or (self.size[0] + 2 * _FILLET, self.size[1] + 2 * _FILLET)
        return Lead(self.at, _box(self.at, self.size), _box(self.at, land))


class PackageTable(Table):
    """A package: four flat leads in a cross, a list of feet, or a die with its bond wires."""

    name: Annotated[str, Field(max_length=100)] = "custom"
    """The package's name in the parts list."""
    body: Length
    """The size of its body along x, which on a ridge lies between the plates."""
    body_width: Length | None = None
    """The size of its body along y. Default: the same as along x."""
    lead_width: Length | None = None
    """The width of a flat signal lead."""
    common_lead_width: Length | None = None
    """The width of a flat common lead. Default: that of a signal lead."""
    turned: bool = False
    """Whether its signal leads lie on a diagonal, which is then mounted along the lines."""
    feet: Annotated[tuple[FootTable, ...], Field(max_length=64)] = ()
    """The feet of a surface-mount package, in the order of their numbers."""
    wire: Length | None = None
    """The diameter of a bare die's bond wires."""
    wires_in_data: StrictBool = False
    """Whether a die's S-parameters already include its bond wires."""

    @model_validator(mode="after")
    def _one_style(self) -> Self:
        if sum(map(bool, (self.lead_width, self.feet, self.wire))) != 1:
            raise InputError(
                'give one of "lead_width" for flat leads, "feet" for a surface-mount package, '
                'and "wire" for a die.'
            )
        for (a, one), (b, other) in combinations(enumerate(self.feet, 1), 2):
            if one.lead.land.intersects(other.lead.land):
                raise InputError(f'the lands of pins {a} and {b} touch. Check "at" and "size".')
        return self

    @property
    def signal_width(self) -> float:
        """The width of a signal lead, or of the land of a die's wire."""
        return self.lead_width or min((min(foot.size) for foot in self.feet), default=_DIE_LAND)

    @property
    def surface_mount(self) -> bool:
        """Whether it stands on feet, in place of flat leads or bond wires."""
        return bool(self.feet) or self._preset in _SMALL_OUTLINES

    @property
    def outline(self) -> Outline:
        size = (self.body, self.body_width or self.body)
        if self._preset in _SMALL_OUTLINES:
            return _small_outline(*_SMALL_OUTLINES[self._preset])
        if self.feet:
            return Outline(_box((0, 0), size), tuple(foot.lead for foot in self.feet))
        if self.lead_width is None:
            return _die(size)
        body = disc((0, 0), self.body) if self._preset == "micro-x" else _box((0, 0), size)
        return _cross(body, size, (self.lead_width, self.common_lead_width or self.lead_width))

    @property
    def _preset(self) -> str:
        sizes = (self.body, self.lead_width, self.common_lead_width)
        return self.name if _SIZES.get(self.name) == sizes else ""


# Typical sizes in mm: body, signal lead, common lead.
_SIZES = {
    "stripline-100": (2.54, 0.51, 1.02),
    "stripline-70": (1.78, 0.51, 1.02),
    "micro-x": (2.16, 0.51, 0.51),
    "sot-343": (2.0, 0.3, 0.6),
    "sot-143": (2.9, 0.38, 0.8),
    "sot-23": (2.9, 0.43, 0.43),
}
_DIE = {"name": "die", "body": "0.4 mm", "wire": "25 um"}

# The body; the span over the leads, and the lengths of a foot and of a land; for each pin its x,
# its side, its width and the x of its land's edges; and a transistor's usual pins. A land takes
# the widest lead at both ends of the span's tolerance.
_SmallOutline = tuple[Point, tuple[float, float, float], list[tuple[float, ...]], str]
_SMALL_OUTLINES: dict[str, _SmallOutline] = {
    # The wide lead is pin 2 at some makers and pin 1 at others, so both lands take it.
    "sot-343": (
        (2.0, 1.25),
        (2.1, 0.3, 0.7),
        [
            (-0.65, -1, 0.35, -0.9, -0.13),
            (0.5, -1, 0.6, 0.13, 0.9),
            (0.65, 1, 0.35, 0.4, 0.9),
            (-0.65, 1, 0.35, -0.9, -0.4),
        ],
        "BECE",
    ),
    # onsemi's case 318A.
    "sot-143": (
        (2.9, 1.3),
        (2.37, 0.53, 1.14),
        [
            (-0.76, -1, 0.85, -1.28, -0.24),
            (0.96, -1, 0.4, 0.65, 1.27),
            (0.96, 1, 0.4, 0.65, 1.27),
            (-0.96, 1, 0.4, -1.27, -0.65),
        ],
        "CBEE",
    ),
    "sot-23": (
        (2.9, 1.3),
        (2.35, 0.35, 0.9),
        [(-0.95, -1, 0.43, -1.25, -0.65), (0.95, -1, 0.43, 0.65, 1.25), (0, 1, 0.43, -0.3, 0.3)],
        "BEC",
    ),
}


def _box(centre: Point, size: Point) -> Polygon:
    return Pose(*centre).shape(bar(-size[0] / 2, size[0] / 2, size[1]))


def _small_outline(
    body: Point, lengths: tuple[float, float, float], pins: list[tuple[float, ...]], usual: str
) -> Outline:
    (span, foot, land), leads = lengths, []
    for x, side, width, left, right in pins:
        y = side * (span - foot) / 2
        lead = shapely.box(x - width / 2, side * body[1] / 2, x + width / 2, side * span / 2)
        leads.append(Lead((x, y), lead, shapely.box(left, y - land / 2, right, y + land / 2)))
    return Outline(_box((0, 0), body), tuple(leads), usual)


def _four_ways(leads: list[Lead]) -> tuple[Lead, ...]:
    """From a lead along x for each axis, pins 1 to 4 anticlockwise from the left."""
    poses = [Pose(angle=180 + 90 * number) for number in range(4)]
    return tuple(
        Lead(pose.point(x.at), pose.shape(x.shape), pose.shape(x.land))
        for pose, x in zip(poses, leads * 2, strict=True)
    )


def _cross(body: Polygon, size: Point, widths: Point) -> Outline:
    """The data hold where the solder starts, just outside the body."""
    leads = [
        Lead(
            (side / 2 + 0.15, 0.0),
            bar(side / 2, side / 2 + FLAT_LEAD, width),
            bar(side / 2 - 0.1, side / 2 + FLAT_LEAD + _FILLET, width + 2 * _FILLET),
        )
        for side, width in zip(size, widths, strict=True)
    ]
    return Outline(body, _four_ways(leads), "GSDS")


def _die(size: Point) -> Outline:
    """The die is fixed to a strip that joins the lands of pins 2 and 4."""
    attach, leads = (size[0] + 2 * _FILLET, size[1] + 2 * _FILLET), []
    for side, gap, width in zip(size, (_DIE_GAP, 0.0), (_DIE_LAND, attach[0]), strict=True):
        start, pad = side / 2 + _FILLET + gap, max(side / 2 - _DIE_PAD, side / 4)
        land = bar(start, start + _DIE_LAND, width)
        leads.append(Lead((start + 0.12, 0.0), _box((pad, 0), (_DIE_PAD, _DIE_PAD)), land))
    return Outline(_box((0, 0), size), _four_ways(leads), "GSDS", attach[0])


def _named(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    if (name := value.lower()) == "die":
        return _DIE
    if name not in _SIZES:
        raise InputError(f'unknown package "{value}". {suggestion(value, [*_SIZES, "die"])}')
    sizes = zip(("body", "lead_width", "common_lead_width"), _SIZES[name], strict=True)
    return {"name": name, "turned": name.startswith("sot")} | {k: f"{x} mm" for k, x in sizes}


Package = Annotated[PackageTable, BeforeValidator(_named)]
