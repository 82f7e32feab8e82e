"""Chips, wires and devices. Each is solved as ports inside the metal, and connected afterwards."""

import numpy as np

from synth.constants import MU_0, REFERENCE_IMPEDANCE, Complexes, Floats
from synth.errors import InputError
from synth.planar.basis import Link
from synth.planar.structure import Response, Structure, Wire


def links_of(structure: Structure) -> list[Link]:
    """The wires, then each port of each device."""
    links = [Link(*wire.ends, wire) for wire in structure.wires]
    for device in structure.devices:
        links += [Link(common, pin, contacts=device.contacts) for pin, common in device.pins]
    return links


def loads_of(structure: Structure, frequencies: Floats) -> Complexes:
    """The S-matrix of all that is mounted: the chips, then the links in their order."""
    impedances = [
        _evaluated(chip.impedance, frequencies, f"chips[{n}].impedance")
        for n, chip in enumerate(structure.chips)
    ]
    for n, wire in enumerate(structure.wires):
        raised = 2j * np.pi * frequencies * _rise_inductance(wire, structure.substrate.height)
        impedances.append(_evaluated(wire.impedance, frequencies, f"wires[{n}].impedance") + raised)
    blocks = [
        ((z - REFERENCE_IMPEDANCE) / (z + REFERENCE_IMPEDANCE))[:, None, None] for z in impedances
    ]
    for n, device in enumerate(structure.devices):
        blocks.append(_evaluated(device.s, frequencies, f"devices[{n}].s", *[len(device.pins)] * 2))
    ends = np.cumsum([0, *(block.shape[1] for block in blocks)])
    loads = np.zeros((len(frequencies), ends[-1], ends[-1]), complex)
    for block, start, end in zip(blocks, ends, ends[1:], strict=False):
        loads[:, start:end, start:end] = block
    return loads


def incident_waves(s: Complexes, loads: Complexes) -> Complexes:
    """The waves into every port of `s`, for a unit wave into each outer one, when its last ports
    end in `loads`: [frequency, port, outer port]."""
    n = s.shape[1] - loads.shape[1]
    inner = np.linalg.solve(np.eye(loads.shape[1]) - loads @ s[:, n:, n:], loads @ s[:, n:, :n])
    return np.concatenate([np.broadcast_to(np.eye(n), (len(s), n, n)), inner], axis=1)


def _rise_inductance(wire: Wire, slab: float) -> float:
    """What a wire gains by standing on two legs, over lying on the slab as it is solved.

    Both are sums of Neumann's integral for parallel filaments, with their images in the ground.
    """
    length, radius = float(np.hypot(*np.subtract(*wire.ends))), wire.width / 4

    def mutual(run: float, apart: float) -> float:
        return float(run * np.arcsinh(run / apart) - np.hypot(run, apart) + apart)

    deck = mutual(length, 2 * slab) - mutual(length, 2 * (slab + wire.height))
    legs = 2 * (mutual(wire.height, radius) - mutual(wire.height, np.hypot(length, radius)))
    return MU_0 / (2 * np.pi) * (deck + legs)


def _evaluated(response: Response, frequencies: Floats, name: str, *shape: int) -> Complexes:
    values = np.asarray(response(frequencies) if callable(response) else response, complex)
    wanted = (len(frequencies), *shape)
    if values.shape not in (wanted, shape):
        raise InputError(f"{name} has the shape {values.shape}. Give {shape} or {wanted}.")
    if not np.isfinite(values).all():
        raise InputError(f"{name} is not finite. Give a finite value at every frequency.")
    return np.broadcast_to(values, wanted)
