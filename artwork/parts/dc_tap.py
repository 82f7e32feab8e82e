"""The way from a bypass to its DC pad: a lead, and any resistors and capacitors beyond that."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import shapely

from artwork.core.cell import Cell, Net, entry_pin
from artwork.core.component import Primitive, written_entry
from artwork.core.fields import millimetres
from artwork.core.geometry import GRID, bar, polygons
from artwork.core.part import Body, Part, Site
from artwork.core.pose import Pose
from artwork.core.process import Process
from artwork.parts.lands import roomy_gap
from synth.constants import Complexes
from synth.junctions import discontinuities
from synth.medium import Medium
from synth.network.conversions import from_s, impedance
from synth.network.twoport import cascade, input_admittance, shunt, strip
from synth.records import record

DC_PAD = 1.0  # the side of a square that takes a bond or a soldered wire
DC_LEAD_WIDTH, _DC_LEAD_LENGTH = 0.2, 0.4
_TRACK = 0.62  # the width of the strip between a network's parts: that of an 0402's land
_APART = 0.4  # mm between them, so that their solder stays apart


@record
class _Element:
    """One part of a network, `start` mm along its track."""

    name: str
    body: Body
    in_shunt: bool
    start: float

    @property
    def site(self) -> Site:
        return Site(_TRACK, 0.0 if self.in_shunt else _TRACK)

    @cached_property
    def cell(self) -> Cell:
        cell = self.body.cell(self.site).placed(Pose(self.start, 0.0, -90.0 * self.in_shunt))
        films = tuple(replace(film, name=self.name) for film in cell.films)
        named = tuple((f"{self.name} {what}", *rest) for what, *rest in cell.dimensions)
        return replace(cell, films=films, dimensions=named)  # type: ignore[arg-type]

    @property
    def end(self) -> float:
        """Where the track goes on."""
        return self.start if self.in_shunt else self.cell.length


@record
class DcTap:
    """A lead from the origin along y to a pad. A network runs on from that pad to a second one,
    with its grounds towards x, as the bypass has its own."""

    process: Process
    width: float = DC_LEAD_WIDTH  # of the lead
    network: tuple[tuple[Primitive, Part], ...] = ()  # as asked and as sized, from the bypass on

    def cell(self, clear_of: float) -> Cell:
        """Its shape, with the first pad beyond `clear_of`."""
        half = max(self.width, self.process.min_width) / 2
        near = clear_of + max(_DC_LEAD_LENGTH, roomy_gap(self.process))
        centre = (0.0, near + DC_PAD / 2)
        lead = shapely.box(-half, 0, half, centre[1])
        pad = shapely.box(-DC_PAD / 2, near, DC_PAD / 2, near + DC_PAD)
        own = Cell((entry_pin(self.width),), ((Net.ENTRY, lead), (Net.ENTRY, pad)))
        if not self.network:
            return replace(own, dc_pad=centre)
        beyond = self._network_cell.placed(Pose(0.0, near + DC_PAD, 90.0))
        return replace(own, metal=own.metal + beyond.metal, tap=centre).carrying(beyond)

    def load(self, medium: Medium, to_edge: tuple[float, ...], further: float = 0.0) -> Complexes:
        """The chain matrix of its admittance in shunt, with nothing on the DC pad. Its lead is
        `further` mm longer than usual."""
        rim, pad = discontinuities.open_end(medium, DC_PAD), strip(medium.line(DC_PAD), DC_PAD)
        chain = [strip(medium.line(self.width), _DC_LEAD_LENGTH + further), rim, pad]
        track, at, runs = medium.line(_TRACK), 0.0, iter(to_edge)
        for element in self._elements:
            chain.append(strip(track, element.start - at))
            if element.in_shunt:
                run = next(runs, None)
                site = replace(element.site, to_edge=() if run is None else (run,))
                chain.append(shunt(1 / impedance(element.body.nport(site, medium)[:, 0, 0])))
            else:
                chain.append(from_s(element.body.nport(element.site, medium), "abcd"))
            at = element.end
        if self.network:
            chain += [strip(track, self._last_pad - at), pad]
        return shunt(input_admittance(cascade(*chain, rim)))

    def frozen_keys(self) -> dict[str, Any]:
        keys: dict[str, Any] = {}
        if self.width != DC_LEAD_WIDTH:
            keys["dc_lead_width"] = millimetres(self.width)
        if self.network:
            keys["network"] = [
                written_entry(asked) | {"name": each.name} | each.body.frozen_keys(each.site)
                for (asked, _), each in zip(self.network, self._elements, strict=True)
            ]
        return keys

    @cached_property
    def _elements(self) -> list[_Element]:
        elements, reached = list[_Element](), 0.0
        for _, part in self.network:
            assert part.body
            element = _Element(part.name, part.body, part.branch, 0.0)
            start = round(reached + self._gap(part.branch) - element.cell.bounds[0], 6)
            elements.append(replace(element, start=start))
            reached = elements[-1].cell.bounds[2]
        return elements

    def _gap(self, before_a_via: bool) -> float:
        process = self.process
        between_holes = process.min_via_spacing - 2 * process.via_ring + 0.01
        return max(_APART, roomy_gap(process), between_holes * before_a_via)

    @property
    def _last_pad(self) -> float:
        return round(self._elements[-1].cell.bounds[2] + self._gap(False), 6)

    @cached_property
    def _network_cell(self) -> Cell:
        """The network along x, from the far side of the first pad."""
        cells, start = [each.cell for each in self._elements], self._last_pad
        shapes = [shape for cell in cells for _, shape in cell.metal]
        at, width = 0.0, max(_TRACK, self.width)
        for element in (each for each in self._elements if not each.in_shunt):
            shapes.append(bar(at - 10 * GRID, element.start + 10 * GRID, width))
            at = element.end
        shapes += [bar(at - 10 * GRID, start + DC_PAD, width), bar(start, start + DC_PAD, DC_PAD)]
        whole = Cell((entry_pin(width),), dc_pad=(start + DC_PAD / 2, 0.0)).carrying(*cells)
        grounds = whole.grounds
        grounded = shapely.MultiPoint([*whole.vias, *(g.pose.point((GRID, 0)) for g in grounds)])

        def net(conductor: shapely.Polygon) -> Net:
            if conductor.intersects(shapely.Point(0, 0)):
                return Net.ENTRY
            return Net.GROUND if conductor.intersects(grounded) else Net.ISLAND

        united = shapely.set_precision(shapely.union_all(shapes, grid_size=GRID / 10), 0)
        metal = tuple((net(conductor), conductor) for conductor in polygons(united))
        return replace(whole, metal=metal)
