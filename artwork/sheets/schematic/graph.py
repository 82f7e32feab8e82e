"""A design as symbols between nodes, with the text that stands beside each."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

from artwork.core.layout import Layout, Placed
from artwork.core.netlist import port_node
from artwork.core.pose import Heading
from artwork.product import Product
from artwork.sheets.schematic.symbols import Kind
from artwork.simulate.dc.circuit import Element, Node, Transistor
from synth.network.direct_current import GROUND
from synth.units import engineering, rounded

_UNITS = {"capacitor": "F", "inductor": "H", "resistor": "Ω"}
_BY_PART: dict[str, Kind] = {
    "coupled": "coupled", "gap": "capacitor", "taper": "taper", "via": "wire", "wire": "inductor",
}  # fmt: skip
_OF_A_BRANCH, _OF_A_RESISTOR = 1000, 50


@dataclass(frozen=True, eq=False)
class Symbol:
    """One symbol. A terminal, such as a port, has a second node that nothing else meets."""

    kind: Kind
    text: tuple[str, ...]  # its name, then its values
    nodes: tuple[Node, Node]
    dc: tuple[str, ...] = ()  # what flows in it
    more: tuple[tuple[str, Node], ...] = ()  # its further pins, with their names
    cost: int = 1  # of following it; the signal's own way is the cheapest
    facing: Heading | None = None  # of a port


class Graph:
    """The symbols of some plates, and of all that is wired to them."""

    def __init__(self, product: Product, plates: list[str]) -> None:
        self._product, self._point, self._dc = product, product.dc, product.dc.circuit
        self._layouts = {d.name: d.layout for d in product.drawings if d.name in plates}
        self._joined: dict[Node, Node] = {}
        self._outside = {pad.node: ("outside", pad.node) for pad in self._dc.pads}
        found = [*self._on_plates(), *self._off_plates(), *self._ports()]
        self.symbols = [
            replace(
                each,
                nodes=(self._root(each.nodes[0]), self._root(each.nodes[1])),
                more=tuple((name, self._root(node)) for name, node in each.more),
            )
            for each in found
        ]

    @cached_property
    def volts(self) -> dict[Node, str]:
        """Of each node that a supply reaches."""
        found: dict[Node, str] = {}
        for node in self._point.potentials:
            if (volts := self._point.volts(node)) is not None:
                found[self._root(node)] = found[self._outside.get(node)] = _volts(volts)
        return {node: text for node, text in found.items() if node not in (GROUND, None)}

    def _root(self, node: Node) -> Node:
        while node in self._joined:
            node = self._joined[node]
        return node

    def _join(self, first: Node, second: Node) -> None:
        kept, other = sorted(map(self._root, (first, second)), key=lambda node: node != GROUND)
        if kept != other:
            self._joined[other] = kept

    def _on_plates(self) -> Iterator[Symbol]:
        elements = defaultdict(list)
        for element in self._dc.elements:
            if element.owner:
                elements[element.owner.plate, element.owner.index].append(element)
        for name, layout in self._layouts.items():
            for index, placed in enumerate(layout.parts):
                cost = _OF_A_BRANCH if placed.part.branch else 1
                for symbol in self._part(layout, index, elements[name, index]):
                    yield replace(symbol, cost=max(cost, symbol.cost))
        for pad in self._dc.pads:
            if pad.owner.plate in self._layouts:
                nodes = pad.node, self._outside[pad.node]
                yield Symbol("pad", ("DC pad",), nodes, cost=_OF_A_BRANCH)
                if pad.feed.voltage is not None:
                    yield _supply(nodes[1], pad.feed.voltage)

    def _part(self, layout: Layout, index: int, elements: list[Element]) -> Iterator[Symbol]:
        placed = layout.parts[index]
        nodes = [(layout.name, node) for node in layout.circuit.wiring[index].nodes]
        if not (placed.part.strip or any(each.kind in _UNITS for each in elements)):
            yield self._whole(layout, index, nodes)
            return
        for element in elements:
            if element.kind == "metal" or (placed.part.feed and len(layout.parts) > 1):
                self._join(*element.nodes)
            elif element.kind == "strip":
                yield from self._strip(layout, placed, element)
            else:
                yield self._lumped(element)

    def _strip(self, layout: Layout, placed: Placed, element: Element) -> Iterator[Symbol]:
        assert placed.part.strip
        width, length = placed.part.strip.width, placed.path.length
        line = layout.circuit.medium().line(width)
        degrees = math.degrees(line.phase_constant.item() * length)
        text = (
            element.name,
            f"{line.z0.item():.0f} Ω, {degrees:.0f}°",
            f"{width:.2f} × {length:.1f}" if width >= 0.1 else f"{width:.3f} × {length:.1f}",
        )
        yield Symbol("line", text, element.nodes, self._flow(element) * placed.part.branch)
        if radius := getattr(placed.part.body, "radius", None):
            yield Symbol("fan", ("radial stub", f"R {radius:.2f}"), (element.nodes[1], object()))

    def _lumped(self, element: Element) -> Symbol:
        value = element.value or 0.0
        shown = rounded if element.form in ("", "film") else engineering
        form = element.form or ("off the plate" if element.owner is None else "printed")
        text = element.name, shown(value, _UNITS[element.kind]), form
        cost = _OF_A_RESISTOR if element.kind == "resistor" else 1
        return Symbol(cast(Kind, element.kind), text, element.nodes, self._flow(element), cost=cost)

    def _flow(self, element: Element) -> tuple[str, ...]:
        if not (amperes := self._point.amperes(element)):
            return ()
        watts = [rounded(self._point.watts(element), "W", 2)] * (element.kind == "resistor")
        return (rounded(amperes, "A"), *watts)

    def _whole(self, layout: Layout, index: int, nodes: list[tuple[str, str]]) -> Symbol:
        """A body that is drawn as one symbol."""
        placed = layout.parts[index]
        part, cell = placed.part, placed.cell
        assert part.body
        facts = part.body.facts(placed.site, placed.pose)
        for each in self._dc.transistors:
            if each.owner and (each.owner.plate, each.owner.index) == (layout.name, index):
                return self._transistor(each, facts.get("common_lead_inductance_h"))
        kind = _BY_PART.get(part.kind, "box") if len(nodes) < 3 else "box"
        text = [part.name, *(device.model for device in cell.devices)]
        if "z_even_ohm" in facts and "z_odd_ohm" in facts:
            text.append(f"{facts['z_even_ohm']:.0f} / {facts['z_odd_ohm']:.0f} Ω")
        if henries := facts.get("inductance_h"):
            text.append(rounded(henries, "H", 2))
        if len(nodes) == 1:
            ends = nodes[0], GROUND if part.kind == "via" else object()
            return Symbol(kind, tuple(text), ends)
        last = next((b for a, b in cell.through if a == 0), len(nodes) - 1)
        pins = enumerate(zip(cell.pins, nodes, strict=True))
        more = tuple((pin.name, node) for n, (pin, node) in pins if n not in (0, last))
        return Symbol(kind, tuple(text), (nodes[0], nodes[last]), more=more)

    def _transistor(
        self, each: Transistor, common_lead: float | None, known: bool = True
    ) -> Symbol:
        lead = f"common lead {rounded(common_lead, 'H', 2)}" if common_lead else ""
        figures = self._point.figures(each).items()
        dc = tuple(f"{key[:-2].upper()} {rounded(x, key[-1].upper())}" for key, x in figures)
        kind: Kind = ("npn" if each.bipolar else "fet") if known else "box"
        text = tuple(filter(None, (each.name, each.model, lead)))
        return Symbol(kind, text, (each.input, each.output), dc)

    @cached_property
    def _on_ridge(self) -> Transistor | None:
        amplifier = self._product.amplifier
        if amplifier is None or "input" not in self._layouts:
            return None
        pins = ("input", port_node(1)), ("output", port_node(0))
        unbiased = Transistor("Q1", amplifier.spec.device_name, *pins, bipolar=False)
        return next((each for each in self._dc.transistors if each.owner is None), unbiased)

    def _off_plates(self) -> Iterator[Symbol]:
        if (amplifier := self._product.amplifier) and self._on_ridge:
            table = amplifier.spec.table
            yield self._transistor(self._on_ridge, table.common_lead_inductance, bool(table.bias))
        # All that is wired up outside belongs to the amplifier, or joins two DC pads.
        own = [pad.node for pad in self._dc.pads if pad.owner.plate in self._layouts]
        reached = self._dc.ohms_from(own).keys() - {GROUND}
        for element in self._dc.elements:
            if element.owner is None and not reached.isdisjoint(element.nodes):
                first, second = (self._outside.get(node, node) for node in element.nodes)
                wire = Symbol("wire", (element.name, "insulated wire"), element.nodes)
                symbol = wire if element.kind == "wire" else self._lumped(element)
                yield replace(symbol, nodes=(first, second), cost=_OF_A_BRANCH)
        for node, volts in self._dc.supplies:
            if node in reached:
                yield _supply(self._outside.get(node, node), volts)

    def _ports(self) -> Iterator[Symbol]:
        ridge = (self._on_ridge.input, self._on_ridge.output) if self._on_ridge else ()
        for name, layout in self._layouts.items():
            for number, port in enumerate(layout.ports):
                if (node := (name, port_node(number))) not in ridge:
                    text = name if len(self._layouts) > 1 else f"P{number + 1}"
                    note = ("to a device",) * (port.kind == "device")
                    yield Symbol("port", (text, *note), (node, object()), facing=port.facing)


def wired_together(product: Product) -> list[list[str]]:
    """The plates that have parts, in the groups that a transistor or a wire joins."""
    groups = [[drawing.name] for drawing in product.drawings if drawing.layout.parts]
    pairs = [{each.start.owner.plate, each.end.owner.plate} for each in product.dc.circuit.jumpers]
    for pair in [{"input", "output"}] * bool(product.amplifier) + pairs:
        first, *others = (group for group in groups if pair & set(group))
        first += (name for group in others for name in group)
        groups = [group for group in groups if group not in others]
    return groups


def _supply(node: Node, volts: float) -> Symbol:
    return Symbol("supply", (f"{volts:+g} V",), (node, object()), cost=_OF_A_BRANCH)


def _volts(volts: float) -> str:
    return f"{volts:.2f} V" if abs(volts) >= 1 else f"{volts:.3f} V"
