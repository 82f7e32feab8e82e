"""The launch from a connector onto a line, against openEMS."""

import json

import numpy as np
import pytest

from tests.synth.launch_cases import FILE, GIGAHERTZ, difference

CASES = json.loads(FILE.read_text())


def is_usual(case):
    """A preset on a substrate whose line it fits, in a pocket of the usual size."""
    preset = isinstance(case["connector"], str)
    return preset and 0.38 <= case["height"] <= 0.635 and case["gap"] <= 0.1 and case["width"] > 0.4


@pytest.mark.parametrize("case", CASES, ids=range(len(CASES)))
def test_the_model_follows_the_field_solver_up_to_12_ghz(case):
    assert np.any(case["imag"])
    assert np.abs(difference(case)[GIGAHERTZ <= 12]).max() < (0.03 if is_usual(case) else 0.05)
