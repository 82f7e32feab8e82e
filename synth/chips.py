"""Chip parts and their lands."""

import math
from dataclasses import dataclass

import numpy as np

from synth.constants import Complexes
from synth.junctions import through_step
from synth.medium import Medium
from synth.network.twoport import cascade, series, strip


@dataclass(frozen=True)
class Package:
    body_length: float
    body_width: float
    pad_length: float  # along the current
    pad_width: float
    pitch: float  # between the centres of the pads


# A package decides someone's mask: add new ones, never change these.
PACKAGES = {
    "0402": Package(1.0, 0.5, 0.56, 0.62, 0.96),
    "0603": Package(1.6, 0.8, 0.9, 0.95, 1.55),
    "atc-a": Package(1.4, 1.4, 0.7, 1.5, 1.3),
}


NEAR_RESONANCE = 1.5  # times the design frequency

# Typical of small RF chips; a design gives `q` and `self_resonance` for the part in hand.
_CAPACITOR_OHMS = 0.1
_INDUCTOR_QUALITY = (50.0, 1e9)  # it grows as the root of frequency
_ACROSS_ENDS = {"inductor": 0.12e-12, "resistor": 0.08e-12}  # farads for each mm of body width


def inductor_resonance(package: Package, henries: float) -> float:
    """Where none is given."""
    return 1 / (2 * math.pi * math.sqrt(henries * _ACROSS_ENDS["inductor"] * package.body_width))


def ideal_impedance(kind: str, value: float, medium: Medium) -> Complexes:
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
    """With its parasitics, beyond those of `mounted`. `quality` is a Q and its frequency.

    On a perfect conductor a chip is perfect too, unless it is said not to be.
    """
    z, omega = ideal_impedance(kind, value, medium), 2 * np.pi * (self_resonance or 0)
    if not (medium.substrate.metal_thickness or quality or self_resonance):
        return z
    lossy = not medium.lossless
    if kind == "capacitor":
        ohms = 1 / (2 * np.pi * value * math.prod(quality)) if quality else _CAPACITOR_OHMS
        if omega:
            line = medium.line(package.body_width)
            of_body = line.z0**2 * line.capacitance * package.body_length
            z = z + medium.j_omega * (1 / (omega**2 * value) - of_body)
        return z + ohms * lossy
    across = _ACROSS_ENDS[kind] * package.body_width
    if kind == "inductor":
        q, at = quality or _INDUCTOR_QUALITY
        z = z + lossy * 2 * np.pi * value * np.sqrt(medium.frequency * at) / q
        across = 1 / (omega**2 * value) if omega else across
    return np.asarray(1 / (1 / z + medium.j_omega * across))


def mounted(medium: Medium, package: Package, impedance: Complexes) -> Complexes:
    """From the centre of one pad to the centre of the other.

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
