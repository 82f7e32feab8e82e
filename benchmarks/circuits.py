"""The templates of dividers and filters, drawn by the fast models, as openEMS finds them.

python benchmarks/circuits.py [TEMPLATE ...]
"""

import sys
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from figures import loss

import artwork
from artwork.fullwave.comparison import Comparison
from artwork.fullwave.settings import DESIGN_ROW, Settings
from artwork.pipeline.make import make
from artwork.pipeline.verify import comparisons
from synth.constants import Floats

GIGAHERTZ = (3, 6)
HALF_POWER = 10 * np.log10(2)


class Figure(NamedTuple):
    words: str
    met: bool


def divider(solved: Comparison) -> list[Figure]:
    """Ports 2 and 3 are the outputs, and a fourth is isolated from the input."""
    levels = loss(solved.full_wave[DESIGN_ROW])
    balance, match = abs(levels[1, 0] - levels[2, 0]), np.diag(levels).min()
    isolation = min([levels[2, 1], *levels[3:, 0]])
    return [
        Figure(f"balance {balance:.2f} dB", balance <= 0.3),
        Figure(f"worst match {match:.1f} dB", match >= 25),
        Figure(f"isolation {isolation:.1f} dB", isolation >= 25),
    ]


def edges(solved: Comparison, below: float) -> Floats:
    """Where the transmission passes `below` its best, in design frequencies."""
    f, levels = (
        solved.sheet.frequencies / solved.nominal.frequency,
        loss(solved.full_wave[:, 1, 0]),
    )
    over = levels - levels[f < 1.4].min() - below
    i = np.flatnonzero((over[:-1] * over[1:] < 0) & (f[1:] < 1.4))
    return np.asarray(f[i] + np.diff(f)[i] * over[i] / (over[i] - over[i + 1]))


def low_pass(solved: Comparison) -> list[Figure]:
    off = 100 * (edges(solved, HALF_POWER)[0] - 1)
    return [Figure(f"3 dB cut-off {off:+.1f} %", abs(off) <= 3)]


TEMPLATES: dict[str, Callable[[Comparison], list[Figure]]] = {
    "wilkinson": divider,
    "branch-line": divider,
    "stepped-lowpass": low_pass,
}


def main() -> int:
    print("| Template | GHz | openEMS finds | \\|ΔS\\| from the prediction |\n|---|---|---|---|")
    missed = 0
    for name in sys.argv[1:] or TEMPLATES:
        for gigahertz in GIGAHERTZ:
            [plate] = artwork.load(name).plates
            changes = {"frequency": f"{gigahertz} GHz", f"plates.{plate}.solver": "fast"}
            product = make(artwork.load(name, changes))
            [solved] = comparisons(product, Settings(solver="openems"))
            figures = TEMPLATES[name](solved)
            missed += sum(not figure.met for figure in figures)
            words = ", ".join(words + " (missed)" * (not met) for words, met in figures)
            print(
                f"| `{name}` | {gigahertz} | {words} | {solved.from_prediction:.3f} |", flush=True
            )
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
