"""Conductor loss against field solvers, and against Ohm's law."""

from pathlib import Path

import numpy as np
import pytest
from skrf import Frequency
from skrf.media import MLine

from benchmarks.conductor_loss import EVEN, LONE, ODD, thick_errors, thin_errors
from synth import Substrate, coupled, microstrip
from synth.substrate import GOLD, Format1Substrate

TABLE = np.loadtxt(Path(__file__).with_name("conductor-loss.csv"), delimiter=",", skiprows=4)


@pytest.mark.parametrize(("w", "h", "t", "er", "resistivity", "nepers_per_m"), TABLE)
def test_loss_matches_the_reference_table(w, h, t, er, resistivity, nepers_per_m):
    line = microstrip.line(w, Substrate(er, h, t, resistivity=resistivity), 10e9)
    assert line.conductor_loss * 1e3 == pytest.approx(nepers_per_m, rel=0.015)


# Width, gap, thickness and height.
@pytest.mark.parametrize(
    ("section", "mode"),
    [
        ((0.03, 0, 0.017, 1.6), LONE),
        ((8, 0, 0.07, 0.25), LONE),
        ((0.4, 0.05, 0.004, 0.5), EVEN),
        ((0.4, 0.05, 0.004, 0.5), ODD),
    ],
)
def test_thick_metal_follows_wheelers_rule_on_other_sections(section, mode):
    assert np.abs(thick_errors(section, mode)).max() < 0.05


def test_thin_metal_follows_the_filament_solver():
    assert np.abs(thin_errors((0.5, 0, 0.004, 0.5), LONE)).max() < 0.08


@pytest.mark.parametrize("thickness", [0.0001, 0.005, 0.035])
def test_loss_rises_smoothly_from_the_dc_resistance(thickness):
    substrate = Substrate(metal_thickness=thickness, roughness=0.0003)
    f = np.r_[0, np.geomspace(1e2, 4e10, 300)]
    pair = coupled.analyse(0.3, 0.1, substrate, f)
    for line in (microstrip.line(0.3, substrate, f), pair.even, pair.odd):
        ohms = 2 * line.z0[0] * line.conductor_loss
        assert ohms[0] == pytest.approx(GOLD * 1e3 / (0.3 * thickness), rel=1e-3)
        slope = np.diff(np.log(ohms[1:])) / np.diff(np.log(f[1:]))
        assert 0 < slope.min() < slope.max() < 0.8
        assert np.abs(np.diff(slope)).max() < 0.05


def test_roughness_raises_the_loss_as_in_scikit_rf():
    def theirs(rough):
        band = Frequency.from_f([18e9], unit="Hz")
        return MLine(band, w=6e-4, h=6.35e-4, t=5e-6, rho=GOLD, rough=rough * 1e-3).alpha_conductor

    rough, smooth = (microstrip.line(0.6, Substrate(roughness=r), 18e9) for r in (0.0005, 0))
    ratio = rough.conductor_loss / smooth.conductor_loss
    assert ratio == pytest.approx((theirs(0.0005) / theirs(0))[0], rel=0.002)


def test_format_1_keeps_the_loss_that_the_release_gave():
    substrate = Format1Substrate.of(Substrate())
    pair = coupled.analyse(0.5, 0.2, substrate, 2e9)
    lines = (microstrip.line(0.6, substrate, 2e9), pair.even, pair.odd)
    released = [0.00036358795345165645, 0.00029058912107994073, 0.0006353606387676631]
    assert [line.conductor_loss for line in lines] == pytest.approx(released, rel=1e-12)
