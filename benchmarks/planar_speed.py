"""CPU time and memory of the planar solver. Each row is a whole process on one thread, which
starts, draws the plate and solves it with thickness and loss.

python benchmarks/planar_speed.py
"""

import os
import resource
import subprocess
import sys
import time

import numpy as np

import artwork
from artwork.fullwave.planar import planar_structure
from artwork.fullwave.structure import structure_of
from artwork.pipeline.make import make
from synth import planar

# A template, and its frequencies in design frequencies.
CASES = {
    "`wefax`'s input plate, one frequency": ("wefax", np.array([1.0])),
    "`coupled-bandpass`, 201 frequencies": ("coupled-bandpass", np.linspace(0.7, 1.3, 201)),
    "`wefax-lumped`'s input plate, one frequency": ("wefax-lumped", np.array([1.0])),
}


def measure(case: str) -> None:
    template, band = CASES[case]
    structure = structure_of(make(artwork.load(template)).drawings[0])
    before = time.process_time()
    solved = planar.solve(planar_structure(structure), structure.frequency * band)
    now, peak = time.process_time(), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
    print(f"| {case} | {solved.unknowns:,} | {now - before:.1f} | {now:.1f} | {peak:.0f} |")


if __name__ == "__main__":
    if sys.argv[1:]:
        measure(sys.argv[1])
    else:
        print("| Case | Unknowns | Solve, s | Process, s | MB |\n|---|---|---|---|---|", flush=True)
        for case in CASES:
            environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
            subprocess.run([sys.executable, __file__, case], env=environment, check=True)
