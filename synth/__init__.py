"""Turns electrical values into dimensions. Lengths are in millimetres, and all else is SI."""

from typing import TYPE_CHECKING

from synth.lazy import lazy_names

if TYPE_CHECKING:
    from synth import amplifier, coupled, microstrip, planar
    from synth.errors import InputError, ModelWarning, StripmaskError, UnmakeableError
    from synth.substrate import Substrate
else:
    __getattr__ = lazy_names(
        __name__,
        {
            "amplifier": "amplifier",
            "coupled": "coupled",
            "microstrip": "microstrip",
            "planar": "planar",
            "errors": "InputError ModelWarning StripmaskError UnmakeableError",
            "substrate": "Substrate",
        },
    )

__all__ = [
    "InputError",
    "ModelWarning",
    "StripmaskError",
    "Substrate",
    "UnmakeableError",
    "amplifier",
    "coupled",
    "microstrip",
    "planar",
]
