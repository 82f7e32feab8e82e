"""Between the kinds of two-port matrix, and between reflection, impedance and decibels."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from synth.constants import REFERENCE_IMPEDANCE, Complexes, Floats

Kind = Literal["z", "y", "h", "abcd"]

# Each kind gives two of (V1, V2, I1, I2) from the other two.
_V1, _V2, _I1, _I2 = np.eye(4)
_VARIABLES = {
    "z": np.array([_V1, _V2, _I1, _I2]),
    "y": np.array([_I1, _I2, _V1, _V2]),
    "h": np.array([_V1, _I2, _I1, _V2]),
    "abcd": np.array([_V1, _I1, _V2, -_I2]),
}


def from_s(s: ArrayLike, kind: Kind, reference: ArrayLike = REFERENCE_IMPEDANCE) -> Complexes:
    """Z, Y, H or ABCD parameters. `reference` is one impedance, or one for each port."""
    return _convert(s, _waves(reference), _VARIABLES[kind])


def to_s(matrix: ArrayLike, kind: Kind, reference: ArrayLike = REFERENCE_IMPEDANCE) -> Complexes:
    return _convert(matrix, _VARIABLES[kind], _waves(reference))


def renormalise(s: ArrayLike, new: ArrayLike, old: ArrayLike = REFERENCE_IMPEDANCE) -> Complexes:
    """To other terminations, which may be complex: |S21|² is then the transducer gain."""
    return _convert(s, _waves(old), _waves(new))


def impedance(reflection: ArrayLike, reference: float = REFERENCE_IMPEDANCE) -> Complexes:
    return np.asarray(reference * np.add(1, reflection) / np.subtract(1, reflection))


def reflection(impedance: ArrayLike) -> Complexes:
    return np.asarray(
        np.subtract(impedance, REFERENCE_IMPEDANCE) / np.add(impedance, REFERENCE_IMPEDANCE)
    )


def decibels(power_ratio: ArrayLike) -> Floats:
    """NaN where the ratio is negative, as the gain of an oscillator is."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(10 * np.log10(np.asarray(power_ratio)))[()]


def ratio(decibels: ArrayLike) -> Floats:
    return np.asarray(10 ** (np.asarray(decibels) / 10))[()]


def _waves(reference: ArrayLike) -> Complexes:
    """Kurokawa's power waves (b1, b2, a1, a2) from (V1, V2, I1, I2)."""
    z = np.broadcast_to(np.asarray(reference, complex), 2)
    scale = np.diag(0.5 / np.sqrt(z.real))
    return np.block([[scale, -scale * z.conj()], [scale, scale * z]])


def _convert(matrix: ArrayLike, old: Complexes | Floats, new: Complexes | Floats) -> Complexes:
    change, given = new @ np.linalg.inv(old), np.asarray(matrix, complex)
    both = change[:, :2] @ given + change[:, 2:]
    return np.asarray(both[..., :2, :] @ np.linalg.inv(both[..., 2:, :]))
