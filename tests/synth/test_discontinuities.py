import numpy as np
import pytest

from benchmarks import junction_waves
from synth import Substrate, junctions, microstrip
from synth.constants import EPSILON_0, MU_0
from synth.junctions import discontinuities
from synth.medium import Medium


def excess(medium, *arms):
    total = np.sum(arms, axis=0)[0] / medium.j_omega[0]
    return total[0, 1].real / MU_0, total[1, 0].real / EPSILON_0


@pytest.fixture
def unit_slab():
    """Expected values are from benchmarks/junction_fields.py, in µ0·h and ε0·h."""
    return Medium(Substrate(10, 1, 0), 1e6)


@pytest.mark.parametrize(("width", "solved"), [(0.1, (-0.293, -1.37)), (2, (-0.308, -29.1))])
def test_bend(unit_slab, width, solved):
    arm = junctions.bend(unit_slab, width)
    assert excess(unit_slab, arm, arm) == pytest.approx(solved, rel=0.05)


@pytest.mark.parametrize(
    ("widths", "solved"), [((0.1, 2.4), (0.067, 8.1)), ((5, 1), (0.087, 14.5))]
)
def test_step(unit_slab, widths, solved):
    assert excess(unit_slab, *junctions.step(unit_slab, *widths)) == pytest.approx(solved, rel=0.06)


@pytest.mark.parametrize(
    ("main", "branch", "turning", "capacitance"),
    [(1, 1, -0.331, -21.85), (0.3, 2, -0.48, -18.85), (2, 0.3, -0.534, -19.96)],
)
def test_tee(unit_slab, main, branch, turning, capacitance):
    a, b, side = junctions.tee(unit_slab, main, main, branch)
    assert excess(unit_slab, a, side)[0] == pytest.approx(turning, rel=0.1)
    assert excess(unit_slab, a, b, side)[1] == pytest.approx(capacitance, rel=0.1)


@pytest.mark.parametrize("kind", ["open", "via", "step", "bend", "tee", "cross"])
def test_lone_junctions_match_openems_up_to_6_ghz(kind):
    """As benchmarks/junction_waves.py solves them, on a substrate that no fit has seen."""
    unseen = [case for case in junction_waves.CASES if case["er"] == 6.15]
    assert junction_waves.errors(kind, unseen)[:, :2].max() < 0.01


def test_a_tee_stays_finite_through_the_first_higher_mode_and_warns():
    medium = Medium(Substrate(), np.linspace(1e9, 1e11, 300))
    assert np.isfinite(junctions.tee(medium, 2.0, 0.1, 1.0)).all()
    assert any("transverse" in c for c in microstrip.cautions(2.0, Substrate(), medium.frequency))


@pytest.mark.parametrize(
    ("width", "gap", "series_ff", "shunt_ff"),  # by the method of moments
    [(0.58, 0.025, 67.617, 2.08), (0.58, 0.3, 20.708, 17.73), (1.22, 0.1, 86.027, 11.89)],
)
def test_gap(width, gap, series_ff, shunt_ff):
    medium = Medium(Substrate(10, 0.64, 0), 1e8)
    (a, b), _ = discontinuities.gap(medium, width, width, gap)[0]
    femtofarad = medium.j_omega[0] * 1e-15
    assert (1 / b / femtofarad).real == pytest.approx(series_ff, rel=0.04)
    assert ((a - 1) / b / femtofarad).real == pytest.approx(shunt_ff, abs=2)
