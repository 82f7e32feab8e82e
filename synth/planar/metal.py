"""How a sheet of cells stands for metal that has thickness, loss and a singular edge.

benchmarks/planar_lines.py checks the constants here against solved cross-sections.
"""

import numpy as np

from synth.constants import MU_0, Complexes, Floats
from synth.substrate import Substrate

# Even charge in an edge cell acts as if the edge lay this share of the cell further in.
EDGE_SHIFT = 0.105
# The edge's singular current is counted up to the metal's thickness over this from the edge.
_LOSS_CUTOFF = 480.0


def thickness_offsets(width: Floats, gap: Floats, substrate: Substrate) -> tuple[Floats, Floats]:
    """How far an edge of no thickness must move out to have the inductance of the real one, and
    how far to have its capacitance. `width` is the strip's, and `gap` is to the metal opposite.

    In air this is Hammerstad and Jensen's widening (1980), made to end at the metal's thickness for
    a strip of no width. The side walls stand in air, so they add 2/(εr + 1) as much capacitance.
    """
    t, h = substrate.metal_thickness, substrate.height
    if t == 0:
        return np.zeros_like(width), np.zeros_like(width)
    extent = 4 * np.e * h * np.tanh(np.sqrt(6.517 * width / h)) ** 2
    in_air = t / (2 * np.pi) * np.log(np.hypot(np.exp(np.pi), extent / t))
    # A gap narrows ever more slowly, as its side walls become parallel plates.
    magnetic, electric = (
        -gap / 2 * np.expm1(-2 * share * in_air / gap) for share in (1, 2 / (substrate.er + 1))
    )
    return magnetic, electric


def edge_loss(cell: Floats, substrate: Substrate) -> Floats:
    """The loss that an edge cell `cell` wide misses, over that of its even current.

    The current rises as 1/√x towards the edge, until the metal's thickness rounds it off.
    """
    if substrate.metal_thickness == 0:
        return np.zeros_like(cell)
    return np.maximum(np.log(_LOSS_CUTOFF * cell / substrate.metal_thickness) / 4 - 1, 0)


def surface_impedance(substrate: Substrate, frequencies: Floats) -> Complexes:
    """Ohms per square of one face of thick metal, with Hammerstad and Jensen's roughness."""
    if substrate.metal_thickness == 0 or substrate.resistivity == 0:
        return np.zeros(len(frequencies), complex)
    depth = _skin_depth(substrate, frequencies)
    rough = 1 + 2 / np.pi * np.arctan(1.4 * (substrate.roughness / depth) ** 2)
    return np.asarray((rough + 1j) * substrate.resistivity * 1e3 / depth)


def sheet_impedances(substrate: Substrate, frequencies: Floats) -> tuple[Complexes, Complexes]:
    """Ohms per square of a strip that carries current on both faces, and the part of that to which
    `edge_loss` applies: none, once the skin is deeper than the metal."""
    face = surface_impedance(substrate, frequencies)
    if not face.any():
        return face, face
    depths = substrate.metal_thickness / (2 * _skin_depth(substrate, frequencies))
    sheet = face / (2 * np.tanh((1 + 1j) * depths))
    return sheet, -sheet * np.expm1(-(depths**2))


def _skin_depth(substrate: Substrate, frequencies: Floats) -> Floats:
    return np.asarray(np.sqrt(substrate.resistivity * 1e3 / (np.pi * MU_0 * frequencies)))
