"""The limits and fixed sizes of the process that makes a plate."""

from dataclasses import asdict
from typing import Any, Literal

from artwork.core.fields import millimetres
from synth.lumped.films import Films
from synth.records import record

_NOT_LENGTHS = {
    "dielectric_er": "",
    "sheet_resistance": "_ohm",
    "ground": "",
    "max_current_density": "_a_mm2",
}


@record
class Process:
    """What the shop can make. Lengths are of finished metal unless they say mask."""

    via_diameter: float
    min_via_diameter: float
    min_via_spacing: float  # of substrate between two holes
    via_edge_clearance: float
    via_ring: float = 0.15
    min_via_ring: float = 0.075
    etch_compensation: float = 0.0
    min_width: float = 0.025
    min_gap: float = 0.025
    min_mask_width: float = 0.0
    min_mask_gap: float = 0.02
    edge_clearance: float = 0.1
    setback: float = 0.0
    min_resistor_width: float = 0.05
    level_overlap: float = 0.025
    dielectric_thickness: float = 0.002
    dielectric_er: float = 3.9
    sheet_resistance: float = 50.0  # Ω a square
    ground: Literal["via", "edge"] = "via"
    strap_width: float = 1.5
    max_current_density: float = 1000.0  # A/mm²

    @property
    def films(self) -> Films:
        return Films(
            self.sheet_resistance, self.dielectric_er, self.dielectric_thickness, self.level_overlap
        )

    def summary(self) -> dict[str, Any]:
        return {key + _NOT_LENGTHS.get(key, "_mm"): value for key, value in asdict(self).items()}

    def frozen_keys(self) -> dict[str, Any]:
        sizes = asdict(self).items()
        return {key: size if key in _NOT_LENGTHS else millimetres(size) for key, size in sizes}

    @property
    def narrowest_gap(self) -> float:
        """The least gap in finished metal that keeps the limits both there and on the mask."""
        return max(self.min_gap, self.min_mask_gap + self.etch_compensation)
