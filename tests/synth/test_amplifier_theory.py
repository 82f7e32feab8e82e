"""Against Siqueira's thesis (recomputed from its inputs), Pozar's examples and scikit-rf."""

import numpy as np
import pytest
import skrf

from synth import InputError, UnmakeableError
from synth import amplifier as theory
from synth.amplifier import Device, Noise
from synth.amplifier.gain import transducer_gain
from synth.amplifier.matching import line_and_stub, stub_and_transformer
from synth.amplifier.terminations import Goal, choose
from tests.support import polar

ONE_GHZ = polar([[0.56, 0.07], [2.90, 0.53]], [[183, 50], [72, -38]])
WEFAX = polar([[0.513, 0.05], [3.43, 0.733]], [[-137, 31.6], [78.6, -37.9]])
POZAR = polar([[0.6, 0.05], [1.9, 0.5]], [[-60, 26], [81, -60]])
WEFAX_NOISE, POZAR_NOISE = Noise(1.7, polar(0.352, 76.5), 22.8), Noise(1.6, polar(0.62, 100), 20)


def near(magnitude, degrees, within=2e-4):
    return pytest.approx(polar(magnitude, degrees), abs=within)


@pytest.mark.parametrize(
    ("s", "factors", "source", "load"),
    [
        (ONE_GHZ, (1.0440, 1.0143, 0.9489), (1.7055, -178.21, 0.6876), (1.7924, 43.42, 0.7733)),
        (WEFAX, (0.9818, 0.5887, 1.1369), (2.3510, 161.20, 1.3616), (1.4232, 46.48, 0.4287)),
    ],
)
def test_stability(s, factors, source, load):
    k, mu, b1, b2 = theory.stability(s)
    assert (k, b1, b2) == pytest.approx(factors, abs=1e-4)
    assert mu == pytest.approx(load[0] - load[2], abs=2e-4)
    for circle, (magnitude, degrees, radius) in zip(
        theory.stability_circles(s), (source, load), strict=True
    ):
        assert circle == (near(magnitude, degrees, 3e-4), pytest.approx(radius, abs=1e-4))


@pytest.mark.parametrize(
    ("s", "source", "load", "gain"),
    [
        (ONE_GHZ, (0.37, 143.9), (0.5753, 46.08), 11.93),
        (WEFAX, (0.352, 76.5), (0.6804, 41.04), 13.51),
    ],
)
def test_the_terminations_for_lowest_noise(s, source, load, gain):
    chosen = choose(s, Noise(2, polar(*source), 20), Goal(), None)
    assert chosen == (near(*source), near(*load))
    assert theory.available_gain(s, polar(*source)) == pytest.approx(gain, abs=0.005)


def test_gain_circles():
    centre, radius = theory.gain_circle(WEFAX, [10, 12, 14, 16, 18])
    assert centre == near([0.2274, 0.3411, 0.4983, 0.7026, 0.9479], 161.2)
    assert radius == pytest.approx([0.7744, 0.6621, 0.5077, 0.3114, 0.1193], abs=1e-4)


def test_noise_circles():
    centre, radius = Noise(1.7, polar(0.352, 76.7), 22.8).circle([1.8, 2, 2.3, 3])
    assert centre == near([0.3437, 0.3276, 0.3049, 0.2581], 76.7)
    assert radius == pytest.approx([0.1444, 0.2478, 0.3456, 0.4925], abs=1e-4)


def test_pozars_low_noise_amplifier():
    assert theory.stability(POZAR).k == pytest.approx(2.778, abs=1e-3)
    assert POZAR_NOISE.circle(2) == (near(0.563, 100, 1e-3), pytest.approx(0.245, abs=1e-3))
    assert POZAR_NOISE.figure(polar(0.53, 75)) == pytest.approx(1.98, abs=0.01)
    assert transducer_gain(POZAR, polar(0.53, 75), polar(0.5, 60)) == pytest.approx(8.36, abs=0.01)


@pytest.mark.parametrize("s", [ONE_GHZ, WEFAX, POZAR])
def test_conversions_and_maximum_gain_match_scikit_rf(s):
    network = skrf.Network(f=[1], s=[s], f_unit="GHz")
    for kind, theirs in {"z": network.z, "y": network.y, "h": network.h, "abcd": network.a}.items():
        np.testing.assert_allclose(theory.from_s(s, kind), theirs[0], rtol=1e-9)
        np.testing.assert_allclose(theory.to_s(theirs[0], kind), s, rtol=1e-9)
    assert theory.maximum_gain(s) == pytest.approx(10 * np.log10(network.max_gain[0]))
    network.renormalize([[20 + 30j, 75 - 10j]], s_def="power")
    np.testing.assert_allclose(theory.renormalise(s, [20 + 30j, 75 - 10j]), network.s[0], rtol=1e-6)


def test_the_highest_gain_is_the_conjugate_match_or_is_refused():
    source, load = choose(POZAR, None, Goal("gain"), None)
    assert transducer_gain(POZAR, source, load) == pytest.approx(
        theory.maximum_gain(POZAR), abs=1e-5
    )
    with pytest.raises(UnmakeableError, match=r"K = 0\.982"):
        choose(WEFAX, None, Goal("gain"), None)


def test_a_noise_limit_and_a_second_stage_move_the_source_towards_gain():
    source, _ = choose(POZAR, POZAR_NOISE, Goal("gain", noise_limit=2), None)
    assert POZAR_NOISE.figure(source) == pytest.approx(2, abs=0.002)
    assert theory.available_gain(POZAR, source) > 8.36
    source, _ = choose(WEFAX, WEFAX_NOISE, Goal("cascade", second_stage=7), None)
    assert theory.friis(WEFAX_NOISE.figure(source), theory.available_gain(WEFAX, source), 7) < 2.19


