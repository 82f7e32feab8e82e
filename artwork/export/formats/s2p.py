"""Touchstone 1: the predicted response of each plate as it is drawn, and of an amplifier."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from artwork.export import touchstone
from artwork.product import Files, Plate, Product
from synth.amplifier.noise import Noise
from synth.constants import REFERENCE_IMPEDANCE, Complexes, Floats
from synth.launch import FITTED_GAP, FITTED_HEIGHTS, FITTED_UP_TO
from synth.network.response import Response
from synth.units import polar, rounded

if TYPE_CHECKING:
    from artwork.housing.body import Housing

GOES_TO = ("Bench", "The predicted response, to compare a measurement with.")


def files(product: Product) -> Files:
    name = product.design.name
    for plate in (plate for plate in product.plates if plate.predicted):
        lines = touchstone.rows(plate.frequencies, plate.s)
        lines[:0] = _source(plate)
        if plate.drawing.layout.circuit.active and plate.s.shape[-1] == 2:
            lines += _plate_noise(plate.response)
        file_name = plate.drawing.name + touchstone.suffix(plate.s)
        yield file_name, _file(f"{name}: {plate.drawing.name}", lines)
    if product.housing:
        yield from _housed(product, product.housing)
    if product.amplifier:
        response, frequencies = product.amplifier.response, product.amplifier.spec.frequencies
        lines, noise = touchstone.rows(frequencies, response.s), response.noise
        if unmeasured := " and ".join(response.spec.device.unmeasured):
            lines.insert(0, f"! The device's {unmeasured}: not measured, and taken as zero here.")
        lines += _noise(frequencies, response.s, response.noise_rows, noise)
        yield "amplifier.s2p", _file(f"{name}: both plates and the transistor", lines)


def _plate_noise(response: Response) -> Iterator[str]:
    if response.noise is not None:
        known = np.isfinite(response.noise).all(axis=(1, 2)) & (abs(response.s[:, 1, 0]) > 1e-9)
        noise = Noise.of_waves(response.s[known], response.noise[known])
        yield from _noise(response.frequencies, response.s, known, noise)


def _noise(rows: Floats, s: Complexes, known: NDArray[np.bool_], noise: Noise) -> Iterator[str]:
    """The lines that follow the S-parameters, for the rows at which the noise is `known`."""
    if known[-1] and len(noise.rn) == 1:
        # scikit-rf knows the first noise row only by a frequency under the last one.
        yield "! The last row again, 1 ppm higher, for readers that need it."
        yield from touchstone.rows(rows[-1:] * (1 + 1e-6), s[-1:])
    if known.any():
        yield "! Hz, NFmin in dB, Gamma opt as magnitude and angle, Rn / 50"
    for at, nf_min, best, rn in zip(
        rows[known], noise.nf_min, noise.gamma_opt, noise.rn, strict=True
    ):
        magnitude, angle = polar(best)
        yield (
            f"{at:<12.12g} {nf_min:.5f} {min(magnitude, 0.999999):.6f} {angle:.4f} "
            f"{rn / REFERENCE_IMPEDANCE:.7g}"
        )


def _source(plate: Plate) -> Iterator[str]:
    """Comments that say which solver gave which rows."""
    circuit, last = plate.drawing.layout.circuit, plate.frequencies[-1]
    if circuit.imported:
        yield "! Imported artwork, solved by the planar field solver."
        return
    if field := plate.field:
        fine, solved = field.frequencies[np.isfinite(field.error)][-1], field.frequencies[-1]
        yield "! Solver: the planar field solver."
        if solved > fine:
            yield f"! Rows above {rounded(fine, 'Hz')} are from a coarser mesh."
        if last > solved:
            yield f"! Rows above {rounded(solved, 'Hz')} are from the fast models."
    else:
        yield "! Solver: the fast models."
    if last > (limit := circuit.first_higher_mode):
        yield f"! Rows above the first higher mode, at {rounded(limit, 'Hz')}, do not hold."


def _housed(product: Product, housing: "Housing") -> Files:
    """The same responses between the coaxial lines of the connectors."""
    from artwork.housing.launches import amplifier_at_connectors, at_connectors

    found, launched = {}, {jack.seat.name for jack in housing.jacks}
    if product.amplifier and launched & {"input", "output"}:
        rows, launched = product.amplifier.spec.frequencies, launched - {"input", "output"}
        found["amplifier"] = (
            rows,
            amplifier_at_connectors(housing, rows, product.amplifier.response.s),
        )
    for plate in product.plates:
        if plate.predicted and (name := plate.drawing.name) in launched:
            bare = Response(plate.frequencies, plate.s)
            found[name] = plate.frequencies, at_connectors(housing, name, bare).s
    height, gap = housing.spec.substrate.height, housing.seats[0].margin
    fitted = FITTED_HEIGHTS[0] <= height <= FITTED_HEIGHTS[1] and gap <= FITTED_GAP
    for name, (rows, s) in found.items():
        lines = touchstone.rows(rows, s)
        if rows[-1] > FITTED_UP_TO:
            lines.insert(0, f"! Above {rounded(FITTED_UP_TO, 'Hz')} the launches are extrapolated.")
        if not fitted:
            lines.insert(0, "! The launches are extrapolated to this substrate and pocket.")
        note = "Predicted by stripmask with each connector's launch, up to its coaxial line."
        title = f"{product.design.name}: {name}, in its housing"
        yield f"{name}.housed{touchstone.suffix(s)}", touchstone.file([title, note], lines)


def _file(title: str, lines: list[str]) -> bytes:
    note = "Predicted by stripmask from edge to edge, with the feeds and losses."
    return touchstone.file([title, note], lines)
