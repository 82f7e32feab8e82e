from pathlib import Path

import numpy as np
import pytest
import skrf

from artwork.export import touchstone


@pytest.mark.parametrize("ports", [1, 2, 3, 4, 6])
def test_scikit_rf_reads_any_number_of_ports_back(ports):
    frequencies = np.array([1e9, 2.5e9, 3e9])
    s = np.random.default_rng(1).uniform(-1, 1, (3, ports, ports, 2)) @ [1, 1j]
    path = Path(f"network{touchstone.suffix(s)}")
    path.write_bytes(touchstone.file(["a title"], touchstone.rows(frequencies, s)))
    network = skrf.Network(str(path))
    np.testing.assert_array_equal(network.f, frequencies)
    np.testing.assert_allclose(network.s, s, atol=1e-9)
