"""The DC circuit of placed plates, read from their strips and from the shapes of their bodies."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import shapely

from artwork.core.cell import Net
from artwork.core.geometry import GRID, Point, polygons
from artwork.core.layout import Layout
from artwork.core.netlist import port_node
from artwork.simulate.dc.circuit import (
    DcCircuit,
    Element,
    Jumper,
    Kind,
    Node,
    Owner,
    Pad,
    Transistor,
)
from synth.chips import RESISTOR_WATTS
from synth.errors import InputError, suggestion
from synth.lines.dc import ohms_per_square
from synth.network.direct_current import GROUND

# W/mm². It warms a film on 0.635 mm of alumina by some 15 K, if the plate lies on a heat sink.
FILM_POWER_DENSITY = 1.0


def dc_circuit(layouts: Sequence[Layout]) -> DcCircuit:
    circuit = DcCircuit()
    for layout in layouts:
        circuit.plates.append(layout.name)
        for index in range(len(layout.parts)):
            _PartReader(layout, index).add_to(circuit)
        for number, port in enumerate(layout.circuit.ports if layout.parts else ()):
            ends = circuit.devices if port.kind == "device" else circuit.connectors
            ends.append((layout.name, port_node(number)))
    for number, pad in enumerate((pad for pad in circuit.pads if pad.feed.fed_from), 1):
        circuit.jumpers.append(jumper := Jumper(f"JW{number}", _feeding(pad, circuit.pads), pad))
        circuit.elements.append(Element("wire", jumper.name, (jumper.start.tap[0], pad.node), 0.0))
    return circuit


def _feeding(pad: Pad, pads: Sequence[Pad]) -> Pad:
    """The part that `fed_from` names. One on the same plate comes first."""
    others = [other for other in pads if other is not pad]
    named = [other for other in others if other.owner.name == pad.feed.fed_from]
    if not named:
        names = [other.owner.name for other in others]
        hint = suggestion(pad.feed.fed_from or "", names) if names else 'Remove "fed_from".'
        raise InputError(
            f'{pad.owner.key}: no other part named "{pad.feed.fed_from}" has a DC pad. {hint}'
        )
    return min(named, key=lambda other: other.owner.plate != pad.owner.plate)


class _PartReader:
    """One part's elements. Each conductor of its body is a node."""

    def __init__(self, layout: Layout, index: int) -> None:
        self._placed, self._wiring = layout.parts[index], layout.circuit.wiring[index]
        self._part, self._cell = self._placed.part, self._placed.on_plate
        self._owner = Owner(layout.name, index, self._part.name, self._wiring.key)
        self._substrate = layout.circuit.substrate
        self._joints: list[Node] = [(layout.name, node) for node in self._wiring.nodes]
        shapes = [shape for _, shape in self._cell.metal]
        self._conductors = polygons(shapely.union_all(shapely.buffer(shapes, GRID, quad_segs=1)))
        self._nodes: list[Node] = [(layout.name, index, n) for n in range(len(self._conductors))]
        for at in (*self._cell.vias, *(land.pose.origin for land in self._cell.grounds)):
            self._nodes[self._conductor(at)] = GROUND

    def add_to(self, circuit: DcCircuit) -> None:
        part, cell, pins = self._part, self._cell, self._joints
        if part.strip:
            end = (self._owner.plate, self._owner.index, "end") if part.branch else pins[1]
            at, squares = self._placed.runs[0].points(2)[1], self._placed.path.length
            width = part.strip.width
            circuit.elements.append(self._metal("strip", pins[0], end, squares / width, width, at))
            pins = [end]
        if not self._conductors:
            return
        circuit.elements += [*self._from_pins(pins), *self._mounted()]
        if cell.dc_pad:
            tap = cell.tap or cell.dc_pad
            node, root = self._node(cell.dc_pad), self._joints[0]
            circuit.pads.append(
                Pad(self._owner, node, cell.dc_pad, part.dc, root, (self._node(tap), tap))
            )
        for device in cell.devices:
            if device.part != "transistor":
                circuit.devices += pins
                continue
            asked = self._wiring.component
            hfe, vbe = getattr(asked, "hfe", None), getattr(asked, "vbe", 0.7)
            bipolar = bool(hfe) or device.signal_feet[0].label == "B"
            ends = pins[0], pins[1]
            circuit.transistors.append(
                Transistor(device.name, device.model, *ends, bipolar, hfe, vbe, self._owner)
            )

    def _from_pins(self, joints: Sequence[Node]) -> Iterator[Element]:
        """The metal from each pin into the body. All that runs through it lies at its entry."""
        body, pins = self._part.body, self._cell.pins
        assert body
        squares = [0.0] * len(pins)
        for a, b in self._cell.through:
            length = math.dist(pins[a].pose.origin, pins[b].pose.origin)
            squares[a] += 2 * length / (pins[a].width + pins[b].width)
        for number, (pin, joint) in enumerate(zip(pins, joints, strict=True)):
            at = pin.pose.origin
            if number == 0 and (coil := body.coil()):
                element = self._metal("inductor", joint, self._node(at), *coil, at)
                yield replace(element, value=body.printed_value)
            else:
                yield self._metal("metal", joint, self._node(at), squares[number], pin.width, at)

    def _mounted(self) -> Iterator[Element]:
        part, cell = self._part, self._cell
        for chip in cell.mounted:
            ohms = {"resistor": chip.value, "inductor": 0.0}.get(chip.part)
            rating = RESISTOR_WATTS.get(chip.package) if chip.part == "resistor" else None
            element = self._between(chip.part, chip.name, chip.pads, ohms)
            yield replace(element, value=chip.value, rating=rating, form=chip.package)
        for film in self._placed.films:
            element = self._between("resistor", film.name, film.ends, film.ohms)
            rating = FILM_POWER_DENSITY * film.area
            yield replace(element, value=film.ohms, rating=rating, form="film")
        for span in cell.crossovers:
            if not (span.capacitance or span.from_die):
                yield self._between("metal", part.name, span.ends, 0.0)
        if part.kind == "capacitor" and part.body and (farads := part.body.printed_value):
            beyond = next(shape for net, shape in cell.metal if net in (Net.EXIT, Net.GROUND))
            ends = cell.pins[0].pose.origin, beyond.representative_point().coords[0]
            form = "single-layer" * any(span.stands_on for span in cell.crossovers)
            yield replace(
                self._between("capacitor", part.name, ends, None), value=farads, form=form
            )

    def _between(
        self, kind: Kind, name: str, ends: Sequence[Sequence[float]], ohms: float | None
    ) -> Element:
        (x0, y0), (x1, y1) = ends
        nodes, middle = (self._node((x0, y0)), self._node((x1, y1))), ((x0 + x1) / 2, (y0 + y1) / 2)
        return Element(kind, name, nodes, ohms, self._owner, middle)

    def _metal(
        self, kind: Kind, start: Node, end: Node, squares: float, width: float, at: Point
    ) -> Element:
        ohms = squares * ohms_per_square(self._substrate)
        section = width * self._substrate.metal_thickness * bool(squares)
        return Element(kind, self._part.name, (start, end), ohms, self._owner, at, section=section)

    def _conductor(self, at: Point) -> int:
        return int(shapely.distance(self._conductors, shapely.Point(at)).argmin())

    def _node(self, at: Point) -> Node:
        return self._nodes[self._conductor(at)]