def test_friis_both_ways():
    assert theory.friis(1.7, 13.5, [3, 5, 7]) == pytest.approx([1.829, 1.975, 2.197], abs=1e-3)
    assert theory.friis(1.8, 14.3, [3, 5, 7]) == pytest.approx([1.905, 2.025, 2.208], abs=1e-3)
    assert theory.first_stage_noise(2.93, 12.1, 8.4) == pytest.approx(2.037, abs=1e-3)
    endless = 3.0
    for _ in range(40):
        endless = theory.friis(3, 6, endless)
    assert theory.noise_measure(3, 6) == pytest.approx(10 ** (endless / 10) - 1)


@pytest.mark.parametrize("cold", [290, 77])
def test_y_factor(cold):
    y = (2900 + 290 + 290) / (cold + 290)  # a 10 dB source into a receiver of 290 K
    assert theory.y_factor_noise(10 * np.log10(y), 10, cold) == pytest.approx(3.0103, abs=1e-4)


def test_noise_parameters_are_fitted_to_points_on_the_published_circles():
    circles = [
        (0.3437, 0.1444, 1.8),
        (0.3276, 0.2478, 2),
        (0.3049, 0.3456, 2.3),
        (0.2581, 0.4925, 3),
    ] * 2
    sources = [polar(c, 76.7) + polar(r, 100 * n) for n, (c, r, _) in enumerate(circles)]
    noise = theory.fit_noise(sources, [figure for *_, figure in circles])
    assert (noise.nf_min, noise.rn) == pytest.approx((1.7, 22.8), rel=1e-3)
    assert noise.gamma_opt == near(0.352, 76.7, 1e-3)
    with pytest.raises(InputError, match="one circle"):
        theory.fit_noise(polar(0.3, [0, 90, 180, 270]), [2, 3, 2, 3])


def test_fukui_matches_the_thesis_in_its_own_units():
    h = 0.04 * 3 * 20 * (1.68 / 7) ** 2  # II.14, with 3 mA and 20 Ω
    figure = 10 * np.log10(1 + h * (1 + (1 + 2 / h) ** 0.5))
    assert theory.fukui_noise(3e-3, 20, 1.68e9, 7e9) == pytest.approx(figure, abs=0.002)
    assert theory.best_collector_current(8e9, 2e-12) == pytest.approx(0.16 * 8 * 2e-3, rel=0.02)


def test_a_common_lead_moves_the_noise_parameters_and_keeps_the_least_noise_measure():
    at = np.array([4e9])
    device = Device(
        at, POZAR[None], at, Noise(*(np.array([x]) for x in vars(POZAR_NOISE).values()))
    )
    sources = polar(*np.meshgrid(np.linspace(0, 0.9, 200), np.linspace(0, 360, 400)))

    def least_measure(device):  # Haus and Adler: lossless feedback cannot change it
        gain = theory.available_gain(device.s_at(4e9), sources)
        return theory.noise_measure(
            device.noise_at(4e9).figure(sources)[gain > 1], gain[gain > 1]
        ).min()

    fed_back = device.with_common_lead(0.5e-9)
    assert abs(fed_back.noise_at(4e9).gamma_opt - POZAR_NOISE.gamma_opt) > 0.03
    assert least_measure(fed_back) == pytest.approx(least_measure(device), rel=1e-3)


@pytest.mark.parametrize(
    ("wanted", "pad", "stub", "transformer"),
    [
        ((0.37, 143.9), 10, 58.66, 36.19),
        ((0.5753, 46.08), 10, 71.40, 84.28),
        ((0.352, 76.5), 20, 44.39, 51.07),
        ((0.6804, 41.04), 10, 74.31, 102.02),
    ],
)
def test_the_published_networks(wanted, pad, stub, transformer):
    _, *sections = stub_and_transformer(complex(polar(*wanted)), 30, pad)
    assert [(s.kind, s.degrees) for s in sections] == [("short", 45), ("line", 90)]
    assert [s.z0 for s in sections] == pytest.approx([stub, transformer], abs=0.02)


def test_pozars_shorted_stub():
    load = (60 - 80j - 50) / (60 - 80j + 50)
    found = sorted(
        [s.degrees / 360 for s in pair] for pair in line_and_stub(load.conjugate(), "short")
    )
    np.testing.assert_allclose(found, [[0.1104, 0.095], [0.2594, 0.405]], atol=2e-4)


@pytest.mark.parametrize(
    ("point", "resistors"),
    [
        ((12, 10, 5e-3, 30, 0.765, 2, 2e-3), (7410, 3690, 1000, 279)),
        ((12, 10, 3e-3, 100, 0.7, 1, 0.556e-3), (10000, 15400, 1800, 558)),
    ],
)
def test_the_published_bias(point, resistors):
    assert tuple(theory.bipolar_bias(*point).exact.values()) == pytest.approx(resistors, rel=0.003)


def test_the_operating_point_is_that_of_the_stock_values():
    bias = theory.bipolar_bias(5, 3, 0.02, 180, 0.8, feeds=(10, 22))
    r, ib = bias.stock, bias.ic / 180
    tap = 0.8 + ib * (r["RB"] + 10)
    feed = tap + (tap / r["RB2"] + ib) * r["RB1"]
    assert feed == pytest.approx(bias.vce + 22 * bias.ic)
    assert feed + (bias.ic + (feed - tap) / r["RB1"]) * r["RC"] == pytest.approx(5)
    assert (bias.vce, bias.ic) == pytest.approx((3, 0.02), rel=0.1)
