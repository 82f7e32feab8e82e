"""Findings: a broken rule, and the part that it is attributed to."""

from functools import cached_property

import shapely
from shapely.geometry.base import BaseGeometry

from artwork.core.geometry import Layer, Point
from artwork.mask.metal import Drawing
from synth.records import public_record, record


@public_record
class Finding:
    plate: str
    part: str
    key: str  # of the part, in the design file
    rule: str
    at: Point | None  # none for a missed goal
    problem: str
    remedy: str
    measured: float | None = None  # mm
    limit: float | None = None
    advisory: bool = False  # it is reported as a warning, and stops nothing
    elsewhere: tuple[Point, ...] = ()  # in imported artwork, the other breaches of its rule

    @property
    def name(self) -> str:
        """The name by which a waiver refers to this finding: plate:part:rule."""
        return f"{self.plate}:{self.part}:{self.rule}"

    def __str__(self) -> str:
        place = f", at ({self.at[0]:.3f}, {self.at[1]:.3f}) mm" if self.at else ""
        return f"{self.key}: {self.problem} [{self.name}{place}]\n  {self.remedy}"


@record
class Owner:
    name: str
    key: str
    shape: BaseGeometry
    index: int | None = None  # in the chain


class Inspection:
    """A plate's drawing while it is checked, with the means to find the part at any point."""

    def __init__(self, drawing: Drawing) -> None:
        self.drawing = drawing
        self.layout = drawing.layout
        self.circuit = drawing.layout.circuit
        self.process = self.circuit.process
        self.finished = drawing.layers[Layer.FINISHED]
        self.mask = drawing.layers[Layer.MASK]

    def owner(self, at: Point) -> Owner:
        owners, tree = self._owners
        if len(owners) == 1:
            return owners[0]
        return owners[int(tree.query_nearest(shapely.Point(at)).min())]

    def finding(
        self,
        rule: str,
        at: Point,
        problem: str,
        remedy: str,
        measured: float | None = None,
        limit: float | None = None,
    ) -> Finding:
        owner, at = self.owner(at), (round(float(at[0]), 6), round(float(at[1]), 6))
        if measured is not None and limit is not None:
            measured = round(float(measured), 7) + 0.0
            # Enough digits to tell the two apart.
            digits = next((n for n in (3, 4, 5) if f"{measured:.{n}f}" != f"{limit:.{n}f}"), 6)
            problem = problem.format(f"{measured:.{digits}f} mm", f"{limit:.{digits}f} mm")
        return Finding(
            self.layout.name, owner.name, owner.key, rule, at, problem, remedy, measured, limit
        )

    @cached_property
    def _owners(self) -> tuple[list[Owner], shapely.STRtree]:
        owners = []
        for index, placed in enumerate(self.layout.parts):
            # A gap has no metal, and owns the space that it takes.
            shapes = self.drawing.by_part[index] or [shapely.box(*box) for box in placed.boxes]
            shape = shapely.union_all(shapes)
            owners.append(Owner(placed.part.name, self.circuit.key(index), shape, index))
        for extra in self.circuit.extra:
            owners.append(Owner(extra.name, extra.key, extra.shape))
        return owners, shapely.STRtree([owner.shape for owner in owners])
