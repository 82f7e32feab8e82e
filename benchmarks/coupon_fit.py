"""How well `compare --fit` finds a known εr and etch, from the field solver's data of the coupon.

Each plate of the template is etched as a polygon, solved, and given noise. It is fitted as it is,
and again between two launches, each a lossy 47 Ω line of 60 ps with a capacitor at its end.
"""

import shutil
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from artwork.core.geometry import grown
from artwork.design.reader import load
from artwork.export import touchstone
from artwork.fullwave.planar import planar_sweep
from artwork.fullwave.structure import structure_of
from artwork.pipeline.compare import MeasuredFile, Options, compare
from artwork.pipeline.make import make
from synth.network import twoport
from synth.network.conversions import from_s

CASES = [(9.5, -0.02), (10.1, 0.01)]  # εr, and the etch error in mm
FREQUENCIES = np.linspace(50e6, 9e9, 180)
NOISE = 0.002


def main() -> None:
    """With a path as its argument, it keeps the last page there."""
    design, random = load("substrate-coupon"), np.random.default_rng(1)
    omega = 2 * np.pi * FREQUENCIES
    line = twoport.transmission(47, 0.01 * np.sqrt(FREQUENCIES / 1e9) + 60e-12j * omega)
    launch = twoport.cascade(line, twoport.shunt(0.08e-12j * omega))
    for er, etch in CASES:
        bare = {}
        for drawing in make(design).drawings:
            drawn = structure_of(drawing)
            # The feeds run on past the plate's edges, so that the etch does not shorten them.
            ends = [
                shapely.Point(p.at).buffer(p.width / 2, cap_style="square") for p in drawn.ports
            ]
            metal = grown(shapely.union_all([drawn.metal, *ends]), etch / 2)
            made = replace(
                drawn,
                substrate=replace(drawn.substrate, er=er),
                metal=metal & shapely.box(0, 0, *drawing.size),
                ports=tuple(replace(port, width=port.width + etch) for port in drawn.ports),
            )
            bare[drawing.name] = planar_sweep(made, FREQUENCIES)
        launched = {
            name: twoport.scattering(
                twoport.cascade(launch, from_s(s, "abcd"), twoport.reverse(launch))
            )
            for name, s in bare.items()
        }
        for label, data in (("bare", bare), ("with launches", launched)):
            with tempfile.TemporaryDirectory() as folder:
                files = [MeasuredFile(name, Path(folder, f"{name}.s2p")) for name in data]
                for each in files:
                    noise = random.normal(0, NOISE, (len(FREQUENCIES), 2, 2, 2)) @ [1, 1j]
                    rows = touchstone.rows(FREQUENCIES, data[each.plate] + noise)
                    each.file.write_bytes(touchstone.file([], rows))
                options = Options(fit=("er", "loss_tangent", "etch"))
                print(
                    f"εr {er}, etch {etch} mm, {label}:",
                    compare(design, files, options, Path(folder))["fit"],
                    flush=True,
                )
                for kept in sys.argv[1:]:
                    shutil.copy(Path(folder, "compare", "compare.html"), kept)


if __name__ == "__main__":
    main()
