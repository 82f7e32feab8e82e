"""CPU time and memory of the planar solver, alone and beside openEMS.

Each figure is a whole process on one thread, which starts, draws the plate and solves it. Alone,
the solver has thickness, loss and its estimate. Beside openEMS both solve the same sheet at the
same 381 frequencies, on their default meshes, at which they agree within 0.02.

python benchmarks/planar_speed.py [--openems]
"""

import os
import resource
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

import artwork
from artwork.fullwave.planar import planar_structure
from artwork.fullwave.settings import BAND, Settings
from artwork.fullwave.solve import solve
from artwork.fullwave.structure import Structure, as_solved, structure_of
from artwork.pipeline.make import make
from synth import planar

# A template, and its frequencies in design frequencies.
CASES = {
    "`wefax`'s input plate, one frequency": ("wefax-as-published", np.array([1.0])),
    "`coupled-bandpass`, 201 frequencies": ("coupled-bandpass", np.linspace(0.7, 1.3, 201)),
    "`wefax-lumped`'s input plate, one frequency": ("wefax-lumped", np.array([1.0])),
}
PLATES = ("chips", "meander", "bias-radial", "long-stub", "x-band-fold", "ku-thin")


def drawn(source: str | Path) -> Structure:
    return structure_of(make(artwork.load(source, {"solver": "fast"})).drawings[0])


def work(job: str, name: str) -> None:
    """Prints the number of unknowns, and the megabytes that this process took."""
    if job == "alone":
        structure = drawn(CASES[name][0])
        rows = structure.frequency * CASES[name][1]
        size = planar.solve(planar_structure(structure), rows).unknowns
    else:
        structure = drawn(Path(__file__).parent / "plates" / f"{name}.toml")
        sheet = planar_structure(replace(structure, substrate=as_solved(structure.substrate)))
        if job == "planar":
            size = planar.solve(sheet, structure.frequency * BAND, tolerance=None).unknowns
        else:
            size = solve(structure, Settings(threads=1, solver="openems")).cells
    print(size, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1000)


def measured(job: str, name: str) -> tuple[float, int, int]:
    """CPU seconds, unknowns and megabytes, with an empty cache."""
    before = os.times()
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "STRIPMASK_CACHE": cache}
        output = subprocess.check_output([sys.executable, __file__, job, name], env=environment)
    size, megabytes = map(int, output.split())
    return sum(os.times()[2:4]) - sum(before[2:4]), size, megabytes


def main() -> None:
    print("| Case | Unknowns | Seconds | MB |\n|---|---|---|---|")
    for case in CASES:
        seconds, size, megabytes = measured("alone", case)
        print(f"| {case} | {size:,} | {seconds:.1f} | {megabytes} |", flush=True)
    if "--openems" in sys.argv:
        print("\n| Plate | Seconds | With openEMS | Times as fast |\n|---|---|---|---|")
        for name in PLATES:
            ours, theirs = (measured(job, name)[0] for job in ("planar", "openems"))
            print(f"| `{name}` | {ours:.1f} | {theirs:.0f} | {theirs / ours:.1f} |", flush=True)


if __name__ == "__main__":
    work(*sys.argv[1:]) if len(sys.argv) == 3 else main()
