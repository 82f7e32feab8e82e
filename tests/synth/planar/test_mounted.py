"""Films, chips, wires and devices, at a frequency so low that circuit theory gives the answer."""

from dataclasses import replace

import numpy as np
import pytest
import skrf
from shapely import box

from benchmarks import planar_cases as cases
from synth import Substrate, planar
from synth.constants import MU_0

LOW = 1e6
LINE = cases.strips(cases.SLAB, 0.6, 4)
BROKEN = replace(LINE, metal=LINE.metal - box(1.5, -1, 2.5, 1))
ENDS = ((1.4, 0), (2.6, 0))


def series_impedance(structure, frequency=LOW):
    """B of the chain matrix."""
    s = planar.solve(structure, frequency, tolerance=None).s
    return skrf.network.s2a(s)[0, 0, 1]


def test_a_film_has_the_resistance_of_its_bare_squares_and_radiates_nothing():
    structure = replace(BROKEN, films=[planar.Film(box(1.3, -0.3, 2.7, 0.3), 30)])
    assert series_impedance(structure).real == pytest.approx(30 / 0.6, rel=0.005)
    assert planar.solve(structure, 1e9, tolerance=None).radiated.max() < 1e-3


@pytest.mark.parametrize("width", [0.5, 0.6, 0.9])
def test_a_chip_has_its_impedance_whatever_its_width(width):
    chip = planar.Chip(ENDS, width, lambda f: 20 + 1 / (2j * np.pi * f * 5e-9))
    assert series_impedance(replace(BROKEN, chips=[chip])) == pytest.approx(20 - 31.83j, rel=0.005)


def test_thin_metal_has_its_resistance_at_dc():
    gold = Substrate(9.8, 0.635, 0.001, 0)
    ohms = series_impedance(cases.strips(gold, 0.1, 10)).real
    assert ohms == pytest.approx(2.44e-8 * 10e-3 / (0.1e-3 * 1e-6), rel=0.05)


def test_a_long_wire_has_the_inductance_of_a_wire_over_ground():
    def henries(length):
        line = cases.strips(cases.SLAB, 0.2, length + 2)
        wire = planar.Wire(((0.9, 0), (length + 1.1, 0)), 0.05, 0.2)
        structure = replace(line, metal=line.metal - box(1, -1, length + 1, 1), wires=[wire])
        return series_impedance(structure, 1e7).imag / (2e7 * np.pi)

    per_mm = MU_0 / (2 * np.pi) * np.arccosh(0.84 / 0.0125)
    assert (henries(12) - henries(6)) / 6 == pytest.approx(per_mm, rel=0.05)


def test_a_transistor_keeps_its_gain_and_its_direction():
    s = np.array([[0.5j, 0.02], [-4, 0.3]])
    pad = box(1.7, -0.3, 2.3, 1.2)
    device = planar.Device([(end, (2, 0)) for end in ENDS], s)
    structure = replace(
        BROKEN, metal=BROKEN.metal | pad, vias=[planar.Via((2, 0.8), 0.4)], devices=[device]
    )
    assert np.abs(planar.solve(structure, LOW, tolerance=None).s[0] - s).max() < 0.005
