"""A device between its feet, and its lands as a network.

The device has no size: its data hold between the feet, and no current runs beneath it. Each land
is short pieces of strip that couple to the others. benchmarks/devices.py holds both to the field
solver.
"""

import math
from collections.abc import Hashable, Sequence
from itertools import combinations, pairwise

import numpy as np

from artwork.core.device import Foot, MountedDevice
from artwork.core.geometry import Point
from artwork.parts.packaged.lands import Spoke
from synth.constants import MU_0
from synth.junctions import discontinuities
from synth.lines import coupling
from synth.medium import Medium
from synth.network.nodal import Network, Solution
from synth.network.strips import Piece
from synth.network.twoport import left_open, scattering, series, shorted

DIE_HEIGHT, WIRE_HEIGHT = 0.1, 0.15  # mm above the plate: a die's pads, and the top of a wire


def wire_length(ends: tuple[Point, Point]) -> float:
    """Of a bond wire that rises from a die for a quarter of its span, and then falls."""
    span = math.dist(*ends)
    return math.hypot(span / 4, WIRE_HEIGHT - DIE_HEIGHT) + math.hypot(0.75 * span, WIRE_HEIGHT)


def wire_inductance(length: float, diameter: float, slab: float) -> float:
    """Neumann's integral for a straight wire, less that with its image in the ground plane."""

    def mutual(apart: float) -> float:
        return length * math.asinh(length / apart) - math.hypot(length, apart) + apart

    return MU_0 / (2 * math.pi) * (mutual(diameter / 2) - mutual(2 * (slab + DIE_HEIGHT)))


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


def land_network(spokes: Sequence[Spoke], medium: Medium) -> Network:
    """The lands and their strips, from each `foot_node` to its `end_node`."""
    network, height = Network(medium), medium.substrate.height
    pieces, axes, owners = list[Piece](), list[list[Point]](), list[int]()
    for number, spoke in enumerate(spokes):
        behind, ahead = spoke.extent
        land = round(spoke.flared.area / (behind + ahead), 5)
        count = math.ceil((spoke.length - ahead) / (1.5 * height))
        stops = [-behind, 0.0, *np.linspace(ahead, spoke.length, count + 1)]
        nodes: list[Hashable] = [(number, n) for n in range(len(stops) - 1)] + [end_node(spoke)]
        for n, (start, end) in enumerate(pairwise(stops)):
            width = land if n < 2 else spoke.width
            pieces.append(Piece(nodes[n], nodes[n + 1], width, end - start))
            axes.append([spoke.heading.move(spoke.foot.at, x) for x in (start, end)])
            owners.append(number)
        network.add(left_open(discontinuities.open_end(medium, land)), nodes[:1])
        cut_off = series(-medium.j_omega * _lost_inductance(land, height))
        network.add(scattering(cut_off), [foot_node(spoke.foot), nodes[1]])
    apart = [(a, b) for a, b in combinations(range(len(pieces)), 2) if owners[a] != owners[b]]
    ends, widths = np.array(axes), np.array([piece.width for piece in pieces])
    pairs = np.array(apart, np.intp).reshape(-1, 2).T
    network.add_strips(
        pieces, coupling.mutuals(medium.substrate, ends[:, 0], ends[:, 1], widths, pairs)
    )
    return network


def _lost_inductance(width: float, height: float) -> float:
    """What a strip lacks where its current stops: its mutual inductance with the strip that would
    run on, which for a thin wire is µ0·h/2π."""
    return MU_0 * height / (2 * math.pi) / (1 + width / height)
