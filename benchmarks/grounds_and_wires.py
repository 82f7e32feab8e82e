"""Straps, vias, bond wires and single-layer capacitors against the field solver, and the gain of
the amplifier templates with no holes.

    python benchmarks/grounds_and_wires.py [parts] [amplifiers]
"""

import sys
import warnings

import numpy as np

import artwork
from artwork.fullwave.planar import planar_structure
from artwork.fullwave.structure import structure_of
from artwork.pipeline.make import make
from artwork.report.summary import summary
from artwork.simulate.prediction import sweep
from synth import planar

FEED = {"part": "feed", "length": "2 mm"}
STUB = {"part": "stub", "z0": 70, "length": "45 deg", "end": "short"}
SINGLE_LAYER = {"part": "capacitor", "shape": "single-layer"}
EDGE = {"ground": "edge"}
PARTS = {
    "stub, 1.5 mm strap": (STUB, EDGE),
    "stub, 3 mm strap": (STUB, EDGE | {"strap_width": "3 mm"}),
    "bypass whose land turns": (STUB | {"end": "bypass", "route": ["up 3 mm", "right"]}, EDGE),
    "bias line, strap": ({"part": "bias"}, EDGE),
    "via": ({"part": "via"}, {}),
    "wire": ({"part": "wire"}, {}),
    "wire, 1.5 mm": ({"part": "wire", "length": "1.5 mm"}, {}),
    "four wires": ({"part": "wire", "count": 4}, {}),
    "1 pF single-layer": (SINGLE_LAYER | {"value": "1 pF"}, {}),
    "100 pF single-layer": (SINGLE_LAYER | {"value": "100 pF"}, {}),
    "1 pF single-layer, shunt": (SINGLE_LAYER | {"value": "1 pF", "connection": "shunt"}, {}),
}
AMPLIFIERS = ("wefax", "wefax-lumped", "lna-1ghz", "lna-1ghz-lumped", "lna-touchstone")


def parts() -> None:
    print(f"{'|ΔS|':26} 3 GHz  6 GHz")
    for name, (part, process) in PARTS.items():
        design = {"frequency": "3 GHz", "solver": "fast", "process": process}
        design["plates"] = {"p": {"chain": [FEED, part, FEED]}}
        [drawing], band = make(artwork.load(design)).drawings, np.array([3e9, 6e9])
        structure = planar_structure(structure_of(drawing))
        solved = planar.solve(structure, band, fineness=1.5, tolerance=None).s
        low, high = np.abs(solved - sweep(drawing.layout, band)).max(axis=(1, 2))
        print(f"{name:26} {low:.3f}  {high:.3f}", flush=True)


def amplifiers() -> None:
    print("gain and noise figure in dB: with vias, and with straps")
    for name in AMPLIFIERS:
        row = f"{name:16}"
        for ground in ("via", "edge"):
            design = artwork.load(name, {"process.ground": ground, "solver": "fast"})
            figures = summary(product := make(design))["amplifier"]
            row += f"  {figures['gain_db']:6.2f} {figures['noise_figure_db']:5.2f}"
            row += " FAILS" * bool(product.failed)
        print(row, flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for run in (parts, amplifiers):
        if run.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            run()
