"""A device on its lands, with a strip from each common pin to ground."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import shapely

from artwork.core.cell import Cell, Crossover, Net, Pin
from artwork.core.device import MountedDevice
from artwork.core.fields import millimetres
from artwork.core.geometry import GRID, Point, bar, drawable, polygons
from artwork.core.part import Body, Dimension, Site
from artwork.core.pose import Pose
from artwork.core.process import Process
from artwork.core.strap import COMMON_RUN
from artwork.parts.packaged import model
from artwork.parts.packaged.lands import Lands, Spoke, hull
from artwork.parts.vendor import frozen_data
from synth.amplifier.data import DeviceData
from synth.constants import Complexes
from synth.medium import Medium
from synth.network.conversions import impedance
from synth.network.nodal import Network, Solution
from synth.network.twoport import scattering, series
from synth.records import record

LONGEST_COMMON_LEAD = 20.0  # mm
_REACH = 4.0  # mm by which tuning may lengthen it
_BESIDE_LINE = 0.3  # mm from a line's edge to a one-port's body and lands
_NARROWING = (0.3, 0.7)  # mm beyond its least length, between which its strip grows narrow
_LEAST_NECK = 0.15  # mm; a shorter one between a land and its via would be a notch, and is filled


@record
class DeviceBody(Body):
    device: MountedDevice  # about its own centre, and turned as it lies in the cell
    lands: Lands
    home: Medium  # at the design frequency
    ground: Body  # in which each common lead ends
    common_lead_length: float  # from each common foot to its ground
    shortest_common_lead: float
    narrow_width: float  # of a long common lead
    wire: float | None = None  # the diameter of a die's bond wires
    asked_inductance: float | None = None

    @property
    def width(self) -> float:
        return self.lands.signals[0].width

    @property
    def handed(self) -> bool:
        return True

    @property
    def data(self) -> DeviceData:
        return self.device.data

    @cached_property
    def commons(self) -> list[Spoke]:
        """A long strip is narrow. A wide one's capacitance would resonate with its inductance
        where the transistor still has gain, and no network could then keep it stable."""
        length, spokes = self.common_lead_length, []
        for spoke in self.lands.commons:
            widths = (spoke.width, min(self.narrow_width, spoke.width))
            width = np.interp(length - self.shortest_common_lead, _NARROWING, widths)
            spokes.append(replace(spoke, length=length, width=drawable(float(width))))
        return spokes

    @cached_property
    def grounds(self) -> list[Cell]:
        """The end of each common lead, about the package's centre."""
        return [
            self.ground.cell(Site(s.width)).placed(Pose.at(s.end, s.heading)) for s in self.commons
        ]

    @cached_property
    def ground_metal(self) -> list[shapely.Polygon]:
        shapes = [spoke.metal for spoke in self.commons]
        for spoke, cell in zip(self.commons, self.grounds, strict=True):
            for _, pad in cell.metal:
                front = spoke.flared & spoke.pose.shape(bar(0, spoke.length, 100))
                near = pad.distance(spoke.flared) < _LEAST_NECK
                shapes.append(hull(pad, *polygons(front)) if near else pad)
        shapes += self.lands.beneath
        return polygons(shapely.set_precision(shapely.union_all(shapes, grid_size=GRID / 1000), 0))

    def cell(self, site: Site) -> Cell:
        signals = self._signals(site)
        names = ["input", "output"] if len(signals) < 3 else [s.foot.label for s in signals]
        # In a chain each is two pieces, as the placer keeps branches off the box round each.
        metal = [
            (Net.EXIT if number else Net.ENTRY, shape)
            for number, spoke in enumerate(signals)
            for shape in ((spoke.flared, spoke.strip) if len(signals) < 3 else (spoke.metal,))
        ]
        metal += [(Net.GROUND, shape) for shape in self.ground_metal]
        metal += [(Net.NOTHING, shape) for shape in self.lands.unused]
        pins = zip(names, signals, strict=False)
        cell = Cell(
            tuple(Pin(name, Pose.at(s.end, s.heading), s.width) for name, s in pins),
            tuple(metal),
            vias=tuple(via for cell in self.grounds for via in cell.vias),
            grounds=tuple(land for cell in self.grounds for land in cell.grounds),
            devices=(self.device,),
            dimensions=tuple(self._measures(signals)),
            crossovers=tuple(
                Crossover(
                    "wire",
                    f.wire_ends,
                    self.wire,
                    model.WIRE_HEIGHT,
                    from_die=True,
                )
                for f in self.device.feet
                if self.wire and f.role != "open"
            ),
        )
        x, y = signals[0].end
        return cell.placed(Pose(-x, -y))

    def nport(self, site: Site, medium: Medium) -> Complexes:
        return self._solved(site, medium).s

    def noise(self, site: Site, medium: Medium) -> Complexes:
        return self._solved(site, medium).noise

    def common_lead_inductance(self, medium: Medium, to_edge: tuple[float, ...] = ()) -> float:
        """From the device's common pin to ground, at the medium's first frequency."""
        network = self._lands([], medium, to_edge)
        for foot in self.device.common_feet:
            wire = scattering(series(medium.j_omega * foot.inductance))
            network.add(wire, ["common", model.foot_node(foot)])
        z = impedance(network.solve(["common"]).s[0, 0, 0])
        return float((z / medium.j_omega[0]).real)

    def with_length(self, length: float) -> Self:
        return replace(self, common_lead_length=drawable(length))

    def with_inductance(self, henries: float, medium: Medium) -> Self:
        """The body whose common lead comes nearest to this inductance."""
        low, high = self.shortest_common_lead, LONGEST_COMMON_LEAD
        # Past a quarter wave the lead is no longer an inductance.
        high = max(low, min(high, float(medium.line(self.narrow_width).length(60)[0])))
        for _ in range(14):
            middle = (low + high) / 2
            short = self.with_length(middle).common_lead_inductance(medium) < henries
            low, high = (middle, high) if short else (low, middle)
        return replace(self.with_length(low), asked_inductance=henries)

    def dimensions(self, process: Process) -> dict[str, Dimension]:
        if self.asked_inductance or not self.commons:
            return {}
        low = self.shortest_common_lead
        return {"common_lead_length": Dimension(self.common_lead_length, low, low + _REACH, 2.0)}

    def resized(self, values: Mapping[str, float]) -> Self:
        return self.with_length(max(values["common_lead_length"], self.shortest_common_lead))

    def facts(self, site: Site, pose: Pose) -> dict[str, Any]:
        if not self.commons:
            return {}
        drawn = self.common_lead_inductance(self.home, site.to_edge)
        return {
            "common_lead_length_mm": self.common_lead_length,
            "common_lead_inductance_h": float(f"{drawn:.3g}"),
            "asked_common_lead_inductance_h": self.asked_inductance,
        }

    def frozen_keys(self, site: Site) -> dict[str, Any]:
        length = millimetres(self.common_lead_length) if self.commons else None
        return {"common_lead_length": length, **frozen_data(self.data)}

    def warnings(self, medium: Medium) -> list[str]:
        return [f"{self.data.file}: {doubt}" for doubt in self.data.doubts]

    def _measures(self, signals: list[Spoke]) -> Iterator[tuple[str, Point, float, float]]:
        for spoke in (*signals, *self.commons):
            at = spoke.heading.move(spoke.end, -0.05)
            yield f"strip of pin {spoke.foot.number}", at, spoke.width, 1.0
        for spoke, end in zip(self.commons, self.grounds, strict=True):
            if end.vias:
                at = spoke.heading.move(spoke.foot.at, spoke.length / 2)
                yield f"foot {spoke.foot.number} to its via", at, spoke.length, 0.0
        for tie in self.lands.ties:
            yield "strip under it", (tie.axis.centroid.x, tie.axis.centroid.y), tie.width, 1.0

    def _signals(self, site: Site) -> list[Spoke]:
        """With the first and the last strip long enough to keep a branch off the lands."""
        spokes = list(self.lands.signals)
        wide = [*self.ground_metal, *(lead.land for lead in self.lands.outline.leads)]
        whole = hull(*wide, self.device.outline)
        ends = {len(spokes) - 1: site.clear_after, 0: site.clear_before}
        if len(spokes) == 1:  # a branch, which starts on the centre of its line
            ends[0] = site.before / 2 + _BESIDE_LINE
        for number, clear in ends.items():
            reach = spokes[number].pose.inverse().shape(whole).bounds[2]
            length = max(spokes[number].length, drawable(reach + clear))
            spokes[number] = replace(spokes[number], length=length)
        return spokes

    def _lands(self, signals: list[Spoke], medium: Medium, to_edge: tuple[float, ...]) -> Network:
        network = model.land_network([*signals, *self.commons], self.lands, medium)
        to_edge = to_edge or (COMMON_RUN,) * len(self.commons)
        ends = []
        for n, spoke in enumerate(self.commons):
            # A flare hides the step onto a strap's land. That from a die's land is too short.
            flared = spoke.length < spoke.extent[1] + _LEAST_NECK and not self.wire
            site = Site(spoke.width, spoke.width * flared, to_edge=to_edge[n : n + 1])
            ends.append(self.ground.nport(site, medium))
        if ends:
            vias = [via for cell in self.grounds for via in cell.vias]
            network.add(model.grounds(ends, vias, medium), list(map(model.end_node, self.commons)))
        return network

    def _solved(self, site: Site, medium: Medium) -> Solution:
        def solve() -> tuple[Solution, Body]:
            network = self._lands(signals := self._signals(site), medium, site.to_edge)
            inner, (feet, reference) = (
                model.between_feet(self.device, medium),
                model.terminals(self.device),
            )
            common = reference and model.foot_node(reference)
            network.add(inner.s, list(map(model.foot_node, feet)), inner.noise, common=common)
            return network.solve(list(map(model.end_node, signals))), self

        return medium.kept(("device", id(self), site), solve)[0]
