"""The voltages and currents that a DC circuit's supplies give."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from artwork.simulate.dc.circuit import DcCircuit, Element, Node, Pad, Transistor
from synth.network.direct_current import GROUND, LEAST_OHMS, Bipolar, solve_dc
from synth.records import record

_NONE = 1e-8  # A; less is rounding


class Flow(NamedTuple):
    """What one DC pad brings to its load."""

    pad: Pad
    amperes: float
    drop: float  # in the metal on the way, in V
    supply: float | None  # the highest voltage that feeds it


@record
class OperatingPoint:
    circuit: DcCircuit
    # A pad that has a current and no voltage counts as 0 V here, and leaves its nodes unknown.
    potentials: Mapping[Node, float]
    known: frozenset[Node]
    drawn: Mapping[Node, float]  # the amperes that devices take at their pins

    def volts(self, node: Node) -> float | None:
        return round(self.potentials[node], 9) + 0.0 if node in self.known else None

    def amperes(self, element: Element) -> float:
        """The size of its current."""
        first, second = (self.potentials.get(node) for node in element.nodes)
        if element.ohms is None or first is None or second is None:
            return 0.0
        amperes = abs(first - second) / max(element.ohms, LEAST_OHMS)
        return amperes if amperes > _NONE else 0.0

    def watts(self, element: Element) -> float:
        return self.amperes(element) ** 2 * (element.ohms or 0)

    def density(self, element: Element) -> float:
        """Its current density in A/mm², or zero if it has no section."""
        return self.amperes(element) / element.section if element.section else 0.0

    def figures(self, transistor: Transistor) -> dict[str, float]:
        """What is known of a transistor's bias, by names like "vce_v" that end in their unit."""
        names = ("vce_v", "ic_a", "vbe_v", "ib_a") if transistor.bipolar else _OF_A_FET
        pins = (transistor.output, transistor.input)
        values = (value for pin in pins for value in (self.volts(pin), self.drawn.get(pin)))
        return {name: x for name, x in zip(names, values, strict=True) if x is not None}

    def flows(self) -> Iterator[Flow]:
        for pad in self.circuit.pads:
            if (load := _load_of(self.circuit, pad)) is None or not self.drawn.get(load):
                continue
            # The strips that lie nearer to this load than to any other carry its current.
            own = self.circuit.ohms_from([load])
            others = self.circuit.ohms_from(node for node in self.drawn if node != load)
            metal = [
                element
                for element in self.circuit.elements
                if element.kind != "resistor"
                and element.owner
                and element.owner.plate == pad.owner.plate
                and own.get(element.nodes[0], 1e30) < others.get(element.nodes[0], 1e30)
            ]
            amperes = self.drawn[load]
            drop = sum(e.ohms * min(self.amperes(e), amperes) ** 2 for e in metal if e.ohms)
            volts = [abs(self.potentials[node]) for node in own if node in self.known - {GROUND}]
            yield Flow(pad, amperes, drop / amperes, max(volts, default=None))


_OF_A_FET = ("vds_v", "id_a", "vgs_v", "ig_a")


def operating_point(circuit: DcCircuit) -> OperatingPoint:
    """A bipolar transistor with an `hfe` takes what its base is given. Every other load takes the
    `current` of its bias part."""
    given = [(pad.node, pad.feed.voltage) for pad in circuit.pads if pad.feed.voltage is not None]
    sources = {node: volts for node, volts in (*given, *circuit.supplies) if node != GROUND}
    known = set(circuit.ohms_from(sources)) | {GROUND}
    active = [
        Bipolar(each.input, each.output, each.hfe, each.vbe)
        for each in circuit.transistors
        if each.hfe and {each.input, each.output} <= known
    ]
    drawn = {node: amperes for node, amperes in circuit.loads if node in known}
    for pad in circuit.pads:
        if pad.feed.current and pad.node != GROUND and (load := _load_of(circuit, pad)):
            drawn.setdefault(load, pad.feed.current)
            if pad.node not in known and not pad.feed.fed_from:
                sources[pad.node] = 0.0
    live = set(circuit.ohms_from(sources)) | {GROUND}
    modelled = {pin for each in active for pin in (each.base, each.collector)}
    drawn = {node: x for node, x in drawn.items() if node in live - modelled}
    resistors = [
        (*element.nodes, element.ohms)
        for element in circuit.elements
        if element.ohms is not None and live.issuperset(element.nodes)
    ]
    potentials, bases = solve_dc(resistors, sources, list(drawn.items()), active)
    for each, base in zip(active, bases, strict=True):
        drawn |= {each.base: base, each.collector: each.hfe * base}
    return OperatingPoint(circuit, potentials, frozenset(known), drawn)


def _load_of(circuit: DcCircuit, pad: Pad) -> Node | None:
    """The nearest pin of a device that a pad's part feeds. With none, it is a connector."""
    ohms = circuit.ohms_from([pad.root])
    pins = [pin for each in circuit.transistors for pin in (each.input, each.output)]
    for ends in ([*pins, *circuit.devices], circuit.connectors):
        if reached := [node for node in ends if node in ohms]:
            return min(reached, key=ohms.__getitem__)
    return None
