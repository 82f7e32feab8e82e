"""The goals and the wishes of an amplifier, from [goals] and from its own keys."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from artwork.amplifier.search.objective import Objective
from artwork.amplifier.spec import AmplifierSpec
from artwork.core.goals import Goal
from artwork.design.goals import figure_goal
from synth.amplifier import Device, available_gain, friis, maximum_gain
from synth.constants import Floats
from synth.network.response import Response

# With no [goals], a low-noise amplifier keeps within this many dB of NFmin, and of each stage's
# reference gain.
_USUAL_NOISE, _USUAL_LOSS = 0.5, 4.0
_GOOD_MATCH = 14.0  # dB
_SURPLUS = 2.5  # dB of gain beyond its goal that several stages may have


def objective(spec: AmplifierSpec) -> Objective:
    table = spec.table
    goals = (*spec.goals, *implied_goals(spec))
    taken = {goal.figure for goal in spec.goals}
    return Objective(
        spec.frequencies,
        goals,
        (*(wish for wish in _wishes(spec) if wish.figure not in taken), *_modest_gain(spec)),
        table.stability == "unconditional",
        spec.design_row,
    )


def implied_goals(spec: AmplifierSpec) -> Iterator[Goal]:
    """What the keys of [amplifier] ask for."""
    table, centre = spec.table, (spec.design.frequency,) * 2
    if table.noise_limit is not None:
        yield replace(figure_goal("noise_figure", centre, high=table.noise_limit), step=0.1)
    if spec.goals:
        return
    yield figure_goal("output_return_loss", centre, low=12)
    if table.goal == "noise":
        gain, noise = usual_limits(spec)
        yield figure_goal("gain", centre, low=gain)
        yield figure_goal("noise_figure", centre, high=noise)


def usual_limits(spec: AmplifierSpec) -> tuple[float, float]:
    """The least gain and the highest noise figure of a good low-noise amplifier, in dB."""
    return _reference_gain(spec) - _USUAL_LOSS * len(spec.devices), least_noise(spec) + _USUAL_NOISE


def least_noise(spec: AmplifierSpec) -> float:
    """The noise figure in dB of the stages in cascade, each at its NFmin and reference gain."""
    f, figure = spec.design.frequency, 0.0
    for device in reversed(spec.devices):
        own = device.with_common_lead(0).noise_at(f).nf_min
        figure = float(friis(own, _stage_gain(device, f), figure))
    return figure


def _reference_gain(spec: AmplifierSpec) -> float:
    return sum(_stage_gain(device, spec.design.frequency) for device in spec.devices)


def _stage_gain(device: Device, frequency: float) -> float:
    """The lesser of the associated and the maximum gain, in dB."""
    bare = device.with_common_lead(0)
    most = maximum_gain(s := bare.s_at(frequency))
    if not bare.has_noise_at(frequency):
        return float(most)
    return float(np.fmin(available_gain(s, bare.noise_at(frequency).gamma_opt), most))


def _modest_gain(spec: AmplifierSpec) -> Iterator[Goal]:
    """A wish for little more gain than was asked. At 40 dB, what leaks across the plate is enough
    to make it unstable, and the quick model does not see that."""
    floors = [
        goal for goal in spec.goals if goal.figure in ("gain", "S21") and goal.low is not None
    ]
    if spec.later and floors and spec.table.goal != "gain":
        goal = max(floors, key=lambda goal: goal.low or 0)
        yield replace(goal, low=None, high=(goal.low or 0) + _SURPLUS, step=10)


def _wishes(spec: AmplifierSpec) -> Iterator[Goal]:
    table, f = spec.table, spec.design.frequency
    band = (spec.design.goals and spec.design.goals.band) or (f, f)
    noisy = all(device.has_noise_at(band).all() for device in spec.devices)
    for_gain = table.goal == "gain" or not noisy
    most = sum(float(maximum_gain(device.s_at(f))) for device in spec.devices)
    # A unilateral device has no maximum gain; 40 dB a stage is beyond any.
    most = min(most, 40.0 * len(spec.devices)) if for_gain else _reference_gain(spec)
    yield replace(figure_goal("gain", band, low=most + for_gain), step=5 if for_gain else 20)
    if not for_gain:
        wish = replace(figure_goal("noise_figure", band, high=least_noise(spec) - 0.2), step=1.2)
        if (second := table.second_stage) is not None:

            def with_second_stage(response: Response) -> Floats:
                gain = 20 * np.log10(abs(response.s[:, 1, 0]))
                return friis(response.noise_figure, gain, second)

            wish = replace(wish, level=with_second_stage)
        yield wish
    yield replace(figure_goal("input_return_loss", band, low=_GOOD_MATCH), step=60)
    yield replace(figure_goal("output_return_loss", band, low=_GOOD_MATCH + 4), step=40)
