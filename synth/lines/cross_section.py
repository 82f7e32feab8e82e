"""Capacitances of parallel strips with thickness, by boundary elements."""

from collections.abc import Sequence

import numpy as np

from synth.constants import EPSILON_0, Complexes, Floats
from synth.lines.slab import graded, images
from synth.substrate import Substrate


def capacitances(
    strips: Sequence[tuple[float, float]], substrate: Substrate, cells: int = 16
) -> Floats:
    """Maxwell's capacitance matrix in F/mm of parallel strips, each given by its left and right
    edges in mm, and cut into `cells` across. Any lid is left out."""
    er, height = substrate.er, substrate.height
    faces = [
        (number, face)
        for number, (left, right) in enumerate(strips)
        for face in _faces(left, right, substrate.metal_thickness, cells)
    ]
    owner = np.concatenate([np.full(len(face) // 2, number) for number, face in faces])
    starts, points, ends = (
        np.concatenate([face[part] for _, face in faces])
        for part in (slice(0, -1, 2), slice(1, None, 2), slice(2, None, 2))
    )
    depths, charges = images(er)
    mirrored = (1 - er) / (1 + er)
    potential = _mean_log(points, starts, ends)
    for depth, charge in [(0, mirrored), *zip(depths, charges * (1 + mirrored), strict=True)]:
        if charge:  # in air, only the ground's own image has any
            below = 1j * depth * height
            potential += charge * _mean_log(points, starts.conj() - below, ends.conj() - below)
    volts = np.eye(len(strips))[owner]
    return np.asarray(-2 * np.pi * EPSILON_0 * volts.T @ np.linalg.solve(potential, volts))


def _faces(left: float, right: float, thickness: float, cells: int) -> list[Complexes]:
    """The mesh of each face of a strip's cross-section, as points x + jy."""
    bottom = graded(left, right, cells).astype(complex)
    if thickness < 1e-4 * (right - left):
        return [bottom]
    side = 1j * graded(0, thickness, cells // 4)
    return [bottom, bottom + 1j * thickness, left + side, right + side]


def _mean_log(points: Complexes, starts: Complexes, ends: Complexes) -> Floats:
    """The mean of ln r over each panel, where r is the distance from each point."""
    length = np.abs(ends - starts)
    local = (points[:, None] - starts) * (length / (ends - starts))
    off = np.abs(local.imag)

    def integral(along: Floats) -> Floats:
        square = along**2 + off**2 + 1e-300
        return np.asarray(along * (np.log(square) / 2 - 1) + off * np.arctan2(along, off))

    return np.asarray((integral(local.real) - integral(local.real - length)) / length)
