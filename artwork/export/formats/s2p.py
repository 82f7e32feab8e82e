"""Touchstone 1: the predicted response of each plate as it is drawn, and of an amplifier."""

from collections.abc import Iterator

import numpy as np

from artwork.export import touchstone
from artwork.product import Files, Plate, Product
from synth.constants import REFERENCE_IMPEDANCE
from synth.units import polar, rounded


def files(product: Product) -> Files:
    name = product.design.name
    for plate in (plate for plate in product.plates if plate.predicted):
        lines = touchstone.rows(plate.frequencies, plate.s)
        lines[:0] = _source(plate)
        file_name = plate.drawing.name + touchstone.suffix(plate.s)
        yield file_name, _file(f"{name}: {plate.drawing.name}", lines)
    if product.amplifier:
        response, frequencies = product.amplifier.response, product.amplifier.spec.frequencies
        lines, noise = touchstone.rows(frequencies, response.s), response.noise
        if unmeasured := " and ".join(response.spec.device.unmeasured):
            lines.insert(0, f"! The device's {unmeasured}: not measured, and taken as zero here.")
        if response.noise_rows[-1] and len(noise.rn) == 1:
            # scikit-rf knows the first noise row only by a frequency under the last one.
            lines += ["! The last row again, 1 ppm higher, for readers that need it."]
            lines += touchstone.rows(frequencies[-1:] * (1 + 1e-6), response.s[-1:])
        rows = zip(
            frequencies[response.noise_rows], noise.nf_min, noise.gamma_opt, noise.rn, strict=True
        )
        lines += ["! Hz, NFmin in dB, Gamma opt as magnitude and angle, Rn / 50"] * bool(
            len(noise.rn)
        )
        for frequency, nf_min, best, rn in rows:
            magnitude, angle = polar(best)
            lines.append(
                f"{frequency:<12.12g} {nf_min:.5f} {min(magnitude, 0.999999):.6f} {angle:.4f} "
                f"{rn / REFERENCE_IMPEDANCE:.7g}"
            )
        yield "amplifier.s2p", _file(f"{name}: both plates and the transistor", lines)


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


def _file(title: str, lines: list[str]) -> bytes:
    note = "Predicted by stripmask from edge to edge, with the feeds and losses."
    return touchstone.file([title, note], lines)
