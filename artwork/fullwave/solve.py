"""Solving a plate with the field solver that was chosen."""

from artwork.fullwave.settings import Settings, Solved
from artwork.fullwave.structure import Structure


def solve(structure: Structure, settings: Settings) -> Solved:
    """The plate's S-parameters over `BAND`. Only the chosen solver is imported."""
    if settings.solver == "openems":
        from artwork.fullwave.openems.solve import solve_with_openems

        return solve_with_openems(structure, settings)
    from artwork.fullwave.planar import solve_with_planar

    return solve_with_planar(structure, settings)
