"""Physical constants in millimetre units, and the array types that the models use."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Indices = NDArray[np.intp]

LIGHT_SPEED = 299_792_458e3  # mm/s
MU_0 = 1.256_637_061e-9  # H/mm
EPSILON_0 = 1 / (MU_0 * LIGHT_SPEED**2)  # F/mm
FREE_SPACE_IMPEDANCE = MU_0 * LIGHT_SPEED
REFERENCE_IMPEDANCE = 50.0
