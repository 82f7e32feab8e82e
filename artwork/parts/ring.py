"""A ring resonator between two gaps."""

import math
from dataclasses import replace
from typing import Any, Self

import numpy as np
import shapely
from shapely import Polygon

from artwork.core.cell import Cell, Net, entry_pin, exit_pin
from artwork.core.component import Primitive, SizingContext
from artwork.core.fields import Length, millimetres
from artwork.core.geometry import bar, drawable, joined, polygons
from artwork.core.part import Body, Dimension, Part, Site, etched_size
from artwork.core.pose import Pose
from artwork.core.process import Process
from artwork.parts.lands import roomy_gap
from artwork.parts.strips import strip_width
from synth import junctions
from synth.constants import EPSILON_0, REFERENCE_IMPEDANCE, Complexes, Floats
from synth.errors import UnmakeableError
from synth.lines.parallel import elastances
from synth.medium import Medium
from synth.network.nodal import Network
from synth.network.twoport import cascade, scattering, series, shunt, strip, transmission
from synth.records import record

_PEAK = 0.05  # |S21| at the first resonance, -26 dB: easy to see, and it hardly loads the ring
_WIDEST_PROBE = 0.5  # radians of the ring
_WIDEST_GAP = 0.8  # slab heights; with more, what leaks past the ring would hide its peak
_QUARTER_SIDES = 64  # of a drawn circle, which is then 0.003 % short
_HARMONICS = 4
_FRINGE = 0.3  # slab heights by which a probe acts longer than it is


@record
class RingBody(Body):
    """Each lead ends in a probe: an arc of strip that faces the ring across the gap."""

    radius: float  # of the centre line
    strip_width: float
    gap: float
    probe: float  # the length of the edge that faces the ring
    home: Medium

    @property
    def width(self) -> float:
        return self.strip_width

    @property
    def coupled(self) -> bool:
        return True

    @property
    def _centre(self) -> float:
        return self.radius + 2.5 * self.strip_width + self.gap

    def cell(self, site: Site) -> Cell:
        width, centre = self.strip_width, self._centre
        outer, face = self.radius + width / 2, self.radius + width / 2 + self.gap
        ring = joined(*polygons(self._circle(outer) - self._circle(outer - width)))
        # Its ends are cut parallel to the lead, so that the narrowest is the lead's own end.
        inside, outside = (self._circle(r) for r in (face, face + width))
        solid = shapely.union(outside & bar(0, centre, self.probe), bar(0, centre, width))
        probe = joined(*polygons(solid - inside))
        return Cell(
            (entry_pin(width), exit_pin(width, 2 * centre)),
            (
                (Net.ENTRY, probe),
                (Net.NOTHING, ring),
                (Net.EXIT, Pose(2 * centre, 0, 180).shape(probe)),
            ),
            rings=1,
            dimensions=(
                ("mean radius", (centre, self.radius), self.radius, 0.0),
                ("gap", (centre - outer - self.gap / 2, 0.0), self.gap, -1.0),
                ("probe", (centre - face - width / 2, 0.0), self.probe, 1.0),
            ),
        )

    def nport(self, site: Site, medium: Medium) -> Complexes:
        network, line = Network(medium), medium.line(self.strip_width)
        slower = math.sqrt(1 - junctions.crowding(self.strip_width, self.radius))
        half = transmission(line.z0 * slower, line.propagation * slower * math.pi * self.radius)
        probe, across, ring = self.capacitances(medium)[:, None] * medium.j_omega
        lead = strip(line, 2 * self.strip_width)
        coupling = scattering(cascade(lead, shunt(probe), series(1 / across), shunt(ring)))
        for pin, node in ("Aa", "Bb"):
            network.add(scattering(half), "ab")
            network.add(coupling, (pin, node))
        return network.solve("AB").s

    def etched(self, amount: float) -> Self:
        width, gap = etched_size(self.strip_width, amount), etched_size(self.gap, -amount)
        return replace(self, strip_width=width, gap=gap, probe=self.probe + amount)

    def dimensions(self, process: Process) -> dict[str, Dimension]:
        radius = self.radius
        return {"radius": Dimension(radius, 0.9 * radius, 1.1 * radius, radius / math.pi)}

    def frozen_keys(self, site: Site) -> dict[str, Any]:
        return {key: millimetres(size) for key, size in self._sizes.items()}

    def facts(self, site: Site, pose: Pose) -> dict[str, Any]:
        sizes = {f"{key}_mm": size for key, size in self._sizes.items()}
        return sizes | {"resonances_hz": [float(f"{f:.5g}") for f in self.resonances()]}

    def resonances(self) -> Floats:
        """The first few, in Hz: where the ring and its two probes hold whole wavelengths."""
        numbers = np.arange(1, _HARMONICS + 1)
        frequencies = numbers * self.home.frequency
        slower = math.sqrt(1 - junctions.crowding(self.strip_width, self.radius))
        added = self.capacitances(self.home)[1:].sum()
        for _ in range(8):
            line = Medium(self.home.substrate, frequencies).line(self.strip_width)
            length = 2 * math.pi * self.radius + 2 * added / line.capacitance
            frequencies = (
                frequencies * 2 * math.pi * numbers / (line.phase_constant * slower * length)
            )
        return np.asarray(frequencies)

    @property
    def _sizes(self) -> dict[str, float]:
        return {"radius": self.radius, "width": self.width, "gap": self.gap, "probe": self.probe}

    def _circle(self, radius: float) -> Polygon:
        return shapely.Point(self._centre, 0).buffer(radius, quad_segs=_QUARTER_SIDES)

    def capacitances(self, medium: Medium) -> Floats:
        """What the probe adds to its lead, what crosses the gap, and what the ring gains or loses.

        The probe and the ring are a short pair of coupled strips. Their fringe makes that longer.
        """
        slab, width = medium.substrate.lossless(), self.strip_width
        own, mutual = EPSILON_0 * np.linalg.inv(elastances(width, (self.gap,), slab))[0]
        alone = EPSILON_0 / elastances(width, (), slab).item()
        length = self.probe + _FRINGE * slab.height
        shielded = (own + mutual - alone) * length
        return np.array([alone * (length - width) + shielded, -mutual * length, shielded])


