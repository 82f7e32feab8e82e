"""What a bend, a step and a tee add to strips that are measured to their common centre.

Each is solved beside straight strips on the same mesh, so that the mesh's error cancels.
Units are those of static_field.
"""

from itertools import pairwise

import numpy as np
from static_field import Floats, Mesh, capacitance, inductance

_ARM_CELLS = 12


def bend(width: float, er: float) -> tuple[float, float]:
    """Inductance and capacitance of a corner that is mitred to its diagonal."""
    across = _graded([width / 2], 12)
    grid = _with_arms(across, 10 + width)[_ARM_CELLS:]
    i, j = np.indices((len(grid) - 1,) * 2)
    n = len(across) - 1
    # The staircases just inside and just outside the mitre bracket it.
    meshes = [Mesh(grid, grid, (np.minimum(i, j) < n) & (i + j >= k)) for k in (n - 1, n)]
    drawn = np.mean([(_between(m, "right", "top"), capacitance(m, er)) for m in meshes], axis=0)
    excess = drawn - 2 * _half_strip(across, width, _with_arms(across, 10 + width), er)
    return excess[0], excess[1]


def junction(left: float, right: float, branch: float, er: float) -> Floats:
    """Inductance from left to right, left to branch and right to branch; then capacitance.

    A branch of no width leaves a step.
    """
    arm = 8 + max(left, right, branch)
    trunk, stub = _graded([left / 2, right / 2], 6), _graded([branch / 2], 6)
    x, y = _with_arms(stub, arm), _with_arms(trunk, arm)
    cx, cy = np.meshgrid((x[1:] + x[:-1]) / 2, (y[1:] + y[:-1]) / 2, indexing="ij")
    metal = (abs(cy) < np.where(cx < 0, left, right) / 2) | ((abs(cx) < branch / 2) & (cy > 0))
    mesh = Mesh(x, y, metal)
    a, b = (_half_strip(trunk, width, x, er) for width in (left, right))
    through, total = _between(mesh, "left", "right") - a[0] - b[0], capacitance(mesh, er)
    if not branch:
        return np.array([through, 0, 0, total - a[1] - b[1]])
    c = _half_strip(stub, branch, y, er)
    turning = _between(mesh, "left", "top") - a[0], _between(mesh, "right", "top") - b[0]
    return np.array([through, turning[0] - c[0], turning[1] - c[0], total - a[1] - b[1] - c[1]])


def _graded(half_widths: list[float], cells: int) -> Floats:
    """Grid lines, symmetric about zero, that crowd towards each edge of metal."""
    edges = sorted({0.0, *half_widths})
    crowd = (1 - np.cos(np.linspace(0, np.pi, cells + 1)[1:])) / 2
    half = np.concatenate([[0.0], *(a + (b - a) * crowd for a, b in pairwise(edges))])
    return np.concatenate([-half[:0:-1], half])


def _with_arms(core: Floats, length: float) -> Floats:
    arm = core[-1] + length * np.linspace(0, 1, _ARM_CELLS + 1)[1:] ** 2.5
    return np.asarray(np.concatenate([-arm[::-1], core, arm]))


def _half_strip(across: Floats, width: float, along: Floats, er: float) -> Floats:
    y = across[np.abs(across) <= width / 2 + 1e-12]
    mesh = Mesh(along, y, np.ones((len(along) - 1, len(y) - 1), bool))
    return np.array([_between(mesh, "left", "right") / 2, capacitance(mesh, er) / 2])


def _between(mesh: Mesh, first: str, second: str) -> float:
    x0, _, x1, y1 = mesh.cells().T
    ends = {"left": x0 == mesh.x[0], "right": x1 == mesh.x[-1], "top": y1 == mesh.y[-1]}
    return inductance(mesh, ends[first], ends[second])
