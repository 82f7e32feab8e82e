"""Devices against the field solver: the common lead of each package, the arched leads on a ridge,
and a whole amplifier on one plate.

    python benchmarks/devices.py [leads] [arches] [amplifier FILE.s2p]

The manual's amplifier is made from Infineon's file for the BFP640 at 3 V and 20 mA.
"""

import sys
import time
import warnings
from itertools import product
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

import artwork
from artwork.amplifier.ridge import Arch
from artwork.fullwave.planar import planar_structure
from artwork.fullwave.structure import structure_of
from artwork.mask.metal import Drawing
from artwork.parts.packaged.body import DeviceBody
from artwork.pipeline.make import make
from synth import planar
from synth.amplifier import from_s
from synth.constants import Complexes
from synth.network.conversions import impedance
from synth.substrate import Substrate

# A device whose pins are all joined. The plate's Z21 is then that of the common lead.
JOINED = ["# GHz S RI R 50", *(f"{f} -1 0 0 0 0 0 -1 0" for f in (0.01, 20))]
PACKAGES = ("sot-343", "sot-143", "sot-23", "stripline-70", "stripline-100", "micro-x", "die")


def solved(drawing: Drawing, frequencies: ArrayLike) -> Complexes:
    return planar.solve(planar_structure(structure_of(drawing)), frequencies, tolerance=None).s


def common_lead(
    package: str, asked: str | None, height: str, ground: str, frequency: float = 5e8
) -> tuple[float, float]:
    """The inductance as it is reported, and as the field solver finds it."""
    part = {"part": "device", "data": JOINED, "package": package}
    part |= {"common_lead_inductance": asked} if asked else {}
    feed = {"part": "feed", "length": "2 mm"}
    design: dict[str, Any] = {"frequency": f"{frequency} Hz", "solver": "fast"}
    design |= {"substrate": {"height": height}, "process": {"ground": ground}}
    design["plates"] = {"p": {"chain": [feed, part, feed]}}
    [drawing] = make(artwork.load(design)).drawings
    placed = drawing.layout.parts[1]
    z21 = from_s(solved(drawing, [frequency]), "z")[0, 1, 0]
    body = placed.part.body
    assert isinstance(body, DeviceBody)
    drawn = body.common_lead_inductance(body.home, placed.site.to_edge)
    return drawn, z21.imag / (2 * np.pi * frequency)


def leads() -> None:
    print("package        slab   ground   asked   drawn  solved, nH")
    for height, ground in (("0.635 mm", "via"), ("0.254 mm", "via"), ("0.635 mm", "edge")):
        values = ("0.25 nH", "0.3 nH", "0.5 nH") if ground == "via" else ("0.7 nH",)
        for package, asked in product(PACKAGES, (None, *values, "1 nH")):
            drawn, found = common_lead(package, asked, height, ground)
            figures = f"{drawn * 1e9:6.3f} {found * 1e9:6.3f} {found / drawn - 1:+6.1%}"
            print(f"{package:14} {height} {ground:4} {asked or 'least':>7} {figures}", flush=True)


def solved_arch(arch: Arch, frequency: float = 5e8) -> float:
    """One lead is cut in its middle, and an ideal transformer takes that cut to a port far away."""
    half, side, cut = arch.span / 2, arch.width / 2, 0.02
    halves = [shapely.box(s * cut / 2, -side, s * half, side) for s in (-1, 1)]
    feed = shapely.box(-22, -arch.height, -20, arch.height)
    pins = [((-cut, 0), (cut, 0)), ((-20.1, 0), None)]
    contacts = [shapely.box(s * cut / 2, -side, s * 2 * cut, side) for s in (-1, 1)]

    def ohms(s: Any) -> complex:
        structure = planar.Structure(
            Substrate(er=1.0, height=arch.height, metal_thickness=0).lossless(),
            shapely.MultiPolygon([*halves, feed]),
            [planar.Port((-22, 0), 2 * arch.height, 180)],
            grounds=[shapely.LineString([(x, -side), (x, side)]) for x in (-half, half)],
            devices=[planar.Device(pins, s, contacts)],
        )
        return complex(impedance(planar.solve(structure, [frequency], tolerance=None).s[0, 0, 0]))

    return (ohms([[0, 1], [1, 0]]) - ohms(-np.eye(2))).imag / (2 * np.pi * frequency) / 2


def arches() -> None:
    print("width height span, mm  model solved, nH")
    for width in (0.51, 1.02):
        for height, span in ((0.1, 1), (0.25, 0.8), (0.5, 1.3), (1, 0.8), (2, 0.8), (3, 1.3)):
            model, found = (arch := Arch(width, height, span)).inductance, solved_arch(arch)
            figures = f"{model * 1e9:6.3f} {found * 1e9:6.3f} {found / model - 1:+6.1%}"
            print(f"{width:5} {height:6} {span:4} {figures}", flush=True)


def amplifier(file: str) -> None:
    """What is reported, beside one solve of the whole plate up to the end of the device's data."""
    table = {"touchstone": file, "package": "sot-343", "pins": "BECE", "mount": "plate"}
    print("GHz solver  reported solved gain, dB  least μ, reported and solved")
    for ghz, solver in ((2.4, "auto"), (2.4, "fast"), (5.8, "auto"), (5.8, "fast")):
        design = {"frequency": f"{ghz} GHz", "solver": solver, "amplifier": table}
        made = make(artwork.load(design))
        assert made.plate_amplifier
        spec, reported = made.plate_amplifier.spec, made.plate_amplifier.response
        s = solved(made.drawings[0], spec.frequencies)
        (s11, s12), (s21, s22) = s.transpose(1, 2, 0)
        mu = (1 - abs(s11) ** 2) / (abs(s22 - np.linalg.det(s) * s11.conj()) + abs(s12 * s21))
        gains = reported.gain[spec.design_row], 20 * np.log10(abs(s21[spec.design_row]))
        print(
            f"{ghz} {solver:5} {gains[0]:8.2f} {gains[1]:6.2f} {reported.stability.mu.min():16.4f}",
            f"{mu.min():.4f} at {spec.frequencies[mu.argmin()] / 1e9:.3g} GHz",
            flush=True,
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    asked = sys.argv[1:] or ["leads", "arches"]
    for job in (leads, arches):
        if job.__name__ in asked:
            job()
    if "amplifier" in asked:
        amplifier(asked[-1])
    print(f"{time.process_time():.0f} s of CPU")
