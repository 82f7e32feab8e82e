"""A device between its feet, and its lands as a network.

The device has no size: its data hold between the feet, and no current runs beneath it. Each land
is short pieces of strip that couple to the others. benchmarks/devices.py holds both to the field
solver.
"""

import math
from collections.abc import Hashable, Sequence
from itertools import combinations, pairwise, permutations

import numpy as np

from artwork.core.device import Foot, MountedDevice
from artwork.core.geometry import Point
from artwork.parts.packaged.lands import Lands, Spoke
from synth.constants import MU_0, REFERENCE_IMPEDANCE, Complexes
from synth.junctions import discontinuities
from synth.lines import coupling
from synth.lumped.wires import mutual_inductance
from synth.medium import Medium
from synth.network.conversions import impedance
from synth.network.nodal import Network, Solution
from synth.network.strips import Piece
from synth.network.twoport import left_open, scattering, series, shorted

DIE_HEIGHT, WIRE_HEIGHT = 0.1, 0.15  # mm above the plate: a die's pads, and the top of a wire


def wire_length(ends: tuple[Point, Point]) -> float:
    """Of a bond wire that rises from a die for a quarter of its span, and then falls."""
    span = math.dist(*ends)
    return math.hypot(span / 4, WIRE_HEIGHT - DIE_HEIGHT) + math.hypot(0.75 * span, WIRE_HEIGHT)


def wire_inductance(length: float, diameter: float, slab: float) -> float:
    """The inductance of a straight wire, less what it shares with its image in the ground plane."""
    return mutual_inductance(length, diameter / 2) - mutual_inductance(
        length, 2 * (slab + DIE_HEIGHT)
    )


def terminals(device: MountedDevice) -> tuple[list[Foot], Foot | None]:
    """The feet that are the ports of `between_feet`, and the one to which they are referred.

    With no common pin, that is None: the ground plane.
    """
    common = device.common_feet
    return [*device.signal_feet, *common[1:]], next(iter(common), None)


def between_feet(device: MountedDevice, medium: Medium) -> Solution:
    """The device with its bond wires. Its common pins are joined inside it."""
    network, data, (feet, reference) = Network(medium), device.data.device, terminals(device)
    inside = [*range(data.ports), *["common"] * (len(feet) - data.ports)]
    for foot, node in zip(feet, inside, strict=True):
        network.add(scattering(series(medium.j_omega * foot.inductance)), [foot.number + 0.5, node])
    if reference:
        network.add(shorted(series(medium.j_omega * reference.inductance)), ["common"])
    s, noise = data.s_at(medium.frequency), data.noise_waves_at(medium.frequency)
    network.add(s, inside[: data.ports], noise, common="common" if reference else None)
    return network.solve([foot.number + 0.5 for foot in feet])


def foot_node(foot: Foot) -> Hashable:
    return "foot", foot.number


def end_node(spoke: Spoke) -> Hashable:
    return "end", spoke.foot.number


def land_network(spokes: Sequence[Spoke], lands: Lands, medium: Medium) -> Network:
    """The lands and their strips, from each `foot_node` to its `end_node`."""
    network, height = Network(medium), medium.substrate.height
    pieces, axes, owners = list[Piece](), list[tuple[Point, Point]](), list[Hashable]()

    def add(
        owner: Hashable, stops: Sequence[Point], nodes: Sequence[Hashable], width: float
    ) -> None:
        for (start, end), (first, second) in zip(pairwise(stops), pairwise(nodes), strict=True):
            pieces.append(Piece(first, second, width, math.dist(start, end)))
            axes.append((start, end))
            owners.append(owner)

    def enter(foot: Foot, node: Hashable, henries: float) -> None:
        network.add(scattering(series(medium.j_omega * henries)), [foot_node(foot), node])

    for spoke in (*spokes, *lands.tied):
        foot, (behind, ahead) = spoke.foot, spoke.extent
        land = round(spoke.flared.area / (behind + ahead), 5)
        count = math.ceil((spoke.length - ahead) / (1.5 * height)) if spoke in spokes else 0
        along = [-behind, 0.0, *np.linspace(ahead, spoke.length, count + 1)]
        stops = [spoke.heading.move(foot.at, x) for x in along]
        nodes: list[Hashable] = [(foot.number, n) for n in range(count + 2)] + [end_node(spoke)]
        if any(foot in tie.feet for tie in lands.ties):
            add(foot.number, stops[1:3], nodes[1:3], land)
        else:
            add(foot.number, stops[:3], nodes[:3], land)
            network.add(left_open(discontinuities.open_end(medium, land)), nodes[:1])
        add(foot.number, stops[2:], nodes[2:], spoke.width)
        enter(foot, nodes[1], -_lost_inductance(land, height))
    for tie in lands.ties:
        nodes = [(tie, n) for n in range(4)]
        start, end = np.array([foot.at for foot in tie.feet])
        add(tie, [(x, y) for x, y in np.linspace(start, end, 4)], nodes, tie.width)
        for foot, node in zip(tie.feet, nodes[::3], strict=True):
            enter(foot, node, -_lost_inductance(tie.width, height))
    apart = [(a, b) for a, b in combinations(range(len(pieces)), 2) if owners[a] != owners[b]]
    ends, widths = np.array(axes), np.array([piece.width for piece in pieces])
    pairs = np.array(apart, np.intp).reshape(-1, 2).T
    mutuals = coupling.mutuals(medium.substrate, ends[:, 0], ends[:, 1], widths, pairs)
    network.add_strips(pieces, mutuals)
    return network


def grounds(ends: Sequence[Complexes], vias: Sequence[Point], medium: Medium) -> Complexes:
    """The S-matrix of the common leads' ends, from each one's own. Their vias share flux."""
    z = np.stack([impedance(s[:, 0, 0]) for s in ends], axis=1)[:, None] * np.eye(len(ends))
    height = medium.substrate.height
    for (a, one), (b, other) in permutations(enumerate(vias), 2):
        # With its image in the ground plane, a via is a wire of twice its length.
        z[:, a, b] = medium.j_omega * mutual_inductance(2 * height, math.dist(one, other)) / 2
    matched = REFERENCE_IMPEDANCE * np.eye(len(ends))
    return np.asarray(np.linalg.solve(z + matched, z - matched), complex)


def _lost_inductance(width: float, height: float) -> float:
    """What a strip lacks where its current stops: its mutual inductance with the strip that would
    run on. For a thin wire that is µ0·h/2π, and it falls as the strip widens."""
    return MU_0 * height / (2 * math.pi) / (1 + width / height)
