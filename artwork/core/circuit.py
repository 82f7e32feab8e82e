"""A plate's parts, sized but not yet placed."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from artwork.core.geometry import Bounds, Heading, Point
from artwork.core.netlist import Ends
from artwork.design.materials import Process
from artwork.design.netlist import port_joint
from artwork.design.plate import PortTable, Sweep
from artwork.mask.extra import ExtraMetal
from artwork.parts.base import Footprint, Part, Site
from synth.amplifier.gain import flip_ports, output_reflection
from synth.constants import Complexes
from synth.substrate import Substrate

_BESIDE_BRANCH = 0.4  # mm


@dataclass(frozen=True)
class Target:
    """A reflection that the drawn plate must have, losses and all, in place of an ideal chain."""

    port: int
    reflection: complex
    other_port: complex = 0j  # what terminates it
    held: frozenset[str] = frozenset()  # parts that keep their own electrical length

    def miss(self, s: Complexes) -> Complexes:
        seen = output_reflection(s if self.port else flip_ports(s), self.other_port)
        return seen - self.reflection


@dataclass(frozen=True)
class Circuit:
    name: str
    frequency: float
    substrate: Substrate
    process: Process
    parts: tuple[Part, ...]
    wiring: tuple[Ends, ...]  # of each part
    ports: tuple[PortTable, ...]
    reference_width: float  # of a 50 Ω line
    size: Point | None
    corrected: bool
    keep_outs: tuple[Bounds, ...]
    loose: tuple[ExtraMetal, ...]
    chained: bool = True  # its parts lie in a row, which the placer may fold
    exact_phase: bool = True  # else each port's reference plane may move along its feed
    hold_at: tuple[float, ...] = ()  # further frequencies at which it is to be like the ideal chain
    sweep: Sweep | None = None  # further rows for its Touchstone file
    written: Mapping[str, Any] = field(default_factory=dict, compare=False)  # by its "spec"
    target: Target | None = None
    # What a full-wave solve found beyond the prediction at `frequency`, as rows of an S-matrix.
    correction: tuple[tuple[complex, ...], ...] | None = None

    @cached_property
    def trunk(self) -> list[int]:
        """The parts that carry the chain from port to port."""
        return [index for index, part in enumerate(self.parts) if not part.branch]

    @cached_property
    def branches(self) -> list[int]:
        return [index for index, part in enumerate(self.parts) if part.branch]

    @cached_property
    def sites(self) -> list[Site]:
        return [self._site(index) for index in range(len(self.parts))]

    @cached_property
    def footprints(self) -> list[Footprint]:
        return [
            part.body.footprint(site) if part.body else Footprint()
            for part, site in zip(self.parts, self.sites, strict=True)
        ]

    def width(self, index: int | None) -> float:
        """Of a part's terminals. A port, or a part that adapts, counts as 50 Ω."""
        if index is None:
            return self.reference_width
        part = self.parts[index]
        if part.strip:
            return part.strip.width
        return (part.body and part.body.width) or self.reference_width

    @cached_property
    def port_ends(self) -> list[tuple[int, int]]:
        """The part at each port, and the number of its end there."""
        return [self._meeting[port_joint(number)][0] for number in range(len(self.ports))]

    @cached_property
    def _meeting(self) -> dict[str, list[tuple[int, int]]]:
        meeting: dict[str, list[tuple[int, int]]] = {}
        for index, ends in enumerate(self.wiring):
            for number, end in enumerate(ends):
                meeting.setdefault(end.joint, []).append((index, number))
        return meeting

    def neighbour(self, index: int, step: int) -> tuple[int | None, list[int]]:
        """At a part's start (-1) or its end (1): the part in line with it, and those across it."""
        own = self.wiring[index][0 if step < 0 else -1]
        in_line, across = None, []
        for other, number in self._meeting[own.joint]:
            if self.wiring[other][number].inwards.horizontal != own.inwards.horizontal:
                across.append(other)
            elif other != index:
                in_line = other
        return in_line, across

    def overhang(self, index: int, step: int) -> float:
        """How far the branches at one end of a part reach along it."""
        across = self.neighbour(index, step)[1]
        bounds = [self.footprints[i].bounds for i in across if self.parts[i].branch]
        return max((max(-bottom, top) for _, bottom, _, top in bounds), default=0.0)

    def trunk_width_at(self, branch: int) -> float:
        bodies = {index: self.parts[index].body for index in self.neighbour(branch, -1)[1]}
        widths = ((body and body.width_at_branch) or self.width(i) for i, body in bodies.items())
        return max(widths, default=self.reference_width)

    def port_heights(self) -> tuple[float, float]:
        middle = self.size[1] / 2 if self.size else 0.0
        return self.ports[0].y or middle, self.ports[1].y or middle

    def key(self, index: int) -> str:
        if self.written:
            return f"plates.{self.name}.spec"
        return f"plates.{self.name}.{'chain' if self.chained else 'circuit'}[{index}]"

    def _site(self, index: int) -> Site:
        part = self.parts[index]
        if part.branch:
            return Site(part.strip.width if part.strip else self.trunk_width_at(index))
        sides = [self.neighbour(index, step) for step in (-1, 1)]
        covered = [max(map(self.width, branches), default=0.0) / 2 for _, branches in sides]
        clear = [self._clearing(part, branches) for _, branches in sides]
        return Site(self.width(sides[0][0]), self.width(sides[1][0]), *covered, *clear)

    def _clearing(self, part: Part, branches: list[int]) -> float:
        """How far a wide body stands off from the branches at one of its ends."""
        taken = Heading.DOWN if part.mirrored else Heading.UP
        apart = part.body and part.body.one_sided and len(branches) == 1
        reaches = [0.0]
        for index in branches:
            branch, reach = self.parts[index], self.width(index) / 2
            if not branch.branch or (apart and self.chained and branch.side is not taken):
                reaches.append(reach)
                continue
            if branch.body and not branch.strip:
                _, bottom, _, top = branch.body.footprint(self._site(index)).bounds
                reach = max(-bottom, top)
            reaches.append(reach + _BESIDE_BRANCH)
        return round(max(reaches), 5)
