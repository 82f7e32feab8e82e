"""The field solvers against reference solutions on εr 10 and 0.64 mm."""

import json

import numpy as np
import pytest

from synth import Substrate
from synth.amplifier.matching import l_section
from synth.lines import cross_section
from synth.lumped import formulas
from synth.lumped.capacitors import Interdigital
from synth.lumped.equivalent import Equivalent, metal, with_lines
from synth.lumped.films import Films
from synth.lumped.ribbons import Ribbon, flat
from synth.medium import Medium
from tests.support import REFERENCE, polar

FILMS = Films(50, 3.9, 0.002, 0.025)


def slab(thickness):
    return Substrate(10, 0.64, thickness, 0)


def coil(points, width, thickness, branches):
    ribbon = Ribbon(flat(points), metal(width, slab(thickness), 4), [0, *range(2, branches + 1), 1])
    filaments = with_lines([ribbon], 100, width, slab(thickness))
    return Equivalent.of(filaments, filaments.capacitances(branches, branches + 1), slab(thickness))


def nanohenries_at_1ghz(solved):
    """Without its capacitance, as the references give it."""
    bare = Equivalent(**vars(solved) | {"capacitance": 0 * solved.capacitance})
    return bare.chain(Medium(solved.substrate, 1e9))[0, 0, 1].imag / (2 * np.pi)


def comb(fingers, width, gap, overlap, end_gap, bus):
    return Interdigital(FILMS, 0.0, fingers, overlap, width, gap, end_gap, bus, 0.6)


# Method of moments: fingers, width, gap, overlap, end gap, bus; pF in series and to ground.
@pytest.mark.parametrize(
    ("sizes", "picofarads"),
    [
        ((13, 0.0625, 0.0625, 3.46, 0.0625, 0.2), (1.9222, 0.78317, 0.58081)),
        ((13, 0.0625, 0.0625, 2.21, 0.0625, 0.2), (1.2543, 0.5588, 0.42695)),
        ((13, 0.0625, 0.0625, 2.07, 0.0625, 0.2), (1.1795, 0.53365, 0.4097)),
        ((13, 0.0625, 0.0625, 1.02, 0.0625, 0.2), (0.61887, 0.34474, 0.28024)),
        ((4, 0.1, 0.1, 1, 0.1, 0.2), (0.1567, 0.18403, 0.18403)),
        ((20, 0.025, 0.025, 0.5, 0.025, 0.1), (0.49974, 0.13499, 0.13499)),
        ((8, 0.1, 0.03, 1.5, 0.05, 0.15), (0.79344, 0.27181, 0.27181)),
        ((7, 0.2, 0.2, 2.5, 0.2, 0.3), (0.61541, 1.0165, 0.74519)),
    ],
)
def test_interdigital_capacitances(sizes, picofarads):
    medium = Medium(slab(0), 1e7)
    (a, b), (_, d) = comb(*sizes).solve(slab(0)).chain(medium)[0]
    solved = np.array([1, d - 1, a - 1]) / b / medium.j_omega * 1e12
    assert solved.real == pytest.approx(picofarads, rel=0.004)


@pytest.mark.parametrize(("thickness", "gain"), [(0.005, 0.024), (0.03, 0.11)])
def test_thick_fingers_have_more_capacitance(thickness, gain):
    shape = comb(13, 0.0625, 0.0625, 2.21, 0.0625, 0.2)
    thick, thin = (
        shape.solve(slab(t)).chain(Medium(slab(t), 1e7))[0, 0, 1] for t in (thickness, 0)
    )
    assert thin.imag / thick.imag - 1 == pytest.approx(gain, rel=0.1)


def test_finger_inductance_raises_the_published_capacitor_by_about_38_percent():
    solved = comb(13, 0.0625, 0.0625, 3.46, 0.0625, 0.2).solve(slab(0))
    medium = Medium(slab(0), [1e7, 1.68e9])
    static, effective = (1 / (solved.chain(medium)[:, 0, 1] * medium.j_omega)).real
    assert effective / static == pytest.approx(1.38, abs=0.03)


def test_a_comb_changes_smoothly_with_its_etch():
    medium = Medium(slab(0.005), 1.68e9)
    shapes = [comb(22, 0.06 + x, 0.07 - x, 1.7, None, 0.15) for x in np.linspace(-0.004, 0.004, 5)]
    steps = np.diff([shape.solve(slab(0.005)).chain(medium)[0, 0, 1].imag for shape in shapes])
    assert steps == pytest.approx(steps.mean(), rel=0.1)


