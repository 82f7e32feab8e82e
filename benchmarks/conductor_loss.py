"""The conductor loss of lines and coupled pairs against two solvers of their cross-sections.

python benchmarks/conductor_loss.py

Thick metal is held to Wheeler's rule on a fine boundary-element mesh. Thinner metal, where that
rule fails, is held to the currents in a grid of filaments. Neither shares code with the model.
"""

from itertools import product

import numpy as np

from synth import Substrate, coupled, microstrip
from synth.constants import MU_0, Floats
from synth.lumped.skin import mean_log_distances
from synth.substrate import GOLD

LONE, EVEN, ODD = 0, 1, -1  # the current in the second strip
RESISTIVITY = GOLD * 1e3  # Ω·mm
# Width, gap, thickness and height, in mm.
LINES = [
    (u * 0.635, 0.0, t, 0.635)
    for u, t in product((0.04, 0.1, 0.3, 1, 3, 10), (0.002, 0.005, 0.018, 0.035))
    if u * 0.635 >= t
]
PAIRS = [
    (w, gap, t, 0.635)
    for w, gap, t in product((0.1, 0.6, 2.0), (0.03, 0.2, 1.0), (0.002, 0.005, 0.035))
]
THICK, THIN = (4, 6, 20), (0.03, 0.1, 0.3, 0.6, 1, 1.5, 2, 3, 4, 6)  # in skin depths

Section = tuple[float, float, float, float]


def _edges(low: float, high: float, cells: int) -> Floats:
    """A mesh that is very fine at both ends."""
    x = np.tanh(-1.5 * np.cos(np.linspace(0, np.pi, cells + 1))) / np.tanh(1.5)
    return np.asarray(low + (high - low) * (x + 1) / 2)


def inductance(section: Section, mode: int) -> float:
    """L'/µ0 of one perfect strip over a perfect ground, from the current on its outline."""
    w, gap, t, h = section
    x, y = _edges(gap / 2, gap / 2 + w, 120), _edges(h, h + t, 40)
    outline = np.r_[x + 1j * h, x[-1] + 1j * y[1:], x[-2::-1] + 1j * y[-1], x[0] + 1j * y[-2::-1]]
    start, points, end = outline[:-1:2], outline[1::2], outline[2::2]

    def mean_log(a: np.ndarray, b: np.ndarray) -> Floats:
        near = (points[:, None] - a) / (b - a)
        near = near.real + 1j * np.abs(near.imag)
        along = (near * np.log(near) - (near - 1) * np.log(near - 1)).real
        return np.asarray(along - 1 + np.log(np.abs(b - a)))

    flux = mean_log(start.conj(), end.conj()) - mean_log(start, end)
    flux += mode * (mean_log(-start, -end) - mean_log(-start.conj(), -end.conj()))
    return float(1 / (2 * np.pi * np.linalg.solve(flux, np.ones(len(points))).sum()))


def wheeler(section: Section, mode: int) -> tuple[float, float]:
    """The resistance per mm of the strip and of the ground, in units of the surface resistance."""
    step = 1e-3 * min(section[0], section[2])
    strip, ground = (
        (inductance(tuple(section + change), mode) - inductance(tuple(section - change), mode))
        / (2 * step)
        for change in step * np.array([(-2, 2, -2, 1), (0, 0, 0, 1)])
    )
    return strip, ground


def filaments(section: Section, mode: int, depths: Floats) -> Floats:
    """The strip's Ω/mm over a perfect ground at each skin depth, from the current in each cell."""
    w, gap, t, h = section
    x, y = _edges(gap / 2, gap / 2 + w, 44), _edges(h, h + t, 10)
    areas = np.outer(np.diff(x), np.diff(y)).ravel()
    flux = mean_log_distances(x, y, x, -y) - mean_log_distances(x, y, x, y)
    flux += mode * (mean_log_distances(x, y, -x, -y) - mean_log_distances(x, y, -x, y))
    impedances = (np.diag(1 / areas) + 1j * flux / (np.pi * depth**2) for depth in depths)
    ones = np.ones(len(areas))
    return np.array([RESISTIVITY * (1 / np.linalg.solve(z, ones).sum()).real for z in impedances])


def modelled(section: Section, mode: int, depths: Floats) -> Floats:
    """The product's Ω/mm at each skin depth."""
    w, gap, t, h = section
    substrate, f = Substrate(9.8, h, t), np.r_[0, RESISTIVITY / (np.pi * MU_0 * depths**2)]
    if mode == LONE:
        line = microstrip.line(w, substrate, f)
    else:
        pair = coupled.analyse(w, gap, substrate, f)
        line = pair.even if mode == EVEN else pair.odd
    return np.asarray(2 * line.z0[0] * line.conductor_loss[1:])


def thick_errors(section: Section, mode: int) -> Floats:
    depths = section[2] / np.array(THICK)
    solved = RESISTIVITY / depths * sum(wheeler(section, mode))
    return np.asarray(modelled(section, mode, depths) / solved - 1)


def thin_errors(section: Section, mode: int) -> Floats:
    depths = section[2] / np.array(THIN)
    solved = filaments(section, mode, depths) + RESISTIVITY / depths * wheeler(section, mode)[1]
    return np.asarray(modelled(section, mode, depths) / solved - 1)


def main() -> None:
    kinds = [
        ("line", LINES, LONE),
        ("even", PAIRS, EVEN),
        ("odd, gap ≥ width", [pair for pair in PAIRS if pair[1] >= pair[0]], ODD),
        ("odd, gap < width", [pair for pair in PAIRS if pair[1] < pair[0]], ODD),
    ]
    for title, errors, ratios in [
        ("Wheeler's rule", thick_errors, THICK),
        ("filaments", thin_errors, THIN),
    ]:
        print(f"The worst error in % against {title}, by thickness in skin depths")
        print(" " * 29 + "".join(f"{ratio:7g}" for ratio in ratios))
        for name, sections, mode in kinds:
            found = 100 * np.array([errors(section, mode) for section in sections])
            worst = found[np.abs(found).argmax(axis=0), np.arange(len(ratios))]
            print(f"{name:17}{len(sections):3} sections" + "".join(f"{x:+7.1f}" for x in worst))


if __name__ == "__main__":
    main()
