"""A single-layer capacitor: it stands on a land, and a wire leaves its top."""

from dataclasses import KW_ONLY, replace
from typing import Any

from artwork.core.cell import Cell, Net, entry_pin
from artwork.core.component import SizingContext
from artwork.core.fields import millimetres
from artwork.core.geometry import bar, drawable
from artwork.core.part import Body, Site
from artwork.core.pose import Pose
from artwork.parts.endings import Via
from artwork.parts.lands import roomy_gap
from artwork.parts.strips import strip_width
from artwork.parts.wire import FOOT, WireBody
from synth.amplifier.gain import flip_ports, input_reflection
from synth.chips import ideal_impedance
from synth.constants import EPSILON_0, REFERENCE_IMPEDANCE, Complexes
from synth.errors import UnmakeableError
from synth.medium import Medium
from synth.network.twoport import scattering, series, shorted
from synth.records import record

_SIDES = (0.25, 0.38, 0.51, 0.64, 0.76, 0.89)  # mm: 10 to 35 mil, as they are sold
_THICKNESS, _HIGHEST_ER = 0.15, 4000.0  # of the usual ones, from which a side is chosen
_BORDER = 0.05  # mm of land around it, for its epoxy
_HEIGHT = 0.2  # mm, of the wire above the metal


@record
class SingleLayer(WireBody):
    _: KW_ONLY
    farads: float
    side: float

    @staticmethod
    def sized(
        farads: float, side: float | None, land: float | None, context: SizingContext
    ) -> "SingleLayer":
        per_area = EPSILON_0 * _HIGHEST_ER / _THICKNESS
        side = side or next((x for x in _SIDES if per_area * x**2 >= farads), _SIDES[-1])
        least = drawable(side + 2 * _BORDER)
        land = land or max(strip_width(REFERENCE_IMPEDANCE, context), least)
        if land < least:
            raise UnmakeableError(
                f'it overhangs its land. Give land_width = "{least:g} mm" or more, or leave it out.'
            )
        span = round(side / 2 + _BORDER + roomy_gap(context.process) + FOOT, 6)
        return SingleLayer(land, span, _HEIGHT, context.medium, farads=farads, side=side)

    @property
    def first_foot(self) -> float:
        return self.side / 2 + _BORDER

    @property
    def printed_value(self) -> float:
        return self.farads

    def cell(self, site: Site) -> Cell:
        cell = super().cell(site)
        wire = replace(cell.crossovers[0], capacitance=self.farads, stands_on=self.side)
        return replace(cell, crossovers=(wire,))

    def impedance(self, medium: Medium) -> Complexes:
        return super().impedance(medium) + ideal_impedance("capacitor", self.farads, medium)

    def ideal(self, site: Site, medium: Medium) -> Complexes:
        return scattering(series(ideal_impedance("capacitor", self.farads, medium)))

    def frozen_keys(self, site: Site) -> dict[str, Any]:
        return super().frozen_keys(site) | {"width": millimetres(self.side)}

    def facts(self, site: Site, pose: Pose) -> dict[str, Any]:
        return super().facts(site, pose) | {"shape": "single-layer", "value_f": self.farads}


@record
class ShuntSingleLayer(Body):
    """The capacitor stands on a grounded land, and its wire comes from a neck beside the line."""

    capacitor: SingleLayer
    ground: Via

    @property
    def width(self) -> float:
        return self.capacitor.width

    @property
    def printed_value(self) -> float:
        return self.capacitor.farads

    def cell(self, site: Site) -> Cell:
        own = self.capacitor.cell(self._site(site))
        own = own.placed(Pose(length := own.length, 0.0, 180.0))
        (_, under), (_, neck) = own.metal
        tail = self.ground.cell(Site(self.width)).placed(Pose(length))
        grounded = (bar(under.bounds[0], length, self.width), *(shape for _, shape in tail.metal))
        metal = ((Net.ENTRY, neck), *((Net.EXIT, shape) for shape in grounded))
        return replace(own, pins=(entry_pin(self.width),), metal=metal).carrying(tail)

    def nport(self, site: Site, medium: Medium) -> Complexes:
        through = flip_ports(self.capacitor.nport(self._site(site), medium))
        end = self.ground.nport(Site(self.width, to_edge=site.to_edge), medium)
        return input_reflection(through, end[..., 0, 0])[..., None, None]

    def ideal(self, site: Site, medium: Medium) -> Complexes:
        return shorted(series(ideal_impedance("capacitor", self.capacitor.farads, medium)))

    def frozen_keys(self, site: Site) -> dict[str, Any]:
        return self.capacitor.frozen_keys(site)

    def facts(self, site: Site, pose: Pose) -> dict[str, Any]:
        return self.capacitor.facts(site, pose)

    def _site(self, site: Site) -> Site:
        """Of the capacitor, seen from its ground, whose hole stays clear of the epoxy."""
        to_hole = -self.ground.cell(Site(self.width)).bounds[0]
        return Site(self.width, self.width, covered_before=to_hole, covered_after=site.before / 2)