# Partial inductance: nH at 1 GHz, then at 1.68 GHz in series and with one end grounded.
@pytest.mark.parametrize(
    ("width", "bare", "effective"),
    [
        (0.058, 7.0482, (6.3888, 8.8587)),
        (0.02, 8.1777, (7.4386, 10.072)),
        (0.098, 6.3527, (5.7479, 8.0211)),
        (0.182, 5.4332, (4.9093, 6.9671)),
    ],
)
def test_loops(width, bare, effective):
    angles = np.linspace(0, 1.5 * np.pi, 61)
    solved = coil(2 * np.c_[np.cos(angles), np.sin(angles)], width, 0.03, 12)
    assert nanohenries_at_1ghz(solved) == pytest.approx(bare, rel=0.006)
    (_, b), (_, d) = solved.chain(Medium(slab(0.03), 1.68e9))[0]
    assert np.imag([b, b / d]) / (2 * np.pi * 1.68) == pytest.approx(effective, rel=0.015)


@pytest.mark.skipif(not REFERENCE.is_dir(), reason="needs the reference centre lines")
@pytest.mark.parametrize("number", range(6))
def test_spirals(number):
    case = json.loads((REFERENCE / "spirals.json").read_text())["cases"][number]
    per_turn, bound = (8, 0.004) if case["shape"] == "round" else (14, 0.005)
    branches = max(12, min(int(per_turn * case["turns"]), 56))
    solved = coil(np.array(case["centre_line_mm"]), case["w_mm"], case["t_mm"], branches)
    assert nanohenries_at_1ghz(solved) == pytest.approx(case["at_1ghz_nh"], rel=bound)
    assert solved.capacitance.sum() * 1e12 == pytest.approx(case["to_ground_pf"], rel=0.02)


def test_a_strip_has_its_dc_resistance_and_more_at_rf():
    solved = coil(np.array([(0, 0), (5, 0)]), 0.1, 0.005, 8)
    bare = Equivalent(**vars(solved) | {"capacitance": 0 * solved.capacitance})
    low, high = bare.chain(Medium(solved.substrate, [1e5, 1e10]))[:, 0, 1].real
    assert low == pytest.approx(2.44e-5 * 5 / (0.1 * 0.005), rel=1e-3)
    # Between a skin on the whole perimeter, and three times that for the crowded edges.
    skin = 2.44e-5 * 5 / (0.21 * 0.000786)
    assert skin < high < 3 * skin


def test_a_thin_strip_over_air_has_hammerstads_impedance():
    [[farads]] = cross_section.capacitances([(0, 1)], Substrate(1, 1, 0))
    assert 1 / (2.99792458e11 * farads) == pytest.approx(126.42, rel=1e-3)


def test_the_closed_forms_give_the_published_figures():
    assert formulas.single_turn(3 * np.pi, 0.058, 0.03) == pytest.approx(5.49e-9, rel=0.005)
    assert formulas.alley(13, 3.46, 0.0625, 0.0625, 10) == pytest.approx(1.92e-12, rel=0.08)
    assert formulas.wheeler(1.4, 0.45, 3) == pytest.approx(
        formulas.mohan(1.4, 0.45, 3, "round"), rel=0.03
    )


# Siqueira 1982, recomputed: the wanted reflection, a 30 Ω pad, and the nH and pF behind it.
@pytest.mark.parametrize(
    ("frequency", "wanted", "pad", "kind", "values"),
    [
        (1e9, (0.37, 143.9), 10, "series-l-shunt-c", (5.499, 3.615)),
        (1e9, (0.5753, 46.08), 10, "shunt-l-series-c", (6.756, 2.346)),
        (1680.1e6, (0.352, 76.5), 20, "series-l-shunt-c", (4.789, 2.145)),
        (1680.1e6, (0.6804, 41.04), 10, "shunt-l-series-c", (4.306, 1.065)),
    ],
)
def test_the_published_l_sections(frequency, wanted, pad, kind, values):
    z, back = 50 * (1 + polar(*wanted)) / (1 - polar(*wanted)), -1j * np.tan(np.radians(pad))
    z = 30 * (z + 30 * back) / (30 + z * back)
    henries, farads = l_section((z - 50) / (z + 50), kind, frequency)
    assert (henries * 1e9, farads * 1e12) == pytest.approx(values, rel=0.002)
