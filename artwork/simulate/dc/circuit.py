"""A design at DC: its elements between nodes, and what feeds and loads them."""

import heapq
from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, fields
from itertools import count
from typing import Literal

from artwork.core.geometry import Point
from artwork.core.part import DcFeed
from synth.network.direct_current import GROUND
from synth.records import record

Node = Hashable  # GROUND, or a plate's name with a joint of its netlist or a conductor of a body
Kind = Literal["strip", "metal", "wire", "resistor", "inductor", "capacitor"]


@record
class Owner:
    """The part that something belongs to."""

    plate: str
    index: int
    name: str
    key: str


@record
class Element:
    kind: Kind  # "metal" joins a pin to a body, or two conductors of one
    name: str
    nodes: tuple[Node, Node]
    ohms: float | None  # None if it passes no DC
    owner: Owner | None = None  # None if it lies off the plates
    at: Point | None = None
    value: float | None = None  # of a resistor, an inductor or a capacitor
    section: float = 0.0  # mm² of metal that its current runs through, if that is known
    rating: float | None = None  # of a resistor, in W
    form: str = ""  # a package, or "film"


@record
class Pad:
    """A DC pad, with what is connected to it."""

    owner: Owner
    node: Node
    at: Point
    feed: DcFeed
    root: Node  # where its part leaves the line
    tap: tuple[Node, Point]  # the pad at its bypass, from which a wire may feed another part


@record
class Jumper:
    """An insulated wire to a DC pad, from the tap of another part."""

    name: str
    start: Pad
    end: Pad


@record
class Transistor:
    name: str
    model: str
    input: Node
    output: Node
    bipolar: bool
    hfe: float | None = None
    vbe: float = 0.7
    owner: Owner | None = None  # None if it lies between two plates


@dataclass
class DcCircuit:
    plates: list[str] = field(default_factory=list)
    elements: list[Element] = field(default_factory=list)
    pads: list[Pad] = field(default_factory=list)
    jumpers: list[Jumper] = field(default_factory=list)
    transistors: list[Transistor] = field(default_factory=list)
    devices: list[Node] = field(default_factory=list)  # pins and ports that lead to a device
    connectors: list[Node] = field(default_factory=list)
    # What is wired up off the plates: supplies in volts, and loads in amperes.
    supplies: list[tuple[Node, float]] = field(default_factory=list)
    loads: list[tuple[Node, float]] = field(default_factory=list)

    def __add__(self, other: "DcCircuit") -> "DcCircuit":
        return DcCircuit(*(getattr(self, f.name) + getattr(other, f.name) for f in fields(self)))

    def ohms_from(self, starts: Iterable[Node], resistors: bool = True) -> dict[Node, float]:
        """The resistance of the best single path to each node that DC reaches. A path may end at
        ground, but does not pass through it. Without `resistors` it keeps to metal."""
        neighbours = defaultdict(list)
        for element in self.elements:
            if element.ohms is None or (element.kind == "resistor" and not resistors):
                continue
            for own, other in (element.nodes, element.nodes[::-1]):
                neighbours[own].append((other, element.ohms))
        order, found = count(), dict[Node, float]()
        waiting = [(0.0, next(order), node) for node in starts]
        while waiting:
            ohms, _, node = heapq.heappop(waiting)
            if node not in found:
                found[node] = ohms
                for other, more in neighbours[node] if node != GROUND else ():
                    heapq.heappush(waiting, (ohms + more, next(order), other))
        return found

    def pad_of(self, node: Node) -> tuple[Pad, float] | None:
        """The DC pad of the nearest part that feeds a node, with the resistance between the two."""
        ohms = self.ohms_from([node])
        pads = sorted((pad for pad in self.pads if pad.node in ohms), key=lambda p: ohms[p.root])
        return (pads[0], ohms[pads[0].node]) if pads else None
