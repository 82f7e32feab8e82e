"""Coupled lines against a field solver, and filters against Pozar's worked examples."""

import numpy as np
import pytest

from synth import Substrate, UnmakeableError, coupled, filters, microstrip
from synth.amplifier.matching import line_and_stub

IDEAL = Substrate(10, 0.64, 0, 0)

# Boundary elements: width, gap; even and odd impedances and permittivities.
PAIRS = [
    (0.58, 0.05, 68.912, 26.103, 7.1201, 5.6347),
    (0.58, 0.2, 64.747, 34.884, 7.1865, 5.7235),
    (0.58, 0.64, 57.89, 44.035, 7.2205, 5.9375),
    (0.3, 0.1, 93.996, 36.911, 6.7414, 5.564),
    (0.096, 0.0625, 145.02, 45.268, 6.3105, 5.5102),
    (1.22, 0.3, 39.874, 27.078, 7.7793, 6.1427),
]


@pytest.mark.parametrize("row", PAIRS)
def test_modes_and_their_dimensions(row):
    pair = coupled.analyse(*row[:2], IDEAL, 1e6)
    found = (pair.even.z0, pair.odd.z0, pair.even.eps_eff, pair.odd.eps_eff)
    assert found == pytest.approx(row[2:], rel=0.001)
    assert coupled.dimensions(*row[2:4], IDEAL, 1e6) == pytest.approx(row[:2], rel=0.005)


@pytest.mark.parametrize("lid", [None, 2.0])
def test_strips_far_apart_are_single_lines_with_thickness_and_dispersion(lid):
    substrate = Substrate(9.8, 0.635, 0.005, lid_height=lid)
    alone, pair = (
        microstrip.analyse(0.5, substrate, 12e9),
        coupled.analyse(0.5, 12, substrate, 12e9),
    )
    for mode in (pair.even, pair.odd):
        assert (mode.z0, mode.eps_eff) == pytest.approx((alone.z0, alone.eps_eff), rel=0.008)


def test_the_even_mode_disperses_more_than_the_odd():
    pair = coupled.analyse(0.5, 0.2, IDEAL, [1e6, 12e9])
    assert np.diff(pair.even.eps_eff) > 3 * np.diff(pair.odd.eps_eff) > 0


def test_a_quarter_wave_in_air_couples_what_was_asked():
    air = Substrate(1, 1, 0, 0)
    pair = coupled.analyse(*coupled.dimensions(*coupled.mode_impedances(15), air, 1e9), air, 1e9)
    reflected, beside, through, isolated = np.abs(pair.scattering(299.79 / 4)[0])
    assert (beside, through) == pytest.approx((10**-0.75, np.sqrt(1 - 10**-1.5)), abs=1e-4)
    assert max(reflected, isolated) < 1e-4


def test_impossible_modes_are_refused_with_the_nearest():
    with pytest.raises(UnmakeableError, match="The nearest has"):
        coupled.dimensions(120, 8, IDEAL, 1e9)


def test_pozars_line():
    line = microstrip.analyse(0.483, Substrate(9.9, 0.5, 0, 0), 1e6)
    # The book's εeff is from a simpler formula, which is good to 1 %.
    assert (line.z0, line.eps_eff) == pytest.approx((50, 6.665), rel=0.01)


def test_pozars_shorted_stub():
    load = 60 - 80j
    solutions = line_and_stub(((load - 50) / (load + 50)).conjugate(), "short")
    lengths = sorted([section.degrees / 360 for section in pair] for pair in solutions)
    assert np.ravel(lengths) == pytest.approx([0.1104, 0.095, 0.2594, 0.405], abs=2e-4)


def test_pozars_stepped_lowpass():
    impedances, degrees = np.transpose(filters.stepped_sections(6, None, 20, 120))
    assert degrees == pytest.approx([11.86, 33.76, 44.27, 46.12, 32.41, 12.36], abs=0.01)
    widths = microstrip.solve_width(impedances[:2], Substrate(4.2, 1.58, 0, 0), 1e6)
    assert widths == pytest.approx([11.27, 0.430], rel=0.02)


def test_pozars_coupled_bandpass():
    outer, inner = (70.60, 39.24), (56.64, 44.77)
    sections = filters.coupled_sections(3, 0.5, 0.1)
    assert np.ravel(sections) == pytest.approx([*outer, *inner, *inner, *outer], abs=0.01)


def test_transformers_are_flat_or_of_equal_ripple():
    def reflections(impedances, band):
        z, tangent = 100, np.tan(np.pi / 2 * np.linspace(1 - band / 2, 1 + band / 2, 200))
        for z0 in impedances[::-1]:
            z = z0 * (z + 1j * z0 * tangent) / (z0 + 1j * z * tangent)
        return np.abs((z - 50) / (z + 50))

    assert reflections(filters.transformer(100, 3), 0.1).max() < 1e-3
    # ln 2 / 2 over the Chebyshev polynomial at sec 45°.
    assert reflections(filters.transformer(100, 3, 1.0), 1.0).max() == pytest.approx(
        0.049, abs=0.003
    )
