"""Chip parts and their lands."""

from dataclasses import dataclass

from synth.constants import Complexes
from synth.junctions import through_step
from synth.medium import Medium
from synth.twoport import cascade, series, strip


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
