"""The CPU time of a thousand trials, and how far the first of them lie from their own solves.

python benchmarks/tolerance.py [TEMPLATE ...]
"""

import sys
import time

import numpy as np

import artwork
from artwork.pipeline.make import make
from artwork.tolerance.networks import networks
from artwork.tolerance.sources import random_trials, sources
from artwork.tolerance.study import study

TEMPLATES = ("wefax", "wefax-lumped", "lna-two-stage", "coupled-bandpass", "hairpin-bandpass")
TRIALS, COMPARED = 1000, 20


def compare(name: str) -> None:
    product = make(design := artwork.load(name))
    start = time.process_time()
    result = study(product, TRIALS, 0)
    seconds = time.process_time() - start
    varying = sources(design, [drawing.layout for drawing in product.drawings])
    trials = random_trials(TRIALS, len(varying), 0, "normal")
    quick, exact = (networks(product, varying, exact)[0].plates[-1] for exact in (False, True))
    solved, fitted = exact.solve(trials[:COMPARED]), quick.estimate(trials).at(slice(COMPARED))
    error = np.max((np.abs(fitted - solved) / np.fmax(np.abs(solved), 1))[:, 0])
    solves = sum(result["solves"].values())
    print(f"{name:24}{seconds:10.1f}{solves:8}{error:14.4f}{100 * result['yield']:10.1f}")


if __name__ == "__main__":
    print(f"{'':24}{'trials, s':>10}{'solves':>8}{'largest |ΔS|':>14}{'yield, %':>10}")
    for template in sys.argv[1:] or TEMPLATES:
        compare(template)
