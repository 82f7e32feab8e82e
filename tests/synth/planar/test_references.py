"""The field solver against other solvers. benchmarks/planar_lines.py runs the whole tables."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from shapely import box

from benchmarks import planar_cases as cases
from synth import Substrate, microstrip, planar
from synth.constants import LIGHT_SPEED
from synth.lines.cross_section import capacitances


def solved(structure, frequencies):
    return planar.solve(structure, frequencies, tolerance=None).s


@pytest.mark.parametrize("row", cases.table("lines")[1::8] + cases.table("lid")[3:4])
def test_a_line_has_the_impedance_of_its_cross_section(row):
    z0, eps_eff, _ = cases.line(cases.slab(row), row["w_mm"])
    assert z0 == pytest.approx(row["z0_ohm"], rel=0.005)
    assert eps_eff == pytest.approx(row["eps_eff"], rel=0.005)


@pytest.mark.parametrize("row", cases.table("coupled-lines")[::4])
def test_ports_side_by_side_give_the_modes_of_coupled_lines(row):
    even, odd = cases.pair(cases.slab(row), row["w_mm"], row["s_mm"])
    assert (even[0], odd[0]) == pytest.approx((row["z_even"], row["z_odd"]), rel=0.01)
    assert (even[1], odd[1]) == pytest.approx((row["eps_even"], row["eps_odd"]), rel=0.005)


def test_thick_metal_lowers_the_odd_mode_as_boundary_elements_find():
    slab, strips = Substrate().lossless(), [(0, 0.06), (0.105, 0.165)]
    filled, empty = (capacitances(strips, x)[0] @ (1, -1) for x in (slab, replace(slab, er=1)))
    z_odd = 1 / (LIGHT_SPEED * np.sqrt(filled * empty))
    assert cases.pair(slab, 0.06, 0.045)[1][:2] == pytest.approx((z_odd, filled / empty), rel=0.01)


@pytest.mark.parametrize("row", cases.table("conductor-loss")[1::3])
def test_conductor_loss_is_that_of_wheelers_rule(row):
    found = cases.loss(cases.lossy_slab(row), row["width_mm"], 1e10)
    assert found == pytest.approx(row["loss_np_per_m"], rel=0.1)


def test_dielectric_loss_follows_the_filling_factor():
    slab = Substrate(4.4, 0.8, 0, 0.02)
    expected = microstrip.analyse(1.5, slab, 5e8).dielectric_loss * 1e3
    assert cases.line(slab, 1.5, 5e8)[2] == pytest.approx(expected, rel=0.02)


def test_dispersion_is_that_of_kirschning_and_jansen():
    expected = microstrip.analyse(0.61, cases.SLAB, 12e9).phase_constant * 20
    through = solved(cases.strips(cases.SLAB, 0.61, 20), 12e9)[0, 1, 0]
    assert abs(np.angle(through * np.exp(1j * expected))) < 0.003 * expected  # their own accuracy


def test_a_gap_has_its_static_capacitances():
    row, line = cases.table("gaps")[2], cases.strips(cases.SLAB, 0.58, 10.1)
    s = solved(replace(line, metal=line.metal - box(5, -1, 5.1, 1)), cases.STATIC)[0]
    y = np.linalg.solve(np.eye(2) + s, np.eye(2) - s) / 50
    assert -y[1, 0].imag / (2e-15 * np.pi * cases.STATIC) == pytest.approx(
        row["c_series_ff"], abs=1
    )


@pytest.mark.parametrize("name", cases.STUBS)
def test_stubs_agree_with_openems(name):
    structure, *expected = cases.STUBS[name]
    assert np.abs(solved(structure, cases.STUB_FREQUENCIES)[:, :, 0].T - expected).max() < 0.01


def test_a_network_with_an_edge_ground_agrees_with_palace():
    assert (
        abs(solved(cases.MATCH, cases.MATCH_FREQUENCY)[0, 1, 1] - cases.MATCH_S22["Palace"]) < 0.01
    )


def test_a_fold_is_as_short_as_openems_finds():
    assert np.abs(solved(cases.fold(), 1e9)[0, :, 0] - cases.FOLD_S).max() < 0.01


def test_a_ring_resonates_when_it_is_one_wavelength_round():
    ring = shapely.Point(0, 0).buffer(7, quad_segs=90).boundary.buffer(0.3)
    through = cases.strips(cases.SLAB, 0.6, 18.8)
    feeds = through.metal - box(2, -1, 16.8, 1)
    structure = replace(through, metal=feeds | shapely.affinity.translate(ring, 9.4))
    f = np.linspace(2.6e9, 2.7e9, 101)
    peak = f[np.abs(solved(structure, f)[:, 1, 0]).argmax()]
    assert microstrip.analyse(0.6, cases.SLAB, peak).length(360) == pytest.approx(14 * np.pi, 0.004)
