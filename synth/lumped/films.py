"""The materials of the levels beyond the conductor."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Films:
    sheet_resistance: float  # Ω a square
    dielectric_er: float
    dielectric_thickness: float
    level_overlap: float  # by which one level reaches past another, to allow for alignment