class Ring(Primitive):
    """A ring that resonates where it is a whole number of wavelengths round, with a gap on either
    side."""

    kind = "ring"

    radius: Length | None = None
    """The radius of its centre line. Default: it first resonates at the design frequency."""
    width: Length | None = None
    """The width of the ring and of its leads. Default: that of a 50 Ω line."""
    gap: Length | None = None
    """The gap between the ring and each lead. Default: one that hardly loads the ring."""
    probe: Length | None = None
    """The length over which each lead faces the ring. Default: what gives a peak near -26 dB."""

    def size(self, context: SizingContext) -> Part:
        medium, process = context.medium, context.process
        width = self.width or strip_width(REFERENCE_IMPEDANCE, context)
        line = medium.line(width)
        gap = self.gap or min(roomy_gap(process), max(2 * process.narrowest_gap, width / 4))
        radius = self.radius or 1 / line.phase_constant.item()
        if radius < 1.5 * width:
            raise UnmakeableError(
                f"a ring of radius {radius:.2f} mm has no room for a strip {width:.2f} mm wide. "
                'Use a narrower "width", a thinner substrate or a lower frequency.'
            )
        if self.probe and not width <= self.probe <= radius:
            raise UnmakeableError(
                f'its "probe" does not fit the ring. Give {width:.3f} to {radius:.3f} mm.'
            )
        body = RingBody(radius, width, gap, self.probe or width, medium)
        if not self.probe:
            body = replace(body, probe=_probe_for_peak(body))
        while (
            not self.gap and _too_tight(body) and body.gap < _WIDEST_GAP * medium.substrate.height
        ):
            body = replace(body, gap=round(1.15 * body.gap, 3))
        for _ in range(0 if self.radius else 2):
            ratio = body.resonances()[0] / medium.frequency.item()
            body = replace(body, radius=drawable(body.radius * ratio))
        return Part(self.name or context.new_name(self.kind), self.kind, body=body)


def _coupling_for_peak(body: RingBody) -> float:
    """In farads. With loose coupling the peak is 50 Ω·(ωC)² over half the ring's conductance,
    which is 2·α·π·r/Z0."""
    line, omega = body.home.line(body.width), abs(body.home.j_omega)
    conductance = 2 * line.propagation.real * math.pi * body.radius / line.z0
    return float((np.sqrt(_PEAK * conductance / (2 * REFERENCE_IMPEDANCE)) / omega).item())


def _too_tight(body: RingBody) -> bool:
    return bool(body.capacitances(body.home)[1] > 1.2 * _coupling_for_peak(body))


def _probe_for_peak(body: RingBody) -> float:
    wanted, medium = _coupling_for_peak(body), body.home
    fringe = _FRINGE * medium.substrate.height
    probe = (body.probe + fringe) * wanted / body.capacitances(medium)[1] - fringe
    longest = _WIDEST_PROBE * body.radius
    return round(min(probe, longest), 3) if min(probe, longest) > 1.5 * body.width else body.width
