"""Chip capacitors, inductors and resistors: their packages, lands and RF models."""

import math

import numpy as np

from synth.constants import Complexes
from synth.junctions import through_step
from synth.medium import Medium
from synth.network.twoport import cascade, series, strip
from synth.records import record


@record
class Package:
    """The sizes of a chip's body and of its two lands, in mm."""

    body_length: float
    body_width: float
    pad_length: float  # along the current
    pad_width: float
    pitch: float  # between the centres of the pads


# Users' masks depend on these sizes. Add new packages, and never change these.
PACKAGES = {
    "0402": Package(1.0, 0.5, 0.56, 0.62, 0.96),
    "0603": Package(1.6, 0.8, 0.9, 0.95, 1.55),
    "0805": Package(2.0, 1.25, 1.025, 1.4, 1.825),
    "1206": Package(3.2, 1.6, 1.125, 1.75, 2.925),
    "2512": Package(6.3, 3.2, 1.225, 3.35, 5.925),
    "atc-a": Package(1.4, 1.4, 0.7, 1.5, 1.3),
}


# What a thick-film resistor of each size is usually rated for, in W.
RESISTOR_WATTS = {"0402": 1 / 16, "0603": 0.1, "0805": 0.125, "1206": 0.25, "2512": 1.0}

NEAR_RESONANCE = 1.5  # a self-resonance under this times the design frequency gets a warning

# Typical of small RF chips; a design gives `q` and `self_resonance` for the part in hand.
# benchmarks/part_constants.py holds all but the ESR to makers' figures.
_CAPACITOR_ESR = 0.1  # Ω
_INDUCTOR_Q = (50.0, 1e9)  # Q and its frequency in Hz; Q grows as the root of frequency
_PARALLEL_CAPACITANCE = {"inductor": 0.12e-12, "resistor": 0.08e-12}  # F per mm of body width


def inductor_resonance(package: Package, henries: float) -> float:
    """The self-resonance of a typical chip inductor in Hz, for a design that gives none."""
    return 1 / (
        2 * math.pi * math.sqrt(henries * _PARALLEL_CAPACITANCE["inductor"] * package.body_width)
    )


def ideal_impedance(kind: str, value: float, medium: Medium) -> Complexes:
    """The impedance in Ω of a perfect capacitor, inductor or resistor, at each frequency."""
    if kind == "capacitor":
        return 1 / (medium.j_omega * value)
    return medium.j_omega * value if kind == "inductor" else np.full_like(medium.j_omega, value)


def impedance(
    medium: Medium,
    package: Package,
    kind: str,
    value: float,
    quality: tuple[float, float] | None = None,
    self_resonance: float | None = None,
) -> Complexes:
    """A chip's impedance in Ω, with its loss and self-resonance, at each frequency.

    `quality` is a Q and the frequency at which it holds. The inductance of the body as a strip is
    left out, because `mounted` adds it. The model has one resonance, and holds up to about there.
    On metal of no thickness the chip is perfect too, unless a Q or a resonance is given.
    """
    z, omega = ideal_impedance(kind, value, medium), 2 * np.pi * (self_resonance or 0)
    if not (medium.substrate.metal_thickness or quality or self_resonance):
        return z
    lossy = not medium.lossless
    if kind == "capacitor":
        ohms = 1 / (2 * np.pi * value * math.prod(quality)) if quality else _CAPACITOR_ESR
        if omega:
            z = z + medium.j_omega * (1 / (omega**2 * value) - body_inductance(medium, package))
        return z + ohms * lossy
    across = _PARALLEL_CAPACITANCE[kind] * package.body_width
    if kind == "inductor":
        q, at = quality or _INDUCTOR_Q
        z = z + lossy * 2 * np.pi * value * np.sqrt(medium.frequency * at) / q
        across = 1 / (omega**2 * value) if omega else across
    return np.asarray(1 / (1 / z + medium.j_omega * across))


def body_inductance(medium: Medium, package: Package) -> Complexes:
    """That of a strip of the chip's own size, in H."""
    line = medium.line(package.body_width)
    return np.asarray(line.z0**2 * line.capacitance * package.body_length)


def mounted(medium: Medium, package: Package, impedance: Complexes) -> Complexes:
    """The chain matrix of a chip on its lands, from the centre of one to the centre of the other.

    The body carries the current like a strip of its own width, which gives a capacitor the
    series inductance that it has in a line: about 0.4 nH for an 0402.
    """
    on_pad = strip(medium.line(package.pad_width), package.pad_length / 2)
    across = strip(medium.line(package.body_width), (package.pitch - package.pad_length) / 2)
    return cascade(
        on_pad,
        through_step(medium, package.pad_width, package.body_width),
        across,
        series(impedance),
        across,
        through_step(medium, package.body_width, package.pad_width),
        on_pad,
    )
