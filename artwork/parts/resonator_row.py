"""A row of parallel resonators between two leads: what hairpin and interdigital filters share.

The row is symmetric, so its sizes are listed from either end to the middle. The leads are tapped
onto the end resonators, or each runs on as a strip beside one.
"""

import math
from abc import abstractmethod
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import Any, Literal, Self

import numpy as np
import shapely
from shapely import Polygon

from artwork.core.cell import Cell, Net, entry_pin, exit_pin
from artwork.core.fields import millimetres
from artwork.core.geometry import joined
from artwork.core.part import Body, Dimension, Site, etched_size
from artwork.core.pose import Pose
from artwork.core.process import Process
from artwork.parts.lands import roomy_gap, via_pad_side
from synth import junctions
from synth.constants import REFERENCE_IMPEDANCE, Complexes
from synth.junctions import discontinuities
from synth.lines.parallel import parallel_strips
from synth.medium import Medium
from synth.network.nodal import Network
from synth.network.twoport import cascade, left_open, reverse, scattering, series, shorted, strip
from synth.records import record

_PASSES = 0.1  # |S21| over which a band counts as a pass band: -20 dB
_SEARCH = np.arange(1, 4, 0.004)  # of the design frequency, for the first spurious band


@record
class End:
    """An end of an arm. Two neighbours that end in a "bend" are joined by it."""

    kind: Literal["open", "via", "bend", "lead"]
    y: float  # of the open end, of the near edge of the via's pad, or of the corner's centre


@record
class Arm:
    """One of the parallel strips. They run along y."""

    resonator: int  # -1 or the order, for a lead's strip
    root: End
    tip: End
    gap: float  # to the arm before it


