"""The dielectric slab, its metal and an optional lid."""

import math
from dataclasses import asdict, replace

from synth.errors import InputError, suggestion
from synth.records import public_record

GOLD = 2.44e-8  # Ω·m
COPPER = 1.72e-8

STOCK_HEIGHTS = (0.127, 0.254, 0.381, 0.508, 0.635, 1.016, 1.27)  # mm, as substrates are sold


@public_record
class Substrate:
    """A dielectric slab and its metal, with lengths in mm. Metal of no thickness is a perfect
    conductor."""

    er: float = 9.8
    height: float = 0.635
    metal_thickness: float = 0.005
    loss_tangent: float = 0.0002
    resistivity: float = GOLD  # Ω·m
    roughness: float = 0.0  # rms
    lid_height: float | None = None  # above the top of the slab

    def __post_init__(self) -> None:
        for key, value in asdict(self).items():
            if value is not None and not 0 <= value < math.inf:
                raise InputError(f"{key} is {value}. Give a finite value that is not negative.")
        if self.er < 1:
            raise InputError(f"er is {self.er:g}, under that of air. Give at least 1.")
        if self.height <= self.metal_thickness:
            raise InputError(
                f"height is {self.height:g} mm, no more than the {self.metal_thickness:g} mm of "
                "metal_thickness. Check the units of both."
            )
        if self.lid_height is not None and self.lid_height < self.height:
            raise InputError(
                f"lid_height is {self.lid_height:g} mm, too low for microstrip. "
                f"Give at least the substrate's height, {self.height:g} mm."
            )

    def __str__(self) -> str:
        return f"εr {self.er:g}, {self.height:g} mm, {self.metal_thickness * 1e3:g} µm metal"

    @staticmethod
    def preset(name: str) -> "Substrate":
        """The substrate with this name, such as "alumina-96" or "ro4003c"."""
        if name not in PRESETS:
            raise InputError(f'there is no substrate preset "{name}". {suggestion(name, PRESETS)}')
        return PRESETS[name]

    def lossless(self) -> "Substrate":
        """The same substrate with no dielectric loss and no conductor loss."""
        return replace(self, loss_tangent=0.0, resistivity=0.0)


class Format1Substrate(Substrate):
    """A substrate whose lines have the conductor loss of format 1, which is 19 to 50 % too high.

    Loss has a small effect on the dimensions that are chosen. Corrections that the first release
    saved hold only for the metal that it solved, so their design is sized on this substrate.
    """

    @staticmethod
    def of(substrate: Substrate) -> "Format1Substrate":
        return Format1Substrate(**asdict(substrate))


DEFAULT_PRESET = "alumina-99.6"

# Users' masks depend on these values. Add new presets, and never change these.
PRESETS = {
    DEFAULT_PRESET: Substrate(),
    "alumina-96": Substrate(9.4, 0.635, 0.005, 0.0003),
    "fused-silica": Substrate(3.8, 0.508, 0.005, 0.0001),
    "aln": Substrate(8.8, 0.635, 0.005, 0.001),
    "ro3003": Substrate(3.0, 0.508, 0.035, 0.001, COPPER),
    "ro4003c": Substrate(3.55, 0.508, 0.035, 0.0027, COPPER),
    "ro4350b": Substrate(3.66, 0.508, 0.035, 0.0037, COPPER),
    "duroid-5880": Substrate(2.2, 0.787, 0.035, 0.0009, COPPER),
    "duroid-6010": Substrate(10.7, 0.635, 0.035, 0.0023, COPPER),
    "fr4": Substrate(4.4, 1.6, 0.035, 0.02, COPPER),
}
