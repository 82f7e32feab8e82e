"""Touchstone 1: the predicted response of each plate as it is drawn, and of an amplifier."""

from artwork.export.product import Files, Product
from synth.constants import REFERENCE_IMPEDANCE, Complexes, Floats
from synth.units import polar


def files(product: Product) -> Files:
    name = product.design.name
    for plate in product.plates:
        lines = _rows(plate.frequencies, plate.s)
        yield f"{plate.drawing.name}.s2p", _file(f"{name}: {plate.drawing.name}", lines)
    if product.amplifier:
        response, frequencies = product.amplifier.response, product.amplifier.brief.frequencies
        lines, noise = _rows(frequencies, response.s), response.noise
        if response.noise_rows[-1] and len(noise.rn) == 1:
            # scikit-rf knows the first noise row only by a frequency under the last one.
            lines += ["! The last row again, 1 ppm higher, for readers that need it."]
            lines += _rows(frequencies[-1:] * (1 + 1e-6), response.s[-1:])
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


def _rows(frequencies: Floats, s: Complexes) -> list[str]:
    # Version 1 lists a two-port by columns. A stability factor just over 1 needs the digits.
    return [
        f"{frequency:<12.12g} "
        + " ".join(f"{x.real:z16.9e} {x.imag:z16.9e}" for x in row.T.ravel())
        for frequency, row in zip(frequencies, s, strict=True)
    ]


def _file(title: str, lines: list[str]) -> bytes:
    note = "! Predicted by stripmask from edge to edge, with the feeds and losses."
    text = "\n".join([f"! {title}", note, "# Hz S RI R 50", *lines, ""])
    return text.encode("ascii", "backslashreplace")
