"""A printed part in series with the chain, or from it to ground."""

from dataclasses import replace
from typing import Any

import numpy as np

from artwork.core.cell import Cell, Net, entry_pin, exit_pin
from artwork.core.fields import millimetres
from artwork.core.geometry import GRID, Point, bar
from artwork.core.part import Body, Site
from artwork.core.pose import Pose
from artwork.parts.printed import drawing
from artwork.parts.printed.body import Printed
from synth import junctions
from synth.constants import Complexes
from synth.lumped.inductor import Inductor
from synth.lumped.loops import Loop
from synth.medium import Medium
from synth.network.conversions import impedance
from synth.network.twoport import cascade, scattering, series, shorted, strip
from synth.records import record


@record
class Series(Printed):
    """A printed part in series. Next to a branch, a land of 50 Ω line keeps it clear."""

    connection = "series"

    @property
    def width(self) -> float:
        return self.shape.terminal_width

    @property
    def width_at_branch(self) -> float:
        return self.line_width

    @property
    def one_sided(self) -> bool:
        return isinstance(self.shape, Loop)

    def cell(self, site: Site) -> Cell:
        before, after = site.clear_before, site.clear_after
        own = drawing.cell(self.shape).placed(Pose(before))
        end, last = before + self.shape.reach, Net.ENTRY if own.through else Net.EXIT
        lands = [(Net.ENTRY, bar(0, before, self.line_width))] if before else []
        lands += [(last, bar(end, end + after, self.line_width))] if after else []
        # The stand-off is rounded, which could leave a slit between a wide terminal and the strip
        # that it is meant to touch.
        slits = (before - site.covered_before, after - site.covered_after)
        for net, start, slit in zip(
            (Net.ENTRY, last), (before - slits[0], end), slits, strict=True
        ):
            if GRID / 10 < slit < 10 * GRID and self.width > self.line_width:
                lands.append((net, bar(start, start + slit, self.width)))
        first, second = (self.line_width if land else self.width for land in (before, after))
        pins = (entry_pin(first), exit_pin(second, end + after))
        return replace(own, pins=pins, metal=(*own.metal, *lands))

    def nport(self, site: Site, medium: Medium) -> Complexes:
        chain, land = self._chain(medium), medium.line(self.line_width)
        if site.clear_before:
            step = junctions.through_step(medium, self.line_width, self.width)
            chain = cascade(strip(land, site.clear_before), step, chain)
        if site.clear_after:
            step = junctions.through_step(medium, self.width, self.line_width)
            chain = cascade(chain, step, strip(land, site.clear_after))
        return scattering(chain)

    def ideal(self, site: Site, medium: Medium) -> Complexes:
        return scattering(self._ideal(medium))

    def frozen_keys(self, site: Site) -> dict[str, Any]:
        return super().frozen_keys(site) | {"land_width": millimetres(self.line_width)}

    def seen(self, medium: Medium) -> Complexes:
        return self._chain(medium, joined=False)[:, 0, 1]

    def grounded(self, medium: Medium) -> Complexes:
        return impedance(shorted(self._chain(medium, joined=False))[:, 0, 0])

    def _current_path(self, inductor: Inductor, site: Site) -> list[Point]:
        return [(x + site.clear_before, y) for x, y in inductor.centre_line]


@record
class Shunt(Printed):
    """A printed part in shunt. It starts at the edge of the line, and ends in a via or a bypass."""

    connection = "shunt"

    ending: Body

    @property
    def width(self) -> float:
        return self.shape.terminal_width

    def cell(self, site: Site) -> Cell:
        edge = site.before / 2
        own, end = drawing.cell(self.shape).placed(Pose(edge)), edge + self.shape.reach
        tail = self.ending.cell(Site(self.width)).placed(Pose(end + self._to_ending))
        last = Net.ENTRY if own.through else Net.EXIT
        metal = (
            (Net.ENTRY, bar(0, edge, self.width + 4 * GRID)),  # a curved strip must leave no ledge
            *own.metal,
            *([(last, bar(end, end + self._to_ending, self.width))] if self._to_ending else []),
            *((last if net is Net.ENTRY else net, shape) for net, shape in tail.metal),
        )
        return replace(own, pins=(entry_pin(self.width),), through=(), metal=metal).carrying(tail)

    def nport(self, site: Site, medium: Medium) -> Complexes:
        return shorted(self._to_ground(site, medium))

    def ideal(self, site: Site, medium: Medium) -> Complexes:
        return shorted(self._ideal(medium))

    def seen(self, medium: Medium) -> Complexes:
        """The impedance in Ω that the centre of a 50 Ω line sees, with the tee and the ending."""
        *_, arm = junctions.tee(medium, self.line_width, self.line_width, self.width)
        whole = cascade(arm, self._to_ground(Site(self.line_width), medium))
        return np.asarray(whole[:, 0, 1] / whole[:, 1, 1])

    def grounded(self, medium: Medium) -> Complexes:
        # A bypass is an open circuit at low frequencies, and no part of the coil's resonance.
        if self.ending.cell(Site(self.width)).mounted:
            return impedance(shorted(self._chain(medium))[:, 0, 0])
        return self.seen(medium)

    def frozen_keys(self, site: Site) -> dict[str, Any]:
        return super().frozen_keys(site) | self.ending.frozen_keys(Site(self.width))

    def current_path(self, site: Site) -> list[Point]:
        return self._current_path(self.shape, site) if isinstance(self.shape, Inductor) else []

    @property
    def _to_ending(self) -> float:
        return -self.ending.cell(Site(self.width)).bounds[0]

    def _to_ground(self, site: Site, medium: Medium) -> Complexes:
        line = medium.line(self.width)
        end = self.ending.nport(Site(self.width, to_edge=site.to_edge), medium)
        return cascade(
            strip(line, site.before / 2),
            self._chain(medium),
            strip(line, self._to_ending),
            series(impedance(end[:, 0, 0])),
        )

    def _current_path(self, inductor: Inductor, site: Site) -> list[Point]:
        path = [(x + site.before / 2, y) for x, y in inductor.centre_line]
        return [*path, (path[-1][0] + self._to_ending, 0.0)]
