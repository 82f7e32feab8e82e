"""The resistive and dielectric films of a thin-film process."""

from synth.records import record


@record
class Films:
    """The properties of a process's films. Lengths are in mm."""

    sheet_resistance: float  # Ω per square
    dielectric_er: float
    dielectric_thickness: float
    level_overlap: float  # by which one level reaches past another, to allow for alignment
