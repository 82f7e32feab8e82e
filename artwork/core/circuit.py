"""A plate's parts, sized and wired but not yet placed."""

from collections.abc import Sequence
from dataclasses import field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from artwork.core.cell import Cell, entry_pin
from artwork.core.component import Composite
from artwork.core.device import shared_range
from artwork.core.geometry import GRID, Bounds, Point
from artwork.core.goals import Goal
from artwork.core.imported import ImportedArtwork
from artwork.core.netlist import port_node
from artwork.core.part import Part, Site
from artwork.core.plate import ExtraMetal, PortTable, Sweep
from artwork.core.pose import Heading
from artwork.core.process import Process
from artwork.core.wiring import Meetings, Wiring, meetings
from synth.amplifier.gain import flip_ports, output_reflection
from synth.constants import Complexes, Floats
from synth.medium import Medium
from synth.memo import Memo
from synth.microstrip import higher_modes
from synth.network.load import Load
from synth.records import record
from synth.substrate import Substrate
from synth.sweeps import merged

if TYPE_CHECKING:
    from synth.amplifier.device import Device

Solver = Literal["auto", "fast", "field"]

_BESIDE_BRANCH = 0.4  # mm


@record
class Target:
    """A reflection that the drawn plate must have, losses and all, in place of an ideal circuit."""

    port: int
    reflection: complex
    other_port: complex = 0j  # what terminates it
    held: frozenset[str] = frozenset()  # parts that keep their own electrical length

    def residual(self, s: Complexes) -> Complexes:
        seen = output_reflection(s if self.port else flip_ports(s), self.other_port)
        return seen - self.reflection


@record
class Promise:
    """A specification that some of a plate's parts were made to, and must keep."""

    spec: Composite
    key: str  # how messages name it
    block: str  # with which the names of its parts start; empty if they are the whole plate
    nodes: tuple[str, ...]  # at its ports
    loads: tuple[Load, ...] = ()  # of the plate's ports, if it is the whole plate

    def goals(self, frequency: float) -> list[Goal]:
        """What its specification implies, between its terminations."""
        return [goal.between(self.loads) for goal in self.spec.goals(frequency)]

    frozen: bool = False  # its parts were written out, and may no longer move


