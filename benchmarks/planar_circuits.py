"""What a plain build reaches at high frequencies, on two alumina slabs.

The metal that was drawn is solved again on a finer mesh than it was tuned on. Times are CPU
seconds for tuning and predicting with an empty cache, and then with a full one.

python benchmarks/planar_circuits.py [CASE ...]
"""

import os
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from figures import loss

import artwork
from artwork.design.circuits import circuits
from artwork.fullwave.planar import planar_structure
from artwork.fullwave.structure import structure_of
from artwork.pipeline.make import make
from artwork.product import Plate
from artwork.simulate.ideal import IdealCircuit
from artwork.simulate.prediction import PlateModel
from synth import planar
from synth.medium import Medium

HEIGHTS, FINENESS = (0.635, 0.254), 1.4
BANDWIDTH, RIPPLE = 0.1, 0.1
CHAIN = [
    {"part": "feed"},
    {"part": "line", "z0": 35, "length": "90 deg"},
    {"part": "stub", "z0": 60, "length": "50 deg"},
    {"part": "line", "z0": 70, "length": "120 deg"},
    {"part": "stub", "z0": 50, "length": "60 deg", "end": "short"},
    {"part": "line", "z0": 45, "length": "80 deg"},
    {"part": "feed"},
]
Figures = list[tuple[str, bool]]


def finer(plate: Plate, ratios: Any = 1.0) -> planar.Solution:
    structure = structure_of(plate.drawing)
    rows = structure.frequency * np.atleast_1d(ratios)
    return planar.solve(planar_structure(structure), rows, fineness=FINENESS, tolerance=None)


def wilkinson(plate: Plate, _: artwork.Design) -> Figures:
    levels = loss(finer(plate).s[0])
    match, isolation = np.diag(levels).min(), levels[2, 1]
    return [
        (f"match {match:.1f} dB", match > 22),
        (f"isolation {isolation:.1f} dB", isolation > 22),
    ]


def branch_line(plate: Plate, _: artwork.Design) -> Figures:
    levels = loss(finer(plate).s[0])
    balance = abs(levels[1, 0] - levels[2, 0])
    return [(f"balance {balance:.2f} dB", balance <= 0.3)]


def coupler(plate: Plate, design: artwork.Design) -> Figures:
    predicted = loss(plate.s[np.argmin(np.abs(plate.frequencies - design.frequency)), 2:, 0])
    coupling, isolation = loss(finer(plate).s[0, 2:, 0])
    found, said = isolation - coupling, predicted[1] - predicted[0]
    return [
        (f"coupling {coupling:.2f} dB", abs(coupling - 10) <= 0.3),
        (f"directivity {found:.1f} dB, predicted {said:.1f}", abs(found - said) <= 3),
    ]


def band_pass(plate: Plate, _: artwork.Design) -> Figures:
    ratios = 1 + BANDWIDTH * np.linspace(-1.2, 1.2, 481)
    s = finer(plate, ratios).s
    passed = ratios[loss(s[:, 1, 0]) < loss(s[:, 1, 0]).min() + 3]
    centre = 100 * ((passed[0] + passed[-1]) / 2 - 1)
    match = loss(s[np.abs(ratios - 1) <= 0.45 * BANDWIDTH, 0, 0]).min()
    wanted = -10 * np.log10(1 - 10 ** (-RIPPLE / 10))
    return [
        (f"centre {centre:+.2f} %", abs(centre) <= 0.3),
        (f"return loss {match:.1f} dB, for {wanted:.1f}", match >= wanted - 3),
    ]


def chain(plate: Plate, design: artwork.Design) -> Figures:
    layout, medium = plate.drawing.layout, Medium(design.substrate, design.frequency)
    asked = [part.strip for part in next(circuits(design)).parts]
    solved, ideal = finer(plate), IdealCircuit(layout, asked, PlateModel(layout, medium), medium)
    apart, radiated = np.abs(solved.s - ideal.s).max(), solved.radiated.max()
    return [(f"\\|ΔS\\| {apart:.3f}, with {radiated:.1%} radiated", apart <= 0.02 + radiated)]


def spec(circuit: str, **keys: Any) -> dict[str, Any]:
    return {"spec": {"circuit": circuit, **keys}}


FILTER = spec("coupled-bandpass", order=3, bandwidth=f"{BANDWIDTH:.0%}", ripple=f"{RIPPLE} dB")
CASES: dict[str, tuple[float, dict[str, Any], Callable[[Plate, artwork.Design], Figures]]] = {
    "Wilkinson": (12, spec("wilkinson"), wilkinson),
    "Branch-line": (12, spec("branch-line"), branch_line),
    "Coupler": (6, spec("coupler", coupling="10 dB"), coupler),
    "Band-pass": (6, FILTER, band_pass),
    "Chain": (18, {"chain": CHAIN}, chain),
}


def main() -> int:
    warnings.simplefilter("ignore")
    print("| Circuit | GHz | h, mm | Reached | Verdict | Seconds |\n|---|---|---|---|---|---|")
    missed = 0
    for name in sys.argv[1:] or CASES:
        gigahertz, plate, judge = CASES[name]
        for height in HEIGHTS:
            keys = {"frequency": f"{gigahertz} GHz", "substrate": {"height": f"{height} mm"}}
            design, times = artwork.load(keys | {"plates": {"p": plate}}), [time.process_time()]
            with tempfile.TemporaryDirectory() as cache:
                os.environ["STRIPMASK_CACHE"] = cache
                for _ in range(2):
                    product = make(design)
                    times.append(time.process_time())
            figures = judge(product.plates[0], design)
            missed += sum(not met for _, met in figures)
            words = ", ".join(words + " (missed)" * (not met) for words, met in figures)
            first, again = np.diff(times)
            row = [name, gigahertz, height, words, product.verdict, f"{first:.0f}; {again:.1f}"]
            print(f"| {' | '.join(map(str, row))} |", flush=True)
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
