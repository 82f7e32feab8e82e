"""A transistor's data, and the small-signal theory of one stage.

S-parameters are arrays of 2 × 2 matrices at 50 Ω. Gains and noise figures are in dB.
"""

from typing import TYPE_CHECKING

from synth.lazy import lazy_names

if TYPE_CHECKING:
    from synth.amplifier.bias import bipolar_bias
    from synth.amplifier.device import Device
    from synth.amplifier.gain import (
        available_gain,
        gain_circle,
        maximum_gain,
        output_reflection,
        stability,
        stability_circles,
    )
    from synth.amplifier.noise import (
        Noise,
        best_collector_current,
        first_stage_noise,
        fit_noise,
        friis,
        fukui_noise,
        noise_measure,
        y_factor_noise,
    )
    from synth.amplifier.touchstone import read_touchstone
    from synth.network.conversions import from_s, renormalise, to_s
else:
    __getattr__ = lazy_names(
        __name__,
        {
            "bias": "bipolar_bias",
            "..network.conversions": "from_s renormalise to_s",
            "device": "Device",
            "gain": "available_gain gain_circle maximum_gain "
            "output_reflection stability stability_circles",
            "noise": "Noise best_collector_current first_stage_noise fit_noise "
            "friis fukui_noise noise_measure y_factor_noise",
            "touchstone": "read_touchstone",
        },
    )

__all__ = [
    "Device",
    "Noise",
    "available_gain",
    "best_collector_current",
    "bipolar_bias",
    "first_stage_noise",
    "fit_noise",
    "friis",
    "from_s",
    "fukui_noise",
    "gain_circle",
    "maximum_gain",
    "noise_measure",
    "output_reflection",
    "read_touchstone",
    "renormalise",
    "stability",
    "stability_circles",
    "to_s",
    "y_factor_noise",
]
