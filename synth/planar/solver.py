"""From a structure to its S-parameters."""

import math
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

from synth.constants import LIGHT_SPEED, REFERENCE_IMPEDANCE, Complexes, Floats
from synth.errors import InputError, ModelWarning, UnmakeableError
from synth.planar.basis import Basis
from synth.planar.calibration import calibrate, waves_at_ports
from synth.planar.feeds import Feed, feeds_of
from synth.planar.green import Green
from synth.planar.mesh import Mesh, triangulate
from synth.planar.mounted import incident_waves, links_of, loads_of
from synth.planar.outline import xy
from synth.planar.solution import Solution, SurfaceCurrent
from synth.planar.structure import Structure
from synth.planar.sweep import sweep
from synth.planar.system import System
from synth.threads import one_blas_thread

_CELLS_A_WAVE = 12  # in the slab, at the highest frequency
_LONGEST_CELL, _SHORTEST_FEED, _FEED = 3.0, 14.0, 24.0  # slab heights
_FEED_WAVES = 2.0  # a feed is shortened towards this length, to save cells
# The error is estimated from a solve of this much of the fineness. Errors go as the square of a
# cell's size, so what is left in the finer solve is about 0.6 of the difference.
_COARSER, _LEFT = 0.6, 0.6
_MOST_BYTES = 4e9
# Measured: the kernels and the factorised matrix, of both solves; and the space of a wide sweep.
_BYTES_A_CELL_SQUARED, _BYTES_A_CELL = 42, 1.5e5

# Starts some work, and returns the function that waits for its result.
Starter = Callable[[Callable[[], Any]], Callable[[], Any]]


@one_blas_thread()
def solve(
    structure: Structure,
    frequencies: ArrayLike,
    *,
    fineness: float = 1.0,
    tolerance: float | None = 0.02,
    current_at: float | None = None,
    threads: int = 1,
    progress: Callable[[str], None] = lambda _: None,
) -> Solution:
    """The S-parameters of a structure at 50 Ω, with radiation, surface waves and all coupling.

    The mesh suits the highest of `frequencies`, and a `fineness` of 2 halves its cells. A second,
    coarser solve estimates the error, and a `ModelWarning` says when that is over `tolerance`;
    None skips it. The surface current is kept at the frequency nearest to `current_at`, or at the
    middle one. More `threads` than one put the calibration of the ports and the estimate on a
    second core, and change no result. `progress` is given a line of text now and then.
    """
    f = np.atleast_1d(np.asarray(frequencies, float))
    if f.ndim != 1 or not f.size or not np.all((f >= 1e3) & (f <= 1e12)):
        raise InputError("frequencies must be one or a list of values from 1e3 to 1e12, in hertz.")
    if not 0.5 <= fineness <= 8:
        raise InputError(f"fineness is {fineness}. Give 0.5 to 8.")
    shown = len(f) // 2 if current_at is None else int(np.argmin(np.abs(f - current_at)))
    solve_fine = partial(_solve, structure, *_meshed(structure, f.max(), fineness), f, shown)
    with ThreadPoolExecutor(1) as pool:

        def start(work: Callable[[], Any]) -> Callable[[], Any]:
            return pool.submit(work).result if threads > 1 else work

        if tolerance is None:
            return solve_fine(progress, start)
        coarser = _meshed(structure, f.max(), fineness * _COARSER)
        coarse = start(partial(_solve, structure, *coarser, f, shown, lambda _: None, lambda x: x))
        solution = solve_fine(progress, start)
        progress("estimating the error")
        # Where there is gain, the error is a share of it.
        change = np.abs(solution.s - coarse().s) / np.maximum(np.abs(solution.s), 1)
        error = _LEFT * change.max(axis=(1, 2))
    if error.max() > tolerance:
        warnings.warn(
            f"the field solver's result is unsure by about {error.max():.3f} in S at "
            f"{f[error.argmax()] / 1e9:.4g} GHz. Raise the fineness.",
            ModelWarning,
            stacklevel=3,
        )
    return replace(solution, error=error)


