"""Solving a plate with `synth.planar`."""

import math
import os
import warnings
from collections.abc import Iterator
from dataclasses import fields, replace
from functools import partial
from pathlib import Path

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from artwork.core.cache import Arrays, cached
from artwork.core.cell import Crossover, Mounted
from artwork.core.device import MountedDevice
from artwork.core.geometry import polygons
from artwork.core.layout import Layout
from artwork.fullwave.settings import BAND, DESIGN_ROW, Settings, Solved
from artwork.fullwave.structure import Structure, as_solved, crossings, deck_width
from artwork.parts.lands import chip_impedance
from artwork.product import FieldSolution
from synth import planar
from synth.chips import PACKAGES
from synth.constants import Complexes, Floats
from synth.errors import ModelWarning
from synth.medium import Medium
from synth.network.conversions import reflection
from synth.substrate import Substrate

_UNSURE = 0.02  # an estimated |ΔS| over this, at the design frequency, is a warning
_KEPT = ("s", "error", "radiated", "triangles", "density", "unknowns")


def solve_with_planar(structure: Structure, settings: Settings) -> Solved:
    sheet = replace(structure, substrate=as_solved(structure.substrate))
    found = _solution(sheet, settings, estimate=True)
    if (error := float(found["error"][DESIGN_ROW])) > _UNSURE:
        message = f"the planar solver's S is unsure by about {error:.3f}. Raise --fineness."
        warnings.warn(message, ModelWarning, stacklevel=2)

    def with_losses() -> Complexes:
        if structure.substrate == sheet.substrate:
            return np.asarray(found["s"])
        return np.asarray(_solution(structure, settings.about("with loss"), estimate=False)["s"])

    return Solved(
        structure.within_data(structure.frequency * BAND),
        found["s"],
        cells=int(found["unknowns"]),
        runs=1,
        solver="planar",
        error=error,
        radiated=float(found["radiated"][DESIGN_ROW].max()),
        current=planar.SurfaceCurrent(structure.frequency, found["triangles"], found["density"]),
        with_losses=with_losses,
    )


def planar_sweep(structure: Structure, frequencies: Floats) -> Complexes:
    """S-parameters at 50 Ω with thickness and loss, and a warning if they are unsure."""
    found = _solution(structure, Settings(), estimate=True, frequencies=frequencies)
    if message := unsure(frequencies, found["error"]):
        warnings.warn(message, ModelWarning, stacklevel=2)
    return np.asarray(found["s"])


def unsure(frequencies: Floats, error: Floats, allowed: Floats | float = 0.0) -> str:
    """A warning if an estimated error is over the usual limit by more than is `allowed`."""
    if not (error - allowed > _UNSURE).any():
        return ""
    row = np.nanargmax(error - allowed)
    return (
        f"the field solver's S is unsure by up to about {error[row]:.3f}, at "
        f"{frequencies[row] / 1e9:.3g} GHz. Check it with verify --fineness 2."
    )


def field_solution(
    structure: Structure, layout: Layout, frequencies: Floats, settings: Settings, estimate: bool
) -> FieldSolution:
    """The plate with thickness and loss. Without `estimate` its error is NaN."""
    found = _solution(structure, settings, estimate, frequencies)
    row = int(np.argmin(np.abs(frequencies - structure.frequency)))

    def picture() -> bytes:
        from artwork.fullwave.current import current_picture

        current = planar.SurfaceCurrent(frequencies[row], found["triangles"], found["density"])
        return current_picture(current, layout, layout.name)

    error = found["error"] if estimate else np.full(len(frequencies), np.nan)
    return FieldSolution(
        frequencies, found["s"], error, float(found["radiated"][row].max()), picture, layout
    )


def planar_structure(structure: Structure) -> planar.Structure:
    """The plate in the solver's own terms."""
    slab = structure.substrate
    return planar.Structure(
        slab,
        structure.metal,
        ports=[planar.Port(port.at, port.width, port.facing.degrees) for port in structure.ports],
        vias=[planar.Via(*via) for via in structure.vias],
        grounds=[shapely.LineString([wall[:2], wall[2:]]) for wall in structure.walls],
        films=[planar.Film(film, structure.sheet_resistance) for film in polygons(structure.film)],
        chips=[
            planar.Chip(chip.pads, PACKAGES[chip.package].body_width, partial(_chip, chip, slab))
            for chip in structure.chips
        ],
        wires=[_wire(span) for span in structure.spans],
        devices=[
            *(_device(device, slab) for device in structure.devices),
            *(device for span in structure.spans for device in _under(span, structure)),
        ],
    )


def _solution(
    structure: Structure, settings: Settings, estimate: bool, frequencies: Floats | None = None
) -> Arrays:
    usual = structure.within_data(structure.frequency * BAND)
    band = usual if frequencies is None else frequencies

    def compute() -> Arrays:
        found = planar.solve(
            planar_structure(structure),
            band,
            fineness=settings.fineness,
            tolerance=math.inf if estimate else None,
            current_at=structure.frequency,
            threads=settings.threads or os.cpu_count() or 1,
            progress=settings.progress,
        )
        arrays = vars(found) | vars(found.current) | ({} if estimate else {"error": ()})
        return {name: arrays[name] for name in _KEPT}

    return cached(_question(structure, settings.fineness, estimate, band.tolist()), _KEPT, compute)


def _question(structure: Structure, *options: object) -> bytes:
    """All that decides a solution. The solver's own source is part of that."""
    values = [getattr(structure, field.name) for field in fields(structure)]
    exact = [value.wkb if isinstance(value, BaseGeometry) else value for value in values]
    chips = [
        _chip(chip, structure.substrate, structure.within_data(BAND * structure.frequency))
        for chip in structure.chips
    ]
    sources = [Path(__file__), *sorted(Path(planar.__file__).parent.glob("*.py"))]
    pieces = [repr((exact, options)).encode(), np.array(chips).tobytes(), BAND.tobytes()]
    return b"".join([*pieces, *map(Path.read_bytes, sources)])


def _chip(chip: Mounted, substrate: Substrate, frequencies: Floats) -> Complexes:
    return chip_impedance(chip, Medium(substrate, frequencies))


def _device(device: MountedDevice, substrate: Substrate) -> planar.Device:
    from artwork.parts.packaged.model import between_feet, terminals

    feet, reference = terminals(device)
    pins = [(foot.at, reference.at if reference else None) for foot in feet]
    contacts = [foot.contact for foot in device.feet]
    return planar.Device(pins, lambda f: between_feet(device, Medium(substrate, f)).s, contacts)


def _capacitor(farads: float, frequencies: Floats) -> Complexes:
    return np.asarray(1 / (2j * np.pi * frequencies * farads))


def _wire(span: Crossover) -> planar.Wire:
    in_series = partial(_capacitor, span.capacitance) if span.capacitance else 0.0
    return planar.Wire(span.ends, deck_width(span), span.height, in_series)


def _under(span: Crossover, structure: Structure) -> Iterator[planar.Device]:
    """A capacitor from each strip that a bridge crosses to the bridge's nearer end."""

    def one_port(farads: float, frequencies: Floats) -> Complexes:
        return reflection(_capacitor(farads, frequencies))[:, None, None]

    for at, farads in crossings(span, structure):
        end = min(span.ends, key=partial(math.dist, at))
        yield planar.Device([(at, end)], partial(one_port, farads))