@record
class ResonatorRow(Body):
    order: int
    strip_width: float
    lengths: tuple[float, ...]
    gaps: tuple[float, ...]
    tap: float | None  # from the end arm's root
    end_gap: float | None  # between a lead's strip and its resonator
    lead_width: float
    lead: float  # from a pin to the edge of the first arm
    process: Process
    home: Medium

    @abstractmethod
    def arms(self) -> list[Arm]:
        """From left to right, with those of the leads."""

    @property
    @abstractmethod
    def coupled_length(self) -> float:
        """The mean length over which neighbours lie side by side. Its middle is at y = 0."""

    @property
    @abstractmethod
    def nearest_tap(self) -> float:
        """The least distance from an arm's root at which a lead has room."""

    @property
    def width(self) -> float:
        return self.lead_width

    @property
    def coupled(self) -> bool:
        return True

    def cell(self, site: Site) -> Cell:
        arms, xs, width = self._arms, self._xs, self.strip_width
        across, (first, last) = xs[0] + xs[-1], self._lead_heights
        pieces: dict[int, list[Polygon]] = {arm.resonator: [] for arm in arms}
        for number, arm in enumerate(arms):
            pieces[arm.resonator] += self._arm_metal(number)
        half = self.lead_width / 2
        pieces[arms[0].resonator].append(shapely.box(0, first - half, self.lead, first + half))
        pieces[arms[-1].resonator].append(
            shapely.box(across - self.lead, last - half, across, last + half)
        )
        nets = {arms[0].resonator: Net.ENTRY, arms[-1].resonator: Net.EXIT}
        vias = tuple(
            (x, arm.root.y + math.copysign(via_pad_side(self.process) / 2, arm.root.y))
            for arm, x in zip(arms, xs, strict=True)
            if arm.root.kind == "via"
        )
        inner = Net.GROUND if vias else Net.NOTHING
        dimensions = []
        for number, (before, arm) in enumerate(pairwise(arms[: len(arms) // 2 + 1]), 1):
            name = "gap" if arm.resonator != before.resonator else "between arms"
            dimensions.append((name, (xs[number] - (width + arm.gap) / 2, 0.0), arm.gap, -1.0))
        for resonator, length in enumerate(self.lengths):
            number = next(n for n, arm in enumerate(arms) if arm.resonator == resonator)
            at = (xs[number], arms[number].tip.y)
            dimensions.append((f"length of arm {resonator + 1}", at, length, 0.5))
        if self.tap:
            dimensions.append(("tap", (self.lead, first), self.tap, 0.0))
        return Cell(
            (entry_pin(self.lead_width, first), exit_pin(self.lead_width, across, last)),
            tuple((nets.get(n, inner), joined(*own)) for n, own in pieces.items()),
            vias=vias,
            dimensions=tuple(dimensions),
        ).placed(Pose(0, -first))

    def nport(self, site: Site, medium: Medium) -> Complexes:
        return self._network(medium)[0].solve(("input", "output")).s

    def admittances(self, medium: Medium) -> Complexes:
        """The admittance matrix among the resonators' open ends, with 50 Ω on the leads. A hairpin
        is driven between its two ends."""
        network, tips = self._network(medium)
        s = network.solve(["input", "output", *tips.values()]).s[:, 2:, 2:]
        identity, drive = np.eye(len(tips)), np.zeros((len(tips), self.order))
        for row, number in enumerate(tips):
            drive[row, self._arms[number].resonator] = (-1) ** row
        z = REFERENCE_IMPEDANCE * np.linalg.solve(identity - s, identity + s)
        return np.asarray(np.linalg.inv(drive.T @ z @ drive))

    def etched(self, amount: float) -> Self:
        return replace(
            self,
            strip_width=etched_size(self.strip_width, amount),
            lead_width=etched_size(self.lead_width, amount),
            lengths=tuple(length + amount / 2 for length in self.lengths),
            gaps=tuple(etched_size(gap, -amount) for gap in self.gaps),
            end_gap=self.end_gap and etched_size(self.end_gap, -amount),
        )

    def dimensions(self, process: Process) -> dict[str, Dimension]:
        radian = 1 / self.home.line(self.strip_width).phase_constant.item()
        height = self.home.substrate.height

        def of_gap(gap: float) -> Dimension:
            least, scale = max(gap / 3, process.narrowest_gap), 4 * min(gap, height) + gap
            return Dimension(gap, min(least, gap), 3 * gap, scale)

        found = {
            f"lengths[{n}]": Dimension(length, 0.7 * length, 1.3 * length, radian / 2)
            for n, length in enumerate(self.lengths)
        }
        found |= {f"gaps[{n}]": of_gap(gap) for n, gap in enumerate(self.gaps)}
        if self.tap:
            furthest = max(0.85 * self.lengths[0] - self.lead_width / 2, self.tap)
            return found | {"tap": Dimension(self.tap, self.nearest_tap, furthest, radian)}
        assert self.end_gap
        return found | {"end_gap": of_gap(self.end_gap)}

    def resized(self, values: Mapping[str, float]) -> Self:
        def listed(key: str, sizes: tuple[float, ...]) -> tuple[float, ...]:
            return tuple(values.get(f"{key}[{n}]", size) for n, size in enumerate(sizes))

        return replace(
            self,
            lengths=listed("lengths", self.lengths),
            gaps=listed("gaps", self.gaps),
            tap=values.get("tap", self.tap),
            end_gap=values.get("end_gap", self.end_gap),
        )

    @property
    def sizes(self) -> dict[str, Any]:
        """Its dimensions in mm, by their keys."""
        ends = {"end_gap": self.end_gap}
        if self.tap:
            ends = {"tap": self.tap, "lead_width": self.lead_width}
        lists = {"lengths": list(self.lengths), "gaps": list(self.gaps)}
        return {"width": self.strip_width, **lists, **ends, "lead": self.lead}

    def frozen_keys(self, site: Site) -> dict[str, Any]:
        return {
            key: list(map(millimetres, size)) if isinstance(size, list) else millimetres(size)
            for key, size in self.sizes.items()
        }

    def facts(self, site: Site, pose: Pose) -> dict[str, Any]:
        sizes = {f"{key}_mm": size for key, size in self.sizes.items()}
        return {"order": self.order, **sizes, "first_spurious_hz": self.first_spurious}

    @cached_property
    def first_spurious(self) -> float | None:
        """The frequency at which it passes again, or None if it does not up to four times the
        design frequency."""
        medium = Medium(self.home.substrate, self.home.frequency * _SEARCH)
        passes = np.abs(self.nport(Site(self.width), medium)[:, 1, 0]) > _PASSES
        starts = medium.frequency[1:][passes[1:] & ~passes[:-1] & (_SEARCH[1:] > 1.1)]
        return float(f"{starts[0]:.3g}") if starts.size else None

    @cached_property
    def _arms(self) -> list[Arm]:
        return self.arms()

    @cached_property
    def _xs(self) -> list[float]:
        pitches = (self.strip_width + arm.gap for arm in self._arms[1:])
        return list(np.cumsum([self.lead + self.strip_width / 2, *pitches]).tolist())

    @property
    def _lead_heights(self) -> list[float]:
        outer = (self._arms[0], self._arms[-1])
        if self.tap:
            return [arm.root.y - math.copysign(self.tap, arm.root.y) for arm in outer]
        return [end.y for arm in outer for end in (arm.root, arm.tip) if end.kind == "lead"]

    def _arm_metal(self, number: int) -> Iterator[Polygon]:
        arms, x, half = self._arms, self._xs[number], self.strip_width / 2
        arm, stops = arms[number], []
        for end, other in ((arm.root, arm.tip), (arm.tip, arm.root)):
            out = math.copysign(1, end.y - other.y)
            stops.append(end.y - out * half * (end.kind in ("bend", "lead")))
            if end.kind == "via":
                pad = via_pad_side(self.process)
                side = max(pad / 2, half)
                yield shapely.box(x - side, end.y, x + side, end.y + out * pad)
            elif end.kind != "open":
                bends_right = end.kind == "bend" and arms[number - 1].resonator != arm.resonator
                way = (
                    half
                    if bends_right or (number == len(arms) - 1 and end.kind == "lead")
                    else -half
                )
                yield Polygon(
                    [(x + way, stops[-1]), (x - way, stops[-1]), (x + way, end.y + out * half)]
                )
                if bends_right:
                    far = self._xs[number + 1] - half
                    yield shapely.box(x + half, end.y - half, far, end.y + half)
        yield shapely.box(x - half, stops[0], x + half, stops[1])

    def _network(self, medium: Medium) -> tuple[Network, dict[int, Hashable]]:
        """The arms as one multiconductor line, cut at the taps, with what ends each of them. With
        it, by the number of each resonator's arm, the node next to its open end."""
        arms, width, reach = self._arms, self.strip_width, self.coupled_length / 2
        network, line, last = Network(medium), medium.line(width), len(arms) - 1
        pins, lead = {0: "input", last: "output"}, medium.line(self.lead_width)
        lead_chain = strip(lead, self.lead + width / 2)
        taps = dict(zip(pins, self._lead_heights, strict=True)) if self.tap else {}
        taps = {n: min(max(y, -0.999 * reach), 0.999 * reach) for n, y in taps.items()}
        cuts = sorted({-reach, *taps.values(), reach})

        def node(number: int, y: float, side: int = 0) -> Hashable:
            return (number, y, side if taps.get(number) == y else 0)

        strips = parallel_strips(medium, width, tuple(arm.gap for arm in arms[1:]))
        for low, high in pairwise(cuts):
            nodes = [node(n, *at) for at in ((low, 1), (high, -1)) for n in range(len(arms))]
            network.add(strips.scattering(high - low), nodes)
        for number, y in taps.items():
            *mains, branch = junctions.tee(medium, width, width, self.lead_width)
            for side, main in zip((-1, 1), mains, strict=True):
                network.add(scattering(main), [node(number, y), node(number, y, side)])
            network.add(scattering(cascade(branch, lead_chain)), [node(number, y), pins[number]])

        bend, open_end = junctions.bend(medium, width), discontinuities.open_end(medium, width)
        corner, tips = cascade(reverse(bend), bend), dict[int, Hashable]()
        for number, arm in enumerate(arms):
            for end, other in ((arm.root, arm.tip), (arm.tip, arm.root)):
                out = math.copysign(1, end.y - other.y)
                at, beyond = node(number, out * reach), strip(line, out * end.y - reach)
                if end.kind == "open":
                    network.add(left_open(cascade(beyond, open_end)), [at])
                    tips |= {number: at} if 0 <= arm.resonator < self.order else {}
                elif end.kind == "via":
                    network.add(shorted(cascade(beyond, self._grounding(medium))), [at])
                elif end.kind == "lead":
                    network.add(scattering(cascade(beyond, corner, lead_chain)), [at, pins[number]])
                elif arms[number - 1].resonator == arm.resonator:
                    short = junctions.short_leg(medium, base := arm.gap + width)
                    half = cascade(beyond, corner, short, strip(line, base / 2))
                    whole = scattering(cascade(half, reverse(half)))
                    network.add(whole, [node(number - 1, out * reach), at])
        return network, tips

    def _grounding(self, medium: Medium) -> Complexes:
        """The chain matrix from the edge of a via's pad to the ground."""
        pad = via_pad_side(self.process)
        land = max(pad, self.strip_width)
        return cascade(
            junctions.through_step(medium, self.strip_width, land),
            strip(medium.line(land), pad / 2),
            series(discontinuities.via_impedance(medium, self.process.via_diameter, land)),
        )


@record
class HairpinRow(ResonatorRow):
    """Half-wave resonators that are bent into a U, each the other way up from its neighbours."""

    spacing: float

    def arms(self) -> list[Arm]:
        gaps, found = [self.end_gap or 0.0, *mirrored(self.gaps, self.order - 1)], []
        for n, length in enumerate(mirrored(self.lengths, self.order)):
            y = (-1) ** n * length / 2
            found += [Arm(n, End("bend", -y), End("open", y), g) for g in (gaps[n], self.spacing)]
        if self.end_gap:
            first, last = (
                Arm(n, End("lead", beside.tip.y), End("open", beside.root.y), self.end_gap)
                for n, beside in ((-1, found[0]), (self.order, found[-1]))
            )
            return [first, *found, last]
        return found

    @property
    def coupled_length(self) -> float:
        return float(np.mean(mirrored(self.lengths, self.order)))

    @property
    def nearest_tap(self) -> float:
        return (self.strip_width + self.lead_width) / 2

    @property
    def sizes(self) -> dict[str, Any]:
        return super().sizes | {"spacing": self.spacing}

    def etched(self, amount: float) -> Self:
        return replace(super().etched(amount), spacing=etched_size(self.spacing, -amount))


@record
class InterdigitalRow(ResonatorRow):
    """Quarter-wave resonators that end in vias, on the two sides in turn."""

    def arms(self) -> list[Arm]:
        def arm(n: int, length: float, gap: float, tip: Literal["open", "lead"]) -> Arm:
            up = 1 if n % 2 == 0 else -1
            return Arm(n, End("via", -up * self._edge), End(tip, up * (length - self._edge)), gap)

        gaps = [self.end_gap or 0.0, *mirrored(self.gaps, self.order - 1)]
        lengths = mirrored(self.lengths, self.order)
        found = [arm(n, length, gaps[n], "open") for n, length in enumerate(lengths)]
        if self.end_gap:
            length = lengths[0] - self.strip_width / 2
            first, last = (arm(n, length, self.end_gap, "lead") for n in (-1, self.order))
            return [first, *found, last]
        return found

    @property
    def coupled_length(self) -> float:
        return 2 * (float(np.mean(mirrored(self.lengths, self.order))) - self._edge)

    @property
    def nearest_tap(self) -> float:
        return self.lead_width / 2 + roomy_gap(self.process)

    @property
    def _edge(self) -> float:
        """How far the pads lie from the middle. The longest resonator stays clear of them."""
        return (max(self.lengths) + roomy_gap(self.process)) / 2


def mirrored(half: Sequence[float], count: int) -> list[float]:
    """All `count` sizes of a symmetric row, from those up to its middle."""
    return [half[min(n, count - 1 - n)] for n in range(count)]
