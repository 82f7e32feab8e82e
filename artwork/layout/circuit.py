"""A plate's parts, sized but not yet placed."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import count

from artwork.design.fields import LONGEST
from artwork.design.materials import Process
from artwork.design.model import Design
from artwork.design.plate import PlateTable, PortTable
from artwork.geometry import Bounds, Heading, Point
from artwork.layout.loose import Loose, fixed_metal
from artwork.parts.base import Footprint, Part, PartSpec, Site, Workshop
from artwork.parts.strips import strip_width
from synth.amplifier.gain import output_reflection, turned
from synth.constants import REFERENCE_IMPEDANCE, Complexes
from synth.errors import UnmakeableError, located
from synth.medium import Medium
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
        seen = output_reflection(s if self.port else turned(s), self.other_port)
        return seen - self.reflection


@dataclass(frozen=True)
class Circuit:
    name: str
    frequency: float
    substrate: Substrate
    process: Process
    parts: tuple[Part, ...]
    ports: tuple[PortTable, PortTable]
    reference_width: float  # of a 50 Ω line
    size: Point | None
    corrected: bool
    keep_outs: tuple[Bounds, ...]
    loose: tuple[Loose, ...]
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

    def neighbour(self, index: int, step: int) -> tuple[int | None, list[int]]:
        """The next part of the trunk in one direction, and the branches on the way to it."""
        passed: list[int] = []
        while 0 <= (index := index + step) < len(self.parts):
            if not self.parts[index].branch:
                return index, passed
            passed.append(index)
        return None, passed

    def overhang(self, index: int, step: int) -> float:
        """How far the branches at one end of a part reach along it."""
        bounds = [self.footprints[i].bounds for i in self.neighbour(index, step)[1]]
        return max((max(-bottom, top) for _, bottom, _, top in bounds), default=0.0)

    def trunk_width_at(self, branch: int) -> float:
        return max(self.width(self.neighbour(branch, step)[0]) for step in (-1, 1))

    def port_heights(self) -> tuple[float, float]:
        middle = self.size[1] / 2 if self.size else 0.0
        return self.ports[0].y or middle, self.ports[1].y or middle

    def key(self, index: int) -> str:
        return f"plates.{self.name}.chain[{index}]"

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
            if apart and branch.side is not taken:
                return round(reach, 5)
            if branch.body and not branch.strip:
                _, bottom, _, top = branch.body.footprint(self._site(index)).bounds
                reach = max(-bottom, top)
            reaches.append(reach + _BESIDE_BRANCH)
        return round(max(reaches), 5)


def circuits(design: Design) -> Iterator[Circuit]:
    """Each plate at its textbook dimensions."""
    given = {
        name
        for plate in design.plates.values()
        for entry in plate.chain
        for name in (getattr(entry, key) for key in entry.model_fields_set if key.endswith("name"))
    }
    taken = set(given)

    def new_name(prefix: str) -> str:
        name = next(name for n in count(1) if (name := f"{prefix}{n}") not in taken)
        taken.add(name)
        return name

    shop = Workshop(Medium(design.substrate, design.frequency), design.process, new_name)
    for name, plate in design.plates.items():
        circuit = _circuit(design, name, plate, shop)
        _require_joints(circuit)
        yield circuit


def _circuit(design: Design, name: str, plate: PlateTable, shop: Workshop) -> Circuit:
    parts = []
    for index, entry in enumerate(plate.chain):
        with located(f"plates.{name}.chain[{index}]"):
            assert isinstance(entry, PartSpec)
            parts.append(part := entry.size(shop))
            if part.strip and part.strip.length > LONGEST:
                raise UnmakeableError(
                    f"it is {part.strip.length / 1e3:.1f} m long. Check the frequency and length."
                )
    return Circuit(
        name=name,
        frequency=design.frequency,
        substrate=design.substrate,
        process=design.process,
        parts=tuple(parts),
        ports=plate.ports,
        reference_width=strip_width(REFERENCE_IMPEDANCE, shop),
        size=plate.size,
        corrected=plate.correct_discontinuities,
        keep_outs=tuple(area.bounds for area in plate.keep_out),
        loose=tuple(fixed_metal(design, name)),
    )


def _require_joints(circuit: Circuit) -> None:
    """Branches and gaps need metal on both sides of them."""
    bare = {i for i in circuit.trunk if not (circuit.parts[i].strip or circuit.footprints[i].metal)}
    for index in sorted({*circuit.branches, *bare}):
        part = circuit.parts[index]
        (before, earlier), (after, _) = (circuit.neighbour(index, step) for step in (-1, 1))
        with located(circuit.key(index)):
            if {before, after} & {None, *bare}:
                raise UnmakeableError(
                    f"a {part.kind} needs a strip on both sides, and cannot adjoin a port or a "
                    "gap. Put a feed or a short line there."
                )
            if not part.branch:
                continue
            if len(earlier) > 1 or any(
                part.side and circuit.parts[i].side == part.side for i in earlier
            ):
                raise UnmakeableError(
                    "a junction takes one branch on each side. "
                    'Put a line between them, or change "side".'
                )
            edge = circuit.trunk_width_at(index) / 2
            adjustable = part.strip and part.strip.degrees and circuit.corrected
            if part.strip and part.strip.length <= edge and not adjustable:
                raise UnmakeableError(
                    f"it is {part.strip.length:.3f} mm long from the centre of the junction, so it "
                    f"ends inside the chain's strip. Make it longer than {edge:.3f} mm."
                )
