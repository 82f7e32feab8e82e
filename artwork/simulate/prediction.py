"""The S-parameters of what was placed: its strips, junctions and bodies, and their coupling."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from artwork.core.layout import Layout
from artwork.core.netlist import port_node
from artwork.simulate.coupling import cut
from artwork.simulate.terminals import Stretch, Terminal, arms, body_terminals, stretches
from synth import junctions
from synth.constants import Complexes, Floats
from synth.errors import InputError
from synth.lines import coupling
from synth.medium import Medium
from synth.network.nodal import Network, Solution
from synth.network.strips import Piece
from synth.network.twoport import scattering

if TYPE_CHECKING:
    from synth.amplifier.noise import Noise

_SWEEP = np.arange(1, 151) / 50  # of the design frequency


def usual_frequencies(design_frequency: float) -> Floats:
    return design_frequency * _SWEEP


def sweep(layout: Layout, frequencies: ArrayLike) -> Complexes:
    """S-parameters of the placed plate at 50 Ω, with losses: [frequency, port, port]."""
    return PlateModel(layout, Medium(layout.circuit.substrate, frequencies)).response()


class PlateModel:
    """A placed plate as a network. Its elements are joined at the nodes of its netlist."""

    def __init__(self, layout: Layout, medium: Medium) -> None:
        if layout.circuit.imported:
            raise InputError(
                f"plates.{layout.name}: imported artwork has no parts, and so no fast prediction. "
                "Give the design a frequency, and build solves it with the field solver."
            )
        self._layout, self._medium = layout, medium
        self._elements: dict[int, list[tuple[Complexes, list[Hashable]]]] = defaultdict(list)
        self._noise: dict[int, Complexes | None] = {}  # by the id of a body's S-matrix
        runs = list(stretches(layout))
        bodies = {
            index: body_terminals(layout, index, len(runs) + index)
            for index, placed in enumerate(layout.parts)
            if placed.part.body
        }
        joints = defaultdict(list)
        for terminals in (*((run.start, run.end) for run in runs), *bodies.values()):
            for terminal in terminals:
                joints[terminal.node].append(terminal)
        self._nodes: dict[Terminal, Hashable] = {}
        for terminals in joints.values():
            self._add_junction(terminals)
        self._add_runs(runs, list(joints.values()))
        for index, terminals in bodies.items():
            self._add_body(index, terminals)

    @cached_property
    def solution(self) -> Solution:
        """The whole plate between 50 Ω ports, with its `s` and the waves of its `noise`."""
        ports = list(map(port_node, range(len(self._layout.circuit.ports))))
        return self._network(range(len(self._layout.parts))).solve(ports)

    def response(self) -> Complexes:
        return self.solution.s

    def noise(self) -> "Noise":
        """The noise parameters of a two-port plate. They are NaN where a device has none."""
        from synth.amplifier.noise import Noise

        return Noise.of_waves(self.solution.s, self.solution.noise)

    def part_response(self, index: int) -> Complexes:
        """The S-parameters of one part alone, with its share of the junctions at its ends."""
        return self.parts_response([index], self._layout.circuit.wiring[index].nodes)

    def block_response(self, block: str, nodes: Sequence[str]) -> Complexes:
        """The S-parameters between some nodes of the parts whose names start with `block`."""
        parts = enumerate(self._layout.circuit.parts)
        return self.parts_response(
            [index for index, part in parts if part.name.startswith(block)], nodes
        )

    def parts_response(self, parts: Sequence[int], ports: Sequence[str]) -> Complexes:
        """The S-parameters between some nodes of these parts, without the others."""
        return self._network(parts).solve(ports).s

    def _network(self, parts: Sequence[int]) -> Network:
        network = Network(self._medium)
        # The two branches of a cross share an element.
        for s, nodes in {id(e): e for part in parts for e in self._elements[part]}.values():
            network.add(s, nodes, self._noise.get(id(s)))
        if (chosen := np.isin(self._owners, parts)).any():
            pieces = [self._pieces[index] for index in np.flatnonzero(chosen)]
            network.add_strips(pieces, self._mutuals.among(chosen))
        return network

    def _add_junction(self, terminals: Sequence[Terminal]) -> None:
        centre, (chains, shared) = terminals[0].node, arms(self._medium, terminals)
        hubs: dict[Terminal, Hashable] = dict.fromkeys(terminals, centre)
        if shared is not None:
            element = (scattering(shared), [centre, hub := object()])
            for branch in list(chains)[2:]:
                hubs[branch] = hub
                self._elements[branch.part].append(element)
        for terminal in terminals:
            self._nodes[terminal] = terminal if terminal in chains else centre
        for terminal, chain in chains.items():
            self._elements[terminal.part].append((scattering(chain), [hubs[terminal], terminal]))

    def _add_runs(self, runs: list[Stretch], joints: Sequence[Sequence[Terminal]]) -> None:
        # At the highest frequency, a piece may be three times as long electrically.
        frequency = max(self._layout.circuit.frequency, self._medium.frequency.max() / 3)
        self._cut = cut(runs, joints, self._medium.substrate, frequency)
        self._mutuals, self._pieces = self._cut.mutuals, list[Piece]()
        for each, count in zip(runs, self._cut.counts, strict=True):
            run, inner = each.run, (object() for _ in range(count - 1))
            nodes = [self._nodes[each.start], *inner, self._nodes[each.end]]
            crowding = junctions.crowding(run.width, run.leg.radius) if run.leg.turn else 0.0
            self._pieces += [
                Piece(a, b, run.width, run.length / count, crowding) for a, b in pairwise(nodes)
            ]
        self._owners = np.repeat([each.start.part for each in runs], self._cut.counts)

    def _add_body(self, index: int, terminals: Sequence[Terminal]) -> None:
        """A coil shares flux with the strips around it, through a piece of no length."""
        placed, nodes = self._layout.parts[index], [self._nodes[terminal] for terminal in terminals]
        body, site = placed.part.body, placed.site
        assert body
        if path := [placed.pose.point(p) for p in body.current_path(site)]:
            substrate = self._medium.substrate
            shared = coupling.flux_shared(substrate, path, self._cut.axes, self._cut.widths)
            self._mutuals = self._mutuals.with_coil(len(self._pieces), shared)
            self._pieces.append(Piece(nodes[0], inner := object(), terminals[0].width, 0))
            self._owners, nodes[0] = np.append(self._owners, index), inner
        # A body may not be hashable. Keeping it with its result keeps its id its own.
        s, _ = self._medium.kept((id(body), site), lambda: (body.nport(site, self._medium), body))
        self._noise[id(s)] = body.noise(site, self._medium)
        self._elements[index].append((s, nodes))
