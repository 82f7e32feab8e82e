import numpy as np
import pytest

from synth import Substrate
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