def _meshed(structure: Structure, highest: float, fineness: float) -> tuple[Mesh, list[Feed]]:
    """The mesh and the feeds for a highest frequency. Refuses what would not fit in memory."""
    h, metal = structure.substrate.height, structure.metal
    wavelength = LIGHT_SPEED / highest / math.sqrt(structure.substrate.er)
    feed = min(max(_FEED_WAVES * wavelength, _SHORTEST_FEED * h), _FEED * h) * math.sqrt(fineness)
    longest = min(wavelength / _CELLS_A_WAVE, _LONGEST_CELL * h) / fineness
    feeds = feeds_of(structure, feed)
    # The least that the mesh can have spares meshing a hopeless case.
    _check_memory(3 * (metal.length + 2 * feed * len(feeds)) / longest + metal.area / longest**2)
    mesh = triangulate(structure, feeds, longest, fineness)
    _check_memory(len(mesh.triangles))
    return mesh, feeds


def _check_memory(cells: float) -> None:
    if (needed := _BYTES_A_CELL_SQUARED * cells**2 + _BYTES_A_CELL * cells) > _MOST_BYTES:
        raise UnmakeableError(
            f"its mesh has at least {cells:,.0f} cells and would need {needed / 1e9:,.1f} GB, over "
            f"the limit of {_MOST_BYTES / 1e9:.0f}. Solve a smaller part of it, or lower the "
            "fineness or the frequency."
        )


def _solve(
    structure: Structure,
    mesh: Mesh,
    feeds: Sequence[Feed],
    frequencies: Floats,
    shown: int,
    progress: Callable[[str], None],
    start: Starter,
) -> Solution:
    """The solution on one mesh, with the current at the frequency numbered `shown`."""
    substrate, count = structure.substrate, len(frequencies)
    loads = loads_of(structure, frequencies)
    basis = Basis(mesh, feeds, links_of(structure), substrate.height)
    progress(f"{basis.count:,} unknowns")

    # A lossy sweep is followed by the same without loss, which shows what radiates.
    rounds = 1 if substrate == substrate.lossless() else 2
    extent = np.hypot(*np.ptp(xy(basis.magnetic), axis=0)) + 2 * feeds[0].length
    lossy = np.arange(rounds * count) < count
    green = Green(substrate, np.tile(frequencies, rounds), lossy, float(extent))
    calibrations = start(partial(calibrate, mesh, feeds, green))
    chips = [basis.chip_port(chip, structure.metal) for chip in structure.chips]
    ports = np.column_stack([basis.feed_ports, *chips, basis.link_ports])
    films = np.zeros(len(mesh.triangles))
    for film in structure.films:
        films[mesh.within(film.shape - structure.metal)] = film.sheet_resistance
    system = System(basis, green, ports, films)
    currents = sweep(system, ports, progress)

    # A unit wave is a source of 2 V behind 50 Ω.
    amps = 2 * REFERENCE_IMPEDANCE * ports.T @ currents.space @ currents.amounts
    incident, outgoing = waves_at_ports(amps, calibrations())
    drives = np.linalg.inv(incident)
    whole = _passive(outgoing @ drives)
    into = incident_waves(whole, np.tile(loads, (rounds, 1, 1)))
    out_of = whole @ into
    amounts = 2 * math.sqrt(REFERENCE_IMPEDANCE) * currents.amounts @ drives @ into  # for 1 W

    resistance = currents.space.T @ (system.film_resistance @ currents.space)
    heat = np.sum(amounts.conj() * (resistance @ amounts), axis=1).real
    radiated = np.sum(np.abs(into) ** 2 - np.abs(out_of) ** 2, axis=1) - heat
    s = out_of[:, : len(feeds)]
    radiated /= np.maximum(np.sum(np.abs(s) ** 2, axis=1) + radiated, 1)
    current = _surface_current(basis, feeds, currents.space @ amounts[shown], frequencies[shown])
    return Solution(
        frequencies,
        s[:count],
        s[-count:],
        np.maximum(radiated[-count:], 0),
        None,
        current,
        basis.count,
    )


def _passive(s: Complexes) -> Complexes:
    """The nearest passive matrix. Stray waves from the feeds' walls can show as a slight gain."""
    left, gains, right = np.linalg.svd((s + s.mT) / 2)
    return np.asarray(left * np.minimum(gains, 1)[..., None, :] @ right)


def _surface_current(
    basis: Basis, feeds: Sequence[Feed], unknowns: Complexes, frequency: float
) -> SurfaceCurrent:
    """The current density outside the feeds, from the unknowns [unknown, port]."""
    mesh = basis.mesh
    own = np.flatnonzero(~mesh.within(shapely.union_all([f.between(0, f.length) for f in feeds])))
    density = np.stack([(x @ unknowns)[own].T / basis.areas[own] for x in basis.moments[:2]], 2)
    return SurfaceCurrent(float(frequency), xy(mesh.nodes[mesh.triangles[own]]), density)
