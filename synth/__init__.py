"""Electrical values to dimensions. Lengths are millimetres; all else is SI."""

from synth import amplifier, coupled, microstrip
from synth.errors import InputError, ModelWarning, StripmaskError, UnmakeableError
from synth.substrate import Substrate

__all__ = [
    "InputError",
    "ModelWarning",
    "StripmaskError",
    "Substrate",
    "UnmakeableError",
    "amplifier",
    "coupled",
    "microstrip",
]
