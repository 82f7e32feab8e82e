import numpy as np
import pytest
import skrf

from synth import Substrate
from synth.amplifier import Noise
from synth.amplifier.noise import input_correlation, noise_waves
from synth.constants import EPSILON_0, LIGHT_SPEED, MU_0
from synth.lines import coupling
from synth.medium import Medium
from synth.network.nodal import Network
from synth.network.twoport import scattering, transmission

ONE_FREQUENCY = Medium(Substrate(), 1e9)


def line(z0, degrees):
    return scattering(transmission(z0, [1j * np.radians(degrees)]))


def test_a_branch_line_coupler_has_its_textbook_matrix():
    network = Network(ONE_FREQUENCY)
    for z0, nodes in [(50 / 2**0.5, (1, 2)), (50 / 2**0.5, (4, 3)), (50, (1, 4)), (50, (2, 3))]:
        network.add(line(z0, 90), nodes)
    expected = -np.array([0, 1j, 1, 0]) / 2**0.5
    np.testing.assert_allclose(network.solve([1, 2, 3, 4]).s[0, 0], expected, atol=1e-6)


@pytest.mark.parametrize("sections", [1, 301])
def test_half_wave_lines_are_transparent_in_small_and_large_networks(sections):
    network = Network(ONE_FREQUENCY)
    for node in range(sections):
        network.add(line(80, 180), (node, node + 1))
    np.testing.assert_allclose(network.solve([0, sections]).s[0], [[0, -1], [-1, 0]], atol=1e-4)


def test_coupling_between_long_lines_matches_the_field_solver():
    # Two 0.58 mm strips 0.64 mm apart, by boundary elements: Z0 and εeff, even and odd.
    modes = [(57.89, 7.2205), (44.035, 5.9375)]
    inductance = np.subtract(*(z0 * eps**0.5 / LIGHT_SPEED for z0, eps in modes)) / 2
    elastance = np.subtract(*(z0 * LIGHT_SPEED / eps**0.5 for z0, eps in modes)) / 2
    x = np.arange(-20.0, 21)
    starts = np.array([(0, 1.22), *((at, 0) for at in x)])
    pairs = np.array([np.zeros(len(x), int), np.arange(len(x)) + 1])
    ends = starts + np.array([1, 0])
    found = coupling.mutuals(
        Substrate(10, 0.64, 0), starts, ends, np.full(len(starts), 0.58), pairs
    )
    assert found.inductance.sum() / MU_0 == pytest.approx(inductance / MU_0, rel=0.1)
    assert found.elastance.sum() * EPSILON_0 == pytest.approx(elastance * EPSILON_0, rel=0.1)


TRANSISTOR = np.array([[[0.6j, 0.05 + 0.02j], [-1 + 3j, 0.4 - 0.2j]]])


def amplifier(first, noise=None):
    network = Network(ONE_FREQUENCY)
    network.add(first, "ab")
    network.add(TRANSISTOR, "bc", noise)
    network.add(0.8 * line(35, 70), "cd")
    return network.solve("ad")


def peer(s):
    return skrf.Network(frequency=skrf.Frequency.from_f([1e9], unit="Hz"), s=s)


def test_the_adjoint_is_right_with_a_transistor():
    before, after = line(70, 40), line(70.001, 40.001)
    whole = [peer(s) ** peer(TRANSISTOR) ** peer(0.8 * line(35, 70)) for s in (before, after)]
    change = amplifier(before).change("ab", before, after)
    np.testing.assert_allclose(change, whole[1].s - whole[0].s, rtol=1e-3)


def test_noise_agrees_with_scikit_rf_and_with_friis():
    own = Noise(np.array([1.2]), np.array([0.3 + 0.4j]), np.array([18.0]))
    device = peer(TRANSISTOR)
    device.set_noise_a(device.frequency, own.nf_min, own.gamma_opt, own.rn)
    # A matched pad of 2 dB at 290 K adds 2 dB, and the second stage counts by Friis's formula.
    pad, last = 10**-0.1 * line(50, 30), 0.8 * line(35, 70)[0]
    source = TRANSISTOR[0, 1, 1]
    gain = abs(TRANSISTOR[0, 1, 0]) ** 2 / (1 - abs(source) ** 2)
    back = last[1, 1] + last[0, 1] * last[1, 0] * source / (1 - last[0, 0] * source)
    passed = abs(last[1, 0] / (1 - last[0, 0] * source)) ** 2
    passed *= (1 - abs(source) ** 2) / (1 - abs(back) ** 2)
    expected = 2 + 10 * np.log10(device.nf(50) + (1 / passed - 1) / gain)
    whole = amplifier(pad, noise_waves(TRANSISTOR, own.correlation))
    found = Noise.of(input_correlation(whole.s, whole.noise)).figure(0)
    assert found == pytest.approx(expected, abs=1e-4)
