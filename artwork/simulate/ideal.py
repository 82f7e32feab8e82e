"""The ideal circuit: the lines that were asked for, joined at points."""

from collections.abc import Hashable, Sequence
from functools import cached_property

from artwork.core.layout import Layout
from artwork.core.netlist import port_node
from artwork.core.part import Strip
from artwork.simulate.prediction import PlateModel
from synth.constants import Complexes
from synth.medium import Medium
from synth.network.nodal import Network, Solution
from synth.network.twoport import scattering, strip


def ideal_strip(medium: Medium, width: float, length: float) -> Complexes:
    key = (ideal_strip, width, length)
    return medium.kept(key, lambda: scattering(strip(medium.line(width), length)))


class IdealCircuit:
    """`asked` holds each part's nominal strip. Feeds are as drawn, so they cancel in ΔS."""

    def __init__(
        self, layout: Layout, asked: Sequence[Strip | None], model: PlateModel, medium: Medium
    ) -> None:
        self._layout, self._asked, self._model, self._medium = layout, asked, model, medium

    @cached_property
    def _solution(self) -> Solution:
        network = Network(self._medium)
        for index in range(len(self._layout.parts)):
            self._add(network, index)
        return network.solve(list(map(port_node, range(len(self._layout.circuit.ports)))))

    @property
    def s(self) -> Complexes:
        return self._solution.s

    def part_response(self, index: int) -> Complexes:
        network = Network(self._medium)
        self._add(network, index)
        return network.solve(self._layout.circuit.wiring[index].nodes).s

    def change(self, index: int, width: float, length: float) -> Complexes:
        """How the chain's S-matrix moves when one strip is slightly altered."""
        asked = self._asked[index]
        assert asked
        before = ideal_strip(self._medium, asked.width, asked.length)
        after = ideal_strip(self._medium, width, length)
        return self._solution.change(self._ends(index), before, after)

    def _ends(self, index: int) -> list[Hashable]:
        part, nodes = self._layout.parts[index].part, self._layout.circuit.wiring[index].nodes
        return [*nodes, index] if part.branch and part.strip else list(nodes)

    def _add(self, network: Network, index: int) -> None:
        placed, asked, nodes = self._layout.parts[index], self._asked[index], self._ends(index)
        part, circuit = placed.part, self._layout.circuit
        if part.feed and placed.path.bends:
            network.add(self._model.part_response(index), nodes)
        elif asked:
            length = placed.path.length if part.feed else asked.length
            network.add(ideal_strip(self._medium, asked.width, length), nodes)
        if part.body is None:
            return
        if part.branch:
            nodes = nodes[-1:]
        if part.lumped and circuit.target:  # no ideal chip was promised
            network.add(part.body.nport(placed.site, self._medium), nodes)
            return
        if not part.branch and part.lumped and (beside := self._feed_beside(index)) is not None:
            # A chip next to a feed, such as a DC block, takes the place of that much feed.
            lands = ideal_strip(self._medium, circuit.reference_width, placed.path.length)
            inner = object()
            network.add(lands, [nodes[beside], inner])
            nodes[beside] = inner
        network.add(part.body.ideal(placed.site, self._medium), nodes)

    def _feed_beside(self, index: int) -> int | None:
        parts = self._layout.circuit.parts
        for end, step in enumerate((-1, 1)):
            other, across = self._layout.circuit.neighbour(index, step)
            if other is not None and parts[other].feed and not across:
                return end
        return None