@record
class Circuit:
    name: str
    frequency: float
    substrate: Substrate
    process: Process
    parts: tuple[Part, ...]
    wiring: tuple[Wiring, ...]  # of each part
    ports: tuple[PortTable, ...]
    reference_width: float  # of a 50 Ω line
    size: Point | None
    corrected: bool
    keep_outs: tuple[Bounds, ...] = ()
    extra: tuple[ExtraMetal, ...] = ()
    compact: bool = False  # the plate is to be as small as the placer can make it
    centred: bool = False  # a port with no position lies at the middle of its edge, if it can
    port_spacing: float = 0.0  # the least between two ports of one edge
    exact_phase: bool = True  # else each port's reference plane may move along its feed
    hold_at: tuple[float, ...] = ()  # further frequencies at which it is to be like the ideal
    sweep: Sweep | None = None  # further rows for its Touchstone file
    promises: tuple[Promise, ...] = ()
    goals: tuple[Goal, ...] = ()  # from [goals]
    solver: Solver = "fast"
    target: Target | None = None
    imported: ImportedArtwork | None = None  # in place of parts
    # What a full-wave solve found beyond the prediction at `frequency`, as rows of an S-matrix.
    correction: tuple[tuple[complex, ...], ...] | None = None
    # Its adjusted copies share these, and so the lines and junctions that were worked out.
    _media: Memo = field(default_factory=Memo, compare=False, repr=False)

    def medium(self, lossless: bool = False) -> Medium:
        """Its substrate at its frequency."""
        key = self.substrate.lossless() if lossless else self.substrate, self.frequency
        return self._media(key, lambda: Medium(*key))

    @cached_property
    def trunk(self) -> list[int]:
        """The parts that carry the signal on: all but the branches."""
        return [index for index, part in enumerate(self.parts) if not part.branch]

    @cached_property
    def branches(self) -> list[int]:
        return [index for index, part in enumerate(self.parts) if part.branch]

    @cached_property
    def loads(self) -> tuple[Load, ...]:
        """What terminates each port where goals are judged."""
        whole = (each.spec.loads for each in self.promises if not each.block)
        return next(filter(None, whole), tuple(port.termination for port in self.ports))

    @cached_property
    def meetings(self) -> Meetings:
        return meetings(self.wiring)

    @cached_property
    def sites(self) -> list[Site]:
        return [self._site(index) for index in range(len(self.parts))]

    @cached_property
    def cells(self) -> list[Cell]:
        """The shape of each part's body. A bare strip has an empty one."""
        return [
            part.body.cell(site) if part.body else Cell((entry_pin(0.0),))
            for part, site in zip(self.parts, self.sites, strict=True)
        ]

    @cached_property
    def port_ends(self) -> list[tuple[int, int]]:
        """The part at each port, and the number of its pin there."""
        return [self.meetings[port_node(number)][0] for number in range(len(self.ports))]

    @cached_property
    def in_line(self) -> bool:
        """Whether its parts follow each other from left to right, with branches up and down."""
        at = port_node(0)
        for part, wiring, cell in zip(self.parts, self.wiring, self.cells, strict=True):
            if part.branch:
                fits = wiring.ways[0] in (Heading.UP, Heading.DOWN)
            else:
                rise = sum(leg.stretch * leg.chord()[1] for leg in wiring.path.legs)
                level = abs(rise + cell.pins[-1].pose.y) < GRID
                bent_feed = part.free and wiring.path.bends
                fits = wiring.ways == (Heading.RIGHT, Heading.LEFT) and level and not bent_feed
            if not fits or wiring.nodes[0] != at:
                return False
            at = wiring.nodes[-1]
        return at == port_node(1) and len(self.ports) == 2

    @property
    def strapped(self) -> list[int]:
        """The parts that are grounded by straps over the plate's edge."""
        if self.process.ground != "edge":
            return []
        return [index for index, cell in enumerate(self.cells) if cell.grounds]

    @property
    def row(self) -> bool:
        """Whether it lies in line between ports that have their own heights."""
        return self.centred and self.in_line

    @property
    def first_higher_mode(self) -> float:
        """The frequency above which the slab or the widest strip carries a second mode."""
        widest = max(map(self.width, range(len(self.parts))), default=self.substrate.height)
        surface_wave, transverse = higher_modes(widest, self.substrate)
        return min(surface_wave, float(transverse))

    @cached_property
    def data(self) -> list["Device"]:
        """The S-parameters of its bought parts."""
        return [each.data.device for cell in self.cells for each in cell.devices]

    @property
    def active(self) -> bool:
        """Whether a device on it has gain."""
        return any(device.active for device in self.data)

    @cached_property
    def data_range(self) -> tuple[float, float]:
        """The frequencies between which all of its bought parts are known."""
        chips = [chip.measured for cell in self.cells for chip in cell.mounted if chip.measured]
        return shared_range(self.data, [chip.data.device for chip in chips])

    def within_data(self, frequencies: Floats) -> Floats:
        low, high = self.data_range
        return frequencies[(frequencies >= low * (1 - 1e-9)) & (frequencies <= high * (1 + 1e-9))]

    @property
    def data_frequencies(self) -> Floats:
        """The rows of its active devices' data, as far as the whole plate can be predicted."""
        active = [device for device in self.data if device.active]
        rows = [each for device in active for each in (device.frequency, device.noise_frequency)]
        return self.within_data(merged([self.frequency], *rows))

    def as_asked(self) -> "Circuit":
        """The nominal circuit of a frozen one, whose strips remember what was asked of them."""
        parts = (
            replace(part, strip=part.strip.asked) if part.strip and part.strip.asked else part
            for part in self.parts
        )
        return replace(self, parts=tuple(parts))

    def with_lengths(self, lengths: Sequence[float]) -> "Circuit":
        """The circuit with its strips at these lengths, of which there is one for each part."""
        parts = (
            replace(part, strip=replace(part.strip, length=length)) if part.strip else part
            for part, length in zip(self.parts, lengths, strict=True)
        )
        return replace(self, parts=tuple(parts))

    def without_plate(self) -> "Circuit":
        """The circuit with no size, and with nothing that has a position."""
        ports = tuple(port.model_copy(update={"x": None, "y": None}) for port in self.ports)
        return replace(self, size=None, ports=ports, keep_outs=(), extra=())

    def block(self, prefix: str) -> list[int]:
        """The parts whose names start so."""
        return [index for index, part in enumerate(self.parts) if part.name.startswith(prefix)]

    def key(self, index: int) -> str:
        return self.wiring[index].key

    def width(self, index: int | None) -> float:
        """The width of a part's pins. A port, or a part that adapts, counts as 50 Ω."""
        if index is None:
            return self.reference_width
        part = self.parts[index]
        if part.strip:
            return part.strip.width
        return (part.body and part.body.width) or self.reference_width

    def neighbour(self, index: int, step: int) -> tuple[int | None, list[int]]:
        """At a part's start (-1) or its end (1): the part in line with it, and those across it."""
        own, pin = self.wiring[index], 0 if step < 0 else -1
        in_line, across = None, []
        for other, number in self.meetings[own.nodes[pin]]:
            if self.wiring[other].ways[number].turn_to(own.ways[pin]) % 180:
                across.append(other)
            elif other != index:
                in_line = other
        return in_line, across

    def overhang(self, index: int, step: int) -> float:
        """How far the branches at one end of a part reach along it."""
        across = self.neighbour(index, step)[1]
        bounds = [self.cells[i].bounds for i in across if self.parts[i].branch]
        return max((max(-bottom, top) for _, bottom, _, top in bounds), default=0.0)

    def trunk_width_at(self, branch: int) -> float:
        in_line, across = self.neighbour(branch, -1)
        bodies = {index: self.parts[index].body for index in across}
        widths = ((body and body.width_at_branch) or self.width(i) for i, body in bodies.items())
        # A load at a feed's end follows that feed's width, which a frozen design has fixed.
        fed = in_line is not None and self.parts[in_line].feed
        return max(widths, default=self.width(in_line if fed else None))

    def _site(self, index: int) -> Site:
        part = self.parts[index]
        if part.branch:
            return Site(part.strip.width if part.strip else self.trunk_width_at(index))
        sides = [self.neighbour(index, step) for step in (-1, 1)]
        covered = [max(map(self.width, branches), default=0.0) / 2 for _, branches in sides]
        clear = [self._clearing(index, branches) for _, branches in sides]
        return Site(self.width(sides[0][0]), self.width(sides[1][0]), *covered, *clear)

    def _clearing(self, index: int, across: list[int]) -> float:
        """How far a wide body stands off from the parts that cross one of its ends."""
        body, own = self.parts[index].body, self.wiring[index]
        leaves_a_side = body and body.one_sided and len(across) == 1 and not own.stand_off
        reaches = [0.0]
        for other in across:
            branch, wiring, reach = self.parts[other], self.wiring[other], self.width(other) / 2
            if branch.branch and not (leaves_a_side and _may_avoid(wiring, own)):
                if branch.body and not branch.strip:
                    _, bottom, _, top = branch.body.cell(self._site(other)).bounds
                    reach = max(-bottom, top)
                reach += _BESIDE_BRANCH
            reaches.append(reach)
        return round(max(reaches), 5)


def _may_avoid(branch: Wiring, one_sided: Wiring) -> bool:
    taken = one_sided.path.heading.turned(-90 if one_sided.mirrored else 90)
    return branch.either_side or bool(branch.ways[0].turn_to(taken))
