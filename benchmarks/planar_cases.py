"""Structures whose response is known from other solvers. The tests use them too."""

import csv
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import shapely
from shapely import LineString, box
from shapely.geometry.base import BaseGeometry

from synth import Substrate, planar
from synth.constants import LIGHT_SPEED, Complexes

SLAB = Substrate(10, 0.64, 0, 0, 0)
STATIC = 1e8  # Hz; so low that there is no dispersion

Row = dict[str, float]
Constants = tuple[float, float, float]


def table(name: str) -> list[Row]:
    lines = (Path(__file__).parent / "reference" / f"{name}.csv").read_text().splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return [{key: float(value) for key, value in row.items()} for row in rows]


def slab(row: Row) -> Substrate:
    return Substrate(
        row["er"], row["h_mm"], row["t_mm"], 0, 0, 0, row.get("lid_above_substrate_mm")
    )


def lossy_slab(row: Row) -> Substrate:
    return Substrate(row["er"], row["height_mm"], row["thickness_mm"], 0, row["resistivity_ohm_m"])


def polar(*pairs: tuple[float, float]) -> Complexes:
    return np.array([size * np.exp(1j * np.radians(angle)) for size, angle in pairs])


def strips(
    substrate: Substrate, width: float, length: float, heights: Sequence[float] = (0.0,)
) -> planar.Structure:
    """Parallel strips. Their ports are those on the left, then those on the right."""
    metal = shapely.union_all([box(0, y - width / 2, length, y + width / 2) for y in heights])
    ports = [planar.Port((x, y), width, a) for x, a in ((0, 180), (length, 0)) for y in heights]
    return planar.Structure(substrate, metal, ports)


def constants(s11: complex, s21: complex, length: float, frequency: float) -> Constants:
    """Z0, εeff and the loss in Np/m of a uniform line that is under half a wave long."""
    z0 = 50 * np.sqrt(((1 + s11) ** 2 - s21**2) / ((1 - s11) ** 2 - s21**2))
    gamma = np.arcsinh(50 * ((1 + s11) ** 2 - s21**2) / (2 * s21) / z0) / length
    return z0.real, (gamma.imag * LIGHT_SPEED / (2 * np.pi * frequency)) ** 2, gamma.real * 1e3


def line(substrate: Substrate, width: float, frequency: float = STATIC) -> Constants:
    length = min(20 * substrate.height, LIGHT_SPEED / frequency / 6 / substrate.er**0.5)
    s = planar.solve(strips(substrate, width, length), frequency, tolerance=None).s[0]
    return constants(s[0, 0], s[1, 0], length, frequency)


def loss(substrate: Substrate, width: float, frequency: float) -> float:
    """In Np/m: the power that a line loses beyond what it loses with no loss in its materials."""
    length = 60 * substrate.height
    solved = planar.solve(strips(substrate, width, length), frequency, tolerance=None)
    kept = [np.sum(np.abs(s[0, :, 0]) ** 2) for s in (solved.s, solved.lossless)]
    z0 = line(substrate.lossless(), width, frequency)[0]
    mismatch = (z0 / 50 + 50 / z0) / 2 * abs(solved.lossless[0, 1, 0]) ** 2
    return float(np.log(kept[1] / kept[0]) / (2e-3 * length) / mismatch)


def pair(substrate: Substrate, width: float, gap: float) -> list[Constants]:
    """The `constants` of the even and the odd mode."""
    length = 20 * substrate.height
    structure = strips(substrate, width, length, (0, width + gap))
    s = planar.solve(structure, STATIC, tolerance=None).s[0, :, 0]
    return [constants(s[0] + x * s[1], s[2] + x * s[3], length, STATIC) for x in (1, -1)]


def stub(length: float, vias: Sequence[planar.Via] = ()) -> planar.Structure:
    through = strips(SLAB, 0.61, 10)
    return planar.Structure(SLAB, through.metal | box(4.6, 0, 5.4, length), through.ports, vias)


# S11 and S21 from openEMS, on meshes that finer ones move by under 0.006.
STUB_FREQUENCIES = [1e9, 1.68e9, 3e9, 6e9]
STUBS = {
    "open stub": (
        stub(4),
        polar((0.119, -127.3), (0.199, -152.8), (0.359, 156.7), (0.830, 27.9)),
        polar((0.993, -37.4), (0.980, -62.8), (0.933, -113.4), (0.557, 118.1)),
    ),
    "via stub": (
        stub(4.4, [planar.Via((5, 4), 0.5)]),
        polar((0.946, 130.4), (0.859, 97.8), (0.645, 37.6), (0.202, -84.1)),
        polar((0.326, 40.5), (0.512, 7.8), (0.764, -52.3), (0.978, -174.4)),
    ),
}

MATCH = planar.Structure(
    SLAB,
    box(0, -0.305, 3, 0.305)
    | box(3, -0.28, 19.8, 0.28)
    | box(19.42, 0, 20.18, 8.3)
    | box(19.8, -0.735, 23.4, 0.735),
    [planar.Port((0, 0), 0.61, 180), planar.Port((23.4, 0), 1.47, 0)],
    grounds=[LineString([(19.42, 8.3), (20.18, 8.3)])],
)
MATCH_FREQUENCY = 1680.1e6
MATCH_S22 = dict(zip(["Palace", "openEMS"], polar((0.4213, 80.3), (0.4205, 81.1)), strict=True))


# S11 and S21 of the line that openEMS finds the fold to be at 1 GHz: 80.8 Ω and 83.8°.
_Z, _ANGLE = 80.8 / 50, np.radians(83.8)
FOLD_S = np.array([1j * (_Z - 1 / _Z) * np.sin(_ANGLE), 2]) / (
    2 * np.cos(_ANGLE) + 1j * (_Z + 1 / _Z) * np.sin(_ANGLE)
)


def fold() -> planar.Structure:
    """A hairpin in a line of 0.15 × 30 mm, with its corners cut by half."""
    path = [(0, 0), (3, 0), (3, 11.35), (4.3, 11.35), (4.3, 0), (7.3, 0)]
    metal: BaseGeometry = LineString(path).buffer(0.075, cap_style="flat", join_style="bevel")
    for (x, y), (a, b) in zip(path[1:5], [(1, -1), (-1, 1), (1, 1), (-1, -1)], strict=True):
        corner = [(a, b), (-a, b), (a, -b)]
        metal -= shapely.Polygon(np.multiply(corner, 0.075) + np.array((x, y)))
    ports = [planar.Port(path[0], 0.15, 180), planar.Port(path[-1], 0.15, 0)]
    return planar.Structure(SLAB, metal, ports)
