"""The constants inside the models of printed parts, chips and coupling, each against its source.

python benchmarks/part_constants.py

Each function returns the relative errors of one model.
"""

from dataclasses import replace
from functools import cache

import numpy as np
from static_field import Mesh, inductance

from synth import Substrate, chips, coupled, microstrip
from synth.constants import LIGHT_SPEED, MU_0, Floats
from synth.lines import coupling
from synth.lumped import formulas, spirals
from synth.lumped.equivalent import ENTRY, EXIT, Equivalent, metal, with_lines
from synth.lumped.films import Films
from synth.lumped.ribbons import Filaments, Ribbon, flat
from synth.medium import Medium

SLAB = Substrate(9.8, 1.0, 0, 0)
# Fingers, width, gap and overlap in mm, and the series pF on εr 10, by the method of moments.
COMBS = [
    (13, 0.0625, 0.0625, 3.46, 1.9222),
    (13, 0.0625, 0.0625, 1.02, 0.61887),
    (4, 0.1, 0.1, 1, 0.1567),
    (20, 0.025, 0.025, 0.5, 0.49974),
    (8, 0.1, 0.03, 1.5, 0.79344),
    (7, 0.2, 0.2, 2.5, 0.61541),
]
# Coilcraft 0402CS, document 198 (2010): nH, typical Q at 0.9 and at 1.7 GHz, and least SRF in GHz.
INDUCTORS = [
    (2.2, 59, 100, 10.8),
    (4.7, 48, 68, 4.77),
    (6.8, 63, 78, 4.8),
    (10, 50, 67, 3.9),
    (15, 55, 77, 3.28),
]
# Vishay, "Frequency Response of Thin Film Chip Resistors": pF across an 0402 with wrapped ends.
RESISTOR_PF = 0.0392


def _henries(filaments: Filaments, branches: int) -> float:
    """Of the first `branches` in series, as perfect conductors."""
    j_omega = np.array([2j * np.pi * 1e9])
    z = filaments.bundles().impedance(j_omega)[0, :branches, :branches]
    return float((z.sum() / j_omega[0]).real)


@cache
def _solved_corner(width: float) -> float:
    """What a square corner adds to two arms of 6 heights, in µ0·h, by the static field solver."""
    across = -width / 2 * np.cos(np.linspace(0, np.pi, 11))
    arm = width / 2 + (6 - width / 2) * np.linspace(0, 1, 15)[1:] ** 2.5
    half, whole = np.r_[across, arm], np.r_[-arm[::-1], across, arm]
    bent = Mesh(half, half, np.indices((24, 24)).min(axis=0) < 10)
    straight = Mesh(whole, across, np.ones((38, 10), bool))
    (_, _, right, top), (low, _, high, _) = bent.cells().T, straight.cells().T
    return inductance(bent, right == half[-1], top == half[-1]) - inductance(
        straight, low == whole[0], high == whole[-1]
    )


def corner() -> Floats:
    """The inductance that a square corner takes off a ribbon, against the static field solver."""
    errors = []
    for width in (0.1, 0.3, 1.0):
        bent, straight = (
            _henries(Filaments([Ribbon(flat(path), metal(width, SLAB, 4), range(25))], SLAB), 24)
            for path in ([(6, 0), (0, 0), (0, 6)], [(6, 0), (-6, 0)])
        )
        errors.append((bent - straight) / MU_0 / _solved_corner(width) - 1)
    return np.array(errors)


def joint() -> Floats:
    """The inductance of a short, straight part between two lines as wide as itself, against
    Hammerstad and Jensen's for that length of line."""
    errors, medium = [], Medium(SLAB, 1e8)
    for width in (0.05, 0.2, 0.6, 1.0):
        ribbon = Ribbon(flat([(0, 0), (1, 0)]), metal(width, SLAB, 4), [ENTRY, 2, 3, 4, EXIT])
        filaments = with_lines([ribbon], 1, width, SLAB)
        part = Equivalent.of(filaments, filaments.capacitances(4, 5), SLAB)
        henries = (part.chain(medium, joined=True)[0, 0, 1] / medium.j_omega[0]).real
        line = microstrip.line(width, SLAB, 0)
        errors.append(henries / (line.z0 * np.sqrt(line.eps_eff) / LIGHT_SPEED) - 1)
    return np.array(errors)


def bond_wire() -> Floats:
    """The inductance per mm of the square bar that stands for a bond wire, against the exact one
    of a round wire over ground, with the current on its surface."""
    spiral = spirals.RoundSpiral(Films(50, 3.9, 0.002, 0.025), 0.2, 1, 1.5, 0.05, 0.05, "wire")
    bar = spiral._crossing(metal(0.05, SLAB), [0, 1]).section
    bar, j_omega = replace(bar, resistivity=0.0), np.array([2j * np.pi * 1e9])
    long, short = (
        _henries(Filaments([Ribbon(flat([(0, 0), (length, 0)]), bar, range(9))], SLAB), 8)
        for length in (40, 20)
    )
    per_mm = (long - short) / 20 + (bar.impedance_correction(j_omega) / j_omega).real
    exact = MU_0 / (2 * np.pi) * np.arccosh(2 * SLAB.height / spirals.WIRE_DIAMETER)
    return np.asarray(per_mm / exact - 1)


def alley() -> Floats:
    """Alley's formula, which is the first guess of an interdigital capacitor, against moments."""
    return np.array([formulas.alley(n, x, w, g, 10) * 1e12 / pf - 1 for n, w, g, x, pf in COMBS])


def coupling_left_out() -> Floats:
    """The voltage coupling of two lines that are just too far apart for the prediction to count
    it, by boundary elements."""
    pairs = (
        coupled.analyse(width, coupling.REACH - width, replace(SLAB, er=er), 0)
        for width in (0.1, 1.0, 3.0)
        for er in (2.2, 9.8)
    )
    return np.array([10 ** (-pair.coupling / 20) for pair in pairs])


def _chip(kind: str, value: float, frequency: list[float]) -> np.ndarray:
    return chips.impedance(Medium(Substrate(), frequency), chips.PACKAGES["0402"], kind, value)


def chip_inductor_q() -> Floats:
    ohms = np.array([_chip("inductor", row[0] * 1e-9, [0.9e9, 1.7e9]) for row in INDUCTORS])
    return np.asarray(ohms.imag / ohms.real / np.array(INDUCTORS)[:, 1:3] - 1)


def chip_inductor_resonance() -> Floats:
    """Against the least that the maker guarantees; it states no typical value."""
    hertz = [chips.inductor_resonance(chips.PACKAGES["0402"], row[0] * 1e-9) for row in INDUCTORS]
    return np.asarray(np.divide(hertz, 1e9) / np.array(INDUCTORS)[:, 3] - 1)


def chip_resistor() -> Floats:
    """The capacitance across it."""
    farads = (1 / _chip("resistor", 1e3, [1e9])).imag / (2 * np.pi * 1e9)
    return np.asarray(farads * 1e12 / RESISTOR_PF - 1)


def main() -> None:
    printed = (corner, joint, bond_wire, alley, coupling_left_out)
    for check in (*printed, chip_inductor_q, chip_inductor_resonance, chip_resistor):
        print(f"{check.__name__:24}", *(f"{error:+.2%}" for error in check().ravel()))


if __name__ == "__main__":
    main()
