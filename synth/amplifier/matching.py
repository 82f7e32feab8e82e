"""Ideal matching networks that turn 50 Ω into a wanted reflection. Each is listed from the
transistor outwards."""

import cmath
import math
from collections.abc import Iterator
from typing import Literal

from synth.constants import REFERENCE_IMPEDANCE
from synth.records import record

REACHABLE = 0.98  # the largest |Γ| that a drawn network can be asked for
L_SECTIONS = ("series-l-shunt-c", "shunt-l-series-c")


@record
class Section:
    """An ideal line, or an open or shorted stub, in a matching network."""

    kind: Literal["line", "open", "short"]
    name: str
    z0: float
    degrees: float


def stub_and_transformer(wanted: complex, pad_z0: float, pad_degrees: float) -> list[Section]:
    """A match of three sections: the transistor's pad, a λ/8 stub that sets the susceptance, and a
    λ/4 transformer that sets the conductance."""
    z = REFERENCE_IMPEDANCE * (1 + wanted) / (1 - wanted)
    back = -1j * math.tan(math.radians(pad_degrees))
    y = (pad_z0 + z * back) / (pad_z0 * (z + pad_z0 * back))
    return [
        Section("line", "pad", pad_z0, pad_degrees),
        Section("short" if y.imag < 0 else "open", "stub", 1 / max(abs(y.imag), 1e-9), 45),
        Section("line", "transformer", math.sqrt(REFERENCE_IMPEDANCE / y.real), 90),
    ]


def line_and_stub(
    wanted: complex, end: Literal["open", "short"], stub_z0: float = REFERENCE_IMPEDANCE
) -> Iterator[list[Section]]:
    """Both single-stub matches. A stub across 50 Ω sets the magnitude of the reflection, and a 50 Ω
    line turns its phase."""
    for sign in (1, -1):
        b = sign * 2 * abs(wanted) / math.sqrt(1 - abs(wanted) ** 2)
        turn = cmath.phase(-1j * b / (2 + 1j * b)) - cmath.phase(wanted)
        stub = math.degrees(math.atan(b * stub_z0 / REFERENCE_IMPEDANCE)) + 90 * (end == "short")
        yield [
            Section("line", "line", REFERENCE_IMPEDANCE, math.degrees(turn / 2) % 180),
            Section(end, "stub", stub_z0, stub % 180),
        ]


def l_section(wanted: complex, kind: str, frequency: float) -> tuple[float, float] | None:
    """The inductance in H and the capacitance in F of one of `L_SECTIONS`, or None if that kind
    cannot present this reflection."""
    z, omega = (1 + wanted) / (1 - wanted), 2 * math.pi * frequency
    # The two kinds are duals, so work in the immittance to which the inductor adds.
    near = z if kind.startswith("series") else (1 / z).conjugate()
    if not 0 < near.real < 1:
        return None
    far = math.sqrt(1 / near.real - 1)
    if (coil := near.imag + far * near.real) <= 0:
        return None
    if not kind.startswith("series"):
        coil, far = 1 / coil, 1 / far
    return coil * REFERENCE_IMPEDANCE / omega, far / (REFERENCE_IMPEDANCE * omega)
