"""A candidate as a row of parts with dimensions: what the quick model and the plate both show."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, cast

from artwork.amplifier.search.catalogue import Catalogue, Stock
from artwork.amplifier.search.topology import BRANCHES, Candidate, Kind, Slot
from artwork.core.component import Primitive
from artwork.parts import Feed, Line, Stub
from artwork.place.spacing import AMPLE_FEED, BORDER

STRIPS = (Kind.LINE, *BRANCHES)
# The most that each kind of strip may have beyond its least length, in radians of a 50 Ω line.
LONGEST = {Kind.LINE: 3.0, Kind.STUB: 1.6, Kind.BIAS: 2.2, Kind.DAMPER: 1.8}
# The mm that each keeps clear of the strips that it meets. A branch's chips need room to solder.
_SHORTEST = {Kind.LINE: 0.3, Kind.STUB: 0.3, Kind.BIAS: 1.2, Kind.DAMPER: 0.6}
_BESIDE_A_BRANCH = 5.0  # mm of a plate's height that a common lead and a branch's chips take
_SLIGHT = 0.06  # radians of line, times the log of its width over that of 50 Ω


class Row:
    """The parts of a candidate. `widths` and `least` hold for the stock values that are nearest."""

    def __init__(
        self, catalogue: Catalogue, candidate: Candidate, feeds: Sequence[float] = ()
    ) -> None:
        """`feeds` are the lengths of the two feeds, once they are known from a layout."""
        self.room = candidate.room
        self.catalogue, self._feeds, self.slots = catalogue, feeds, list[Slot]()
        for slot in candidate.slots:
            on_ridge = slot.kind is Kind.TRANSISTOR and not catalogue.spec.table.on_plate
            self.slots += [Slot(Kind.LANDING), slot, Slot(Kind.LANDING)] if on_ridge else [slot]
        self.slots[0] = self.slots[-1] = Slot(Kind.FEED)
        self.sides = _sides(self.slots)

    def candidate(self, slots: list[Slot]) -> Candidate:
        """The candidate that has these slots in place of the row's."""
        end = Slot(Kind.LINE, width=self.catalogue.usual_width())
        inner = (slot for slot in slots[1:-1] if slot.kind is not Kind.LANDING)
        return Candidate.of([end, *inner, end], self.room)

    def width_stock(self, index: int) -> Stock | None:
        kind = self.slots[index].kind
        return self.catalogue.widths(kind, self.sides[index]) if kind in STRIPS else None

    def value_stock(self, index: int) -> Stock | None:
        slot = self.slots[index]
        has_none = slot.kind in (Kind.LINE, Kind.STUB, Kind.FEED, Kind.LANDING)
        return None if has_none else self.catalogue.values(slot, self.sides[index])

    @cached_property
    def widths(self) -> list[float]:
        return list(map(self._width, range(len(self.slots))))

    @cached_property
    def least(self) -> list[float]:
        """The length in mm of each strip when its slot's length is zero."""
        least = list(map(self._least, range(len(self.slots))))
        least[0], least[-1] = self._feeds or (self._feed(least, 1), self._feed(least, -1))
        return least

    @property
    def transistors(self) -> list[int]:
        return [index for index, slot in enumerate(self.slots) if slot.kind is Kind.TRANSISTOR]

    @property
    def trunk(self) -> list[int]:
        return [index for index, slot in enumerate(self.slots) if slot.kind not in BRANCHES]

    def along(self, index: int, least: Sequence[float] = ()) -> float:
        """The mm that a part of the trunk takes along the row."""
        slot = self.slots[index]
        if slot.kind is Kind.TRANSISTOR and not self.catalogue.spec.table.on_plate:
            return 0.0
        if self.value_stock(index):
            return self.catalogue.extent(slot, self.sides[index])
        return (least or self.least)[index] + slot.length * self.span(index)

    def _feed(self, least: Sequence[float], way: int) -> float:
        """The length of a feed that keeps the DC networks on the plate. They run outwards, beside
        the row. `way` is 1 for the input's feed, and -1 for the output's."""
        needed, passed = AMPLE_FEED, 0.0
        for index in range(1, len(self.slots) - 1)[::way]:
            slot = self.slots[index]
            if slot.kind is Kind.TRANSISTOR:
                break
            if slot.kind is Kind.BIAS:
                needed = max(
                    needed, self.catalogue.extent(slot, self.sides[index]) + BORDER - passed
                )
            elif slot.kind in BRANCHES:
                needed = max(needed, AMPLE_FEED + self.widths[index] / 2 - passed)
            else:
                passed += self.along(index, least)
        return needed

    def span(self, index: int) -> float:
        """The mm by which a strip grows as its slot's length goes from 0 to 1."""
        return LONGEST.get(self.slots[index].kind, 0.0) * self.catalogue.radian

    def snapped(self, key: str) -> Candidate:
        """The candidate with each "width", or each "value", at the nearest one in stock."""
        slots, stock_of = list(self.slots), getattr(self, f"{key}_stock")
        for index, slot in enumerate(slots):
            if stock := stock_of(index):
                share = self._tidy_width(index) if key == "width" else slot.value
                slots[index] = replace(slot, **{key: stock.snapped(share)})
        return self.candidate(slots)

    def _tidy_width(self, index: int) -> float:
        """A strip's width, or that of 50 Ω if it is too short for the difference to matter."""
        slot, catalogue = self.slots[index], self.catalogue
        effect = abs(math.log(self.widths[index] / catalogue.width)) * self.length(index)
        if slot.kind in (Kind.LINE, Kind.STUB) and effect < _SLIGHT * catalogue.radian:
            return catalogue.usual_width(slot.kind, self.sides[index])
        return slot.width

    def length(self, index: int) -> float:
        return round(self.least[index] + self.slots[index].length * self.span(index), 2)

    def value(self, index: int) -> Any:
        """The entry of its stock that a slot is nearest to."""
        values = self.value_stock(index)
        return values and values.nearest(self.slots[index].value)

    def parts(self) -> list[Primitive]:
        """One for each slot. That of a transistor on a ridge stands for nothing."""
        return list(map(self._part, range(len(self.slots))))

    def _part(self, index: int) -> Primitive:
        kind = self.slots[index].kind
        strip = {"width": self.widths[index], "length": self.length(index)}
        if kind is Kind.LANDING or (
            self.slots[index - 1].kind is Kind.LANDING and kind is Kind.TRANSISTOR
        ):
            return self.catalogue.landing
        if kind is Kind.BIAS:
            stage = self.sides[index] // 2
            ends = (self.value(i) for i, slot in enumerate(self.slots) if slot.kind is Kind.BIAS)
            first, second = (end.ohms for end in ends if end.side // 2 == stage)
            return self.catalogue.bias(self.value(index), (first, second), **strip)
        if chosen := cast(Primitive | None, self.value(index)):
            return chosen.model_copy(update=strip) if kind in BRANCHES else chosen
        return Feed() if kind is Kind.FEED else (Line, Stub)[kind is Kind.STUB](**strip)

    def _width(self, index: int) -> float:
        slot = self.slots[index]
        if widths := self.width_stock(index):
            return float(widths.nearest(slot.width))
        if slot.kind is Kind.FEED:
            return self.catalogue.width
        if Kind.LANDING in (slot.kind, self.slots[index - 1].kind):
            return float(self.catalogue.landing.width or 0)
        return self.catalogue.pin_width(slot, self.sides[index])

    @cached_property
    def _to_far_edge(self) -> float:
        """With no holes, the transistors hold the row at one edge of a plate of a given size, and
        a grounded branch has to reach the other."""
        table, process = self.catalogue.spec.table, self.catalogue.context.process
        if not (table.on_plate and table.size and process.ground == "edge"):
            return 0.0
        return table.size[1] - _BESIDE_A_BRANCH

    def _least(self, index: int) -> float:
        kind, beside = self.slots[index].kind, (index - 1, index + 1)
        if kind in BRANCHES:
            least = self.room * _SHORTEST[kind] + max(self.widths[i] for i in beside) / 2
            return least if kind is Kind.STUB else max(least, self._to_far_edge)
        if kind is Kind.LINE:
            return self.room * _SHORTEST[kind] + sum(
                self.widths[i] / 2 for i in beside if self.slots[i].kind in BRANCHES
            )
        if kind is Kind.LANDING:
            return self.catalogue.landing_length
        return 0.0


def _sides(slots: list[Slot]) -> list[int]:
    """For each slot, the port of a transistor that it has a DC path to, or lies nearest to."""
    sides, side = [], 0
    for slot in slots:
        side += slot.kind is Kind.BLOCK and side % 2 and side < _last_side(slots)
        sides.append(side)
        side += slot.kind is Kind.TRANSISTOR
    return sides


def _last_side(slots: list[Slot]) -> int:
    return 2 * sum(slot.kind is Kind.TRANSISTOR for slot in slots) - 1
