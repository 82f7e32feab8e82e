"""Between the kinds of network matrix, and between reflection, impedance and decibels."""

from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from synth.constants import REFERENCE_IMPEDANCE, Complexes, Floats
from synth.errors import InputError, suggestion

Kind = Literal["z", "y", "h", "g", "abcd"]
Waves = Literal["power", "pseudo", "traveling"]

# Each kind that only a two-port has gives two of (V1, V2, I1, I2) from the other two.
_V1, _V2, _I1, _I2 = np.eye(4)
_TWO_PORT = {
    "h": np.array([_V1, _I2, _I1, _V2]),
    "g": np.array([_I1, _V2, _V1, _I2]),
    "abcd": np.array([_V1, _I1, _V2, -_I2]),
}


def from_s(s: ArrayLike, kind: Kind, reference: ArrayLike = REFERENCE_IMPEDANCE) -> Complexes:
    """Z, Y, H, G or ABCD parameters. `reference` is one impedance, or one for each port."""
    ports = np.shape(s)[-1]
    return _convert(s, _waves(reference, ports), _variables(kind, ports))


def to_s(matrix: ArrayLike, kind: Kind, reference: ArrayLike = REFERENCE_IMPEDANCE) -> Complexes:
    ports = np.shape(matrix)[-1]
    return _convert(matrix, _variables(kind, ports), _waves(reference, ports))


def renormalise(
    s: ArrayLike, new: ArrayLike, old: ArrayLike = REFERENCE_IMPEDANCE, waves: Waves = "power"
) -> Complexes:
    """To other terminations, which may be complex: with power waves, |S21|² is then the transducer
    gain. Each is one impedance, one for each port, or an array [frequency, port]."""
    ports = np.shape(s)[-1]
    return _convert(s, _waves(old, ports, waves), _waves(new, ports, waves))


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


def _variables(kind: Kind, ports: int) -> Floats:
    """What a kind of matrix gives, then what it is given, from all voltages and then currents."""
    if kind in _TWO_PORT:
        return _TWO_PORT[kind]
    if kind not in ("z", "y"):
        raise InputError(f'there is no kind of matrix "{kind}". {suggestion(kind, get_args(Kind))}')
    return np.roll(np.eye(2 * ports), ports * (kind == "y"), axis=0)


def _waves(reference: ArrayLike, ports: int, waves: Waves = "power") -> Complexes:
    """The waves b and then a, from all voltages and then currents. Power waves are Kurokawa's
    (1965), and the others Marks and Williams's (1992). They agree for a real reference."""
    z = (np.asarray(reference, complex) + np.zeros(ports))[..., None, :]
    root = np.sqrt(z.real)
    divisor = {"power": root, "pseudo": np.abs(z) / root, "traveling": np.sqrt(z)}[waves]
    scale = np.eye(ports) * (0.5 / divisor)
    return np.block([[scale, -scale * (z.conj() if waves == "power" else z)], [scale, scale * z]])


def _convert(matrix: ArrayLike, old: Complexes | Floats, new: Complexes | Floats) -> Complexes:
    change, given = new @ np.linalg.inv(old), np.asarray(matrix, complex)
    ports = given.shape[-1]
    both = change[..., :ports] @ given + change[..., ports:]
    return np.asarray(both[..., :ports, :] @ np.linalg.inv(both[..., ports:, :]))
