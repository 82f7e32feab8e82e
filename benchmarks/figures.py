"""Reading figures from S-parameters, apart from the code that is measured."""

import numpy as np

from synth.constants import Complexes, Floats


def loss(s: Complexes) -> Floats:
    """In dB."""
    return np.asarray(-20 * np.log10(np.abs(s)))
