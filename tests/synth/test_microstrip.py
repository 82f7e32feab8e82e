import warnings

import numpy as np
import pytest
import skrf
from skrf.media import MLine

from synth import InputError, ModelWarning, Substrate, UnmakeableError, microstrip
from tests.support import REFERENCE

pytestmark = pytest.mark.filterwarnings("ignore::synth.ModelWarning")

# er, h, t, w, Z0: boundary elements, checked against finite elements to 2e-5.
FIELD_SOLVER = [
    (10, 0.64, 0, 0.02, 136.66),
    (10, 0.64, 0, 0.58, 51.207),
    (10, 0.64, 0, 3, 18.383),
    (10, 0.64, 0.005, 0.05, 110.63),
    (10, 0.64, 0.005, 1.22, 34.148),
    (10, 0.64, 0.03, 0.02, 119.42),
    (10, 0.64, 0.03, 0.3, 65.296),
    (3.55, 0.508, 0.035, 0.15, 116.48),
    (3.55, 0.508, 0.035, 2.5, 28.587),
]


def mline(width, substrate, frequency):
    return MLine(
        skrf.Frequency.from_f([frequency], unit="Hz"),
        w=width * 1e-3,
        h=substrate.height * 1e-3,
        t=substrate.metal_thickness * 1e-3,
        ep_r=substrate.er,
        tand=substrate.loss_tangent,
        rho=substrate.resistivity,
        rough=substrate.roughness * 1e-3,
        diel="frequencyinvariant",
    )


@pytest.mark.parametrize(("er", "h", "t", "w", "z0"), FIELD_SOLVER)
def test_impedance_matches_the_field_solver(er, h, t, w, z0):
    assert microstrip.analyse(w, Substrate(er, h, t), 0).z0 == pytest.approx(z0, rel=0.005)


@pytest.mark.skipif(not REFERENCE.is_dir(), reason="the shared references are not here")
def test_impedance_matches_the_whole_reference_table():
    for er, h, t, w, z0, _ in np.loadtxt(REFERENCE / "lines.csv", delimiter=",", skiprows=2):
        assert microstrip.analyse(w, Substrate(er, h, t), 0).z0 == pytest.approx(z0, rel=0.005)


@pytest.mark.parametrize(
    ("width", "lid", "z0", "eps_eff"),  # by a spectral method
    [
        (0.60978, 1.92, 48.654, 6.3831),
        (0.60978, 6.4, 49.829, 6.6354),
        (0.08383, 3.2, 99.393, 6.0179),
    ],
)
def test_a_lid_lowers_impedance_and_permittivity(width, lid, z0, eps_eff):
    line = microstrip.analyse(width, Substrate(10, 0.64, 0, lid_height=lid), 0)
    assert (line.z0, line.eps_eff) == pytest.approx((z0, eps_eff), rel=0.001)


@pytest.mark.parametrize("preset", ["alumina-99.6", "fused-silica", "ro4003c", "duroid-5880"])
@pytest.mark.parametrize("z0", [25, 50, 90])
def test_width_at_10_ghz_is_within_1_percent_of_scikit_rf(preset, z0):
    substrate = Substrate.preset(preset)
    width = microstrip.width(z0, substrate, 1e10)
    narrower, wider = (mline(width * x, substrate, 1e10).z0.real[0] for x in (0.99, 1.01))
    assert wider < z0 < narrower


def test_dispersion_and_dielectric_loss_match_scikit_rf():
    substrate = Substrate(roughness=0.0005, loss_tangent=0.001)
    ours, theirs = microstrip.analyse(0.6, substrate, 18e9), mline(0.6, substrate, 18e9)
    assert ours.eps_eff == pytest.approx(theirs.ep_reff_f.real[0], rel=0.001)
    assert ours.dielectric_loss * 1e3 == pytest.approx(theirs.alpha_dielectric[0], rel=0.01)


def test_pozars_line():
    assert microstrip.width(50, Substrate(9.9, 0.5, 0), 0) == pytest.approx(0.483, rel=0.01)


def test_metal_of_no_thickness_has_no_loss():
    assert microstrip.analyse(0.6, Substrate(metal_thickness=0), 1e10).conductor_loss == 0


def test_doubling_every_dimension_at_half_the_frequency_keeps_the_impedance():
    small = microstrip.analyse(0.3, Substrate(9.8, 0.635, 0.02), 1e10)
    large = microstrip.analyse(0.6, Substrate(9.8, 1.27, 0.04), 5e9)
    assert large.z0 == pytest.approx(small.z0, rel=1e-12)


def test_arrays_broadcast_and_invert():
    z0, frequency = np.array([[20.0], [50], [120]]), np.array([1e8, 1e10, 3e10])
    widths = microstrip.width(z0, Substrate(), frequency)
    found = microstrip.analyse(widths, Substrate(), frequency).z0
    np.testing.assert_allclose(found, np.broadcast_to(z0, (3, 3)), rtol=1e-5)


@pytest.mark.parametrize("z0", [2, 300])
def test_an_impossible_impedance_is_refused_with_the_range(z0):
    with pytest.raises(UnmakeableError, match=r"Use 2\.\d to 1\d\d Ω"):
        microstrip.width(z0, Substrate(), 1e9)


@pytest.mark.parametrize("z0", [0, -50, np.nan, np.inf])
def test_nonsense_is_refused(z0):
    with pytest.raises(InputError):
        microstrip.width(z0, Substrate(), 1e9)


@pytest.mark.parametrize(
    ("width", "frequency", "word"),
    [
        (0.004, 1e9, "0.01 to 100"),
        (0.02, 2e10, "dispersion"),
        (0.1, 45e9, "surface"),
        (5, 1e10, "transverse"),
    ],
)
def test_warns_outside_its_range(width, frequency, word):
    with pytest.warns(ModelWarning) as caught:
        microstrip.analyse(width, Substrate(), frequency)
    assert any(word in str(warning.message) for warning in caught)


def test_an_ordinary_line_gets_no_warning():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        microstrip.width([30, 50, 120], Substrate(), 2e9)
    assert not caught
