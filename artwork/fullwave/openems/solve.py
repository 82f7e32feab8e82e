"""The S-parameters of a structure, from as few runs of openEMS as it needs."""

import time
import warnings
from dataclasses import replace

import numpy as np

from artwork.fullwave.openems.bodies import is_faithful
from artwork.fullwave.openems.mesh import Mesh, mesh
from artwork.fullwave.openems.model import Model, Run, least_duration
from artwork.fullwave.openems.ports import at_ports
from artwork.fullwave.openems.program import SETTLED, records_of, unsettled
from artwork.fullwave.openems.ringdown import spectra
from artwork.fullwave.openems.symmetry import port_images
from artwork.fullwave.settings import BAND, Settings, Solved
from artwork.fullwave.structure import Structure, as_solved
from artwork.parts.lands import chip_impedance
from synth.constants import REFERENCE_IMPEDANCE, Complexes, Floats
from synth.errors import ModelWarning, UnmakeableError
from synth.medium import Medium

_SPEED = 1.5e8  # cells a second, on one core
_MOST_CELLS = 2e7  # about 2 GB


def solve_with_openems(structure: Structure, settings: Settings) -> Solved:
    """Drives each port in a run of its own, less those that symmetry gives."""
    if structure.devices:
        raise UnmakeableError(
            f"openEMS is given no devices, and {structure.devices[0].name} is one. "
            "Use --solver planar."
        )
    structure = replace(structure, substrate=as_solved(structure.substrate))
    images, ports = list(port_images(structure)), len(structure.ports)
    driven = [port for port in range(ports) if port == min(image[port] for image in images)]
    driven += range(ports, ports + len(structure.ported))
    grid = _affordable_mesh(structure, settings, len(driven))
    model, frequencies = Model(structure, grid), structure.within_data(structure.frequency * BAND)

    on_feeds, on_chips = {}, {}
    for number, port in enumerate(driven, 1):
        label = f"run {number} of {len(driven)}, {grid.cells:,} cells"
        seen = _spectra(model.run(port), frequencies, settings, label)
        feeds, chips = np.split(seen, [ports * 2 * len(grid.feeds.probed)], axis=1)
        for image in images[::-1]:
            twin = image[port] if port < ports else port
            on_feeds[twin] = feeds.reshape(len(seen), ports, 2, -1)[:, image]
            on_chips[twin] = chips.reshape(len(seen), -1, 2)
    feeds, chips = (np.stack([x[run] for run in sorted(x)], axis=1) for x in (on_feeds, on_chips))
    medium = Medium(structure.substrate, frequencies)
    outer = at_ports(feeds, structure.ports, grid.feeds, medium)
    return Solved(
        frequencies, _scattering(outer, chips, structure, medium), grid.cells, len(driven)
    )


def _affordable_mesh(structure: Structure, settings: Settings, runs: int) -> Mesh:
    for finer in (1, 1.2, 1.5, 2):
        grid = mesh(structure, settings.fineness * finer)
        steps = runs * least_duration(structure, grid) / grid.time_step
        minutes = grid.cells * steps / _SPEED / 60
        size = f"its mesh has {grid.cells / 1e6:.1f} million cells"
        remedy = "Solve a smaller part of it, widen its narrowest strips and gaps, or"
        if grid.cells > _MOST_CELLS:
            raise UnmakeableError(
                f"{size}, over the limit of {_MOST_CELLS / 1e6:.0f}. {remedy} lower --fineness."
            )
        if minutes > settings.minutes:
            raise UnmakeableError(
                f"{size}, and would take about {minutes:.2g} minutes on one core. "
                f"{remedy} raise --minutes."
            )
        if is_faithful(structure, grid):
            return grid
    raise UnmakeableError("the mesh breaks or joins its conductors. Raise --fineness.")


def _spectra(run: Run, frequencies: Floats, settings: Settings, label: str) -> Complexes:
    start = time.monotonic()

    def tell(simulated: float) -> None:
        settings.progress(
            f"{label}: {simulated * 1e9:.2f} ns of at least {run.shortest * 1e9:.2f}, "
            f"in {time.monotonic() - start:.0f} s"
        )

    records = records_of(run, settings.threads or 1, tell)
    if (change := unsettled(run, records)) > SETTLED:
        message = f"the plate still rang when the solver stopped: S is unsure by {change:.3f}."
        warnings.warn(message, ModelWarning, stacklevel=2)
    return spectra(records, run.quiet, frequencies)


def _scattering(
    outer: Complexes, chips: Complexes, structure: Structure, medium: Medium
) -> Complexes:
    """Mixes the runs so that one port is driven, and each ported chip obeys its own law."""
    impedances = [chip_impedance(chip, medium) for chip in structure.ported]
    z = np.reshape(impedances, (len(impedances), 1, len(medium.frequency))).T
    broken = chips[..., 0] + chips[..., 1] * z / REFERENCE_IMPEDANCE
    incident = np.concatenate([outer[..., 0] + outer[..., 1], broken], axis=2)
    s = np.linalg.solve(incident, outer[..., 0] - outer[..., 1])[:, : outer.shape[2]]
    # A feed's impedance on the mesh is slightly off, which moves Sij and Sji opposite ways.
    return np.asarray((s + s.mT) / 2, complex)
