"""The time of a thousand trials, and how far they lie from solving each one.

python benchmarks/tolerance.py
"""

import time

import numpy as np

import artwork
from artwork.pipeline.make import make
from artwork.tolerance.study import study
from artwork.tolerance.surface import estimate
from artwork.tolerance.variation import Errors, spreads, varied_sweep
from synth.constants import Complexes, Floats


def compare(name: str) -> None:
    start = time.perf_counter()
    product = make(design := artwork.load(name))
    designed = time.perf_counter()
    result = study(product, 1000, 0)
    studied = time.perf_counter()

    def solve(trial: Floats) -> Complexes:
        errors = Errors(*(trial * spreads(design)).tolist())
        return varied_sweep(product.drawings[-1].layout, errors, np.array([design.frequency]))

    trials = np.clip(np.random.default_rng(0).normal(0, 1 / 3, (1000, 5)), -1, 1)
    error = np.abs(estimate(solve, trials).values - [solve(trial) for trial in trials]).max()
    solves = sum(result["solves"].values())
    print(f"{name:16}{designed - start:10.2f}{studied - designed:10.2f}{solves:8}{error:14.5f}")


if __name__ == "__main__":
    print(f"{'':16}{'design, s':>10}{'trials, s':>10}{'solves':>8}{'largest |ΔS|':>14}")
    for template in ("wefax", "lna-1ghz", "lna-touchstone"):
        compare(template)
