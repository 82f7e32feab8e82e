"""The [goals] table."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field, model_validator

from artwork.core.fields import Frequency, Takes
from artwork.core.goals import Goal, Level, level_of
from artwork.core.table import Table
from artwork.design.tolerance import Limit
from synth.constants import Floats
from synth.errors import InputError, suggestion
from synth.network.response import Response

_S = re.compile(r"S(\d|\d\d?,)(\d\d?)")


def _rising(band: tuple[float, float]) -> tuple[float, float]:
    if band[0] > band[1]:
        raise InputError("it starts above its end. Exchange the two frequencies.")
    return band


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


Band = Annotated[tuple[Frequency, Frequency], AfterValidator(_rising)]


class GoalLimit(Limit):
    band: Band | None = None
    """Where this limit holds, if not over goals.band."""


Limits = Annotated[
    tuple[GoalLimit, ...],
    BeforeValidator(_listed),
    Field(max_length=20),
    Takes("a table of limits, or a list of them"),
]


def _gain(response: Response) -> Floats:
    return level_of(response.s[:, 1, 0])


def _ripple(response: Response) -> Floats:
    gain = _gain(response)
    return np.asarray(gain.max() - gain)


def _mu(response: Response) -> Floats:
    from synth.amplifier.gain import stability

    return np.minimum(stability(response.s).mu, 1e3)


# Each figure's meaning, its level, how many ports it needs, and a miss that weighs as 1 dB of gain.
_FIGURES: dict[str, tuple[str, Level, int, float]] = {
    "gain": ("gain", _gain, 2, 1.0),
    "gain_ripple": ("gain ripple", _ripple, 2, 1.0),
    "noise_figure": ("noise figure", lambda response: response.noise_figure, 2, 0.2),
    "input_return_loss": ("input return loss", lambda r: -level_of(r.s[:, 0, 0]), 1, 4.0),
    "output_return_loss": ("output return loss", lambda r: -level_of(r.s[:, 1, 1]), 2, 4.0),
    "mu": ("μ", _mu, 2, 0.1),
}


class GoalsTable(Table):
    """Limits on figures over a band. A key may also be an S-parameter, such as "S21", and may name
    its plate, as in "filter:S21"."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, Limits]

    band: Band | None = None
    """Where the limits hold; by default at the design frequency alone."""
    gain: Limits = ()
    """Limits on the gain from port 1 to port 2, in dB."""
    gain_ripple: Limits = ()
    """Limits on the highest gain less the lowest."""
    noise_figure: Limits = ()
    """Limits on the noise figure, in dB."""
    input_return_loss: Limits = ()
    """Limits on the return loss of port 1, in dB."""
    output_return_loss: Limits = ()
    """The same for port 2."""
    mu: Limits = ()
    """Limits on the stability factor μ, which is stable from 1."""

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        for key in data if isinstance(data, Mapping) else ():
            figure = str(key).rpartition(":")[2]
            if not (key == "band" or figure in _FIGURES or _S.fullmatch(figure)):
                hint = suggestion(figure, ["band", *_FIGURES, "S11", "S21"])
                raise InputError(f'there is no figure "{figure}". {hint}')
        return data

    @property
    def plates(self) -> set[str]:
        """The plates that its keys name."""
        return {key.rpartition(":")[0] for key, _ in self if ":" in key}

    def of(self, plate: str, ports: int, frequency: float, unnamed: bool = True) -> list[Goal]:
        """The goals of one plate. With `unnamed`, those that name no plate are among them."""
        return [
            goal
            for key, limits in self
            for name, _, figure in [key.rpartition(":")]
            if key != "band" and (name == plate or (unnamed and not name))
            for goal in _goals(key, figure, limits, self.band or (frequency, frequency), ports)
        ]


def figure_goal(
    figure: str, band: tuple[float, float], low: float | None = None, high: float | None = None
) -> Goal:
    """A goal on a figure that has a name, such as "gain"."""
    meaning, level, _, step = _FIGURES[figure]
    return Goal(figure, meaning, band, level, low, high, step=step)


def _goals(
    key: str, figure: str, limits: Limits, band: tuple[float, float], ports: int
) -> Iterator[Goal]:
    for limit in limits:
        where, low, high = limit.band or band, limit.min, limit.max
        if found := _S.fullmatch(figure):
            pair = int(found[1].rstrip(",")), int(found[2])
            goal, needed = Goal.on_s(pair, figure, where, low, high), max(pair) * all(pair)
        else:
            goal, needed = figure_goal(figure, where, low, high), _FIGURES[figure][2]
        if not 0 < needed <= ports:
            raise InputError(
                f"goals.{key}: it needs a port that a plate of {ports} does not have. Correct it, "
                f'or name the plate that it is for, like "filter:{figure}".'
            )
        if figure == "gain_ripple" and low:
            raise InputError(f'goals.{key}: a ripple takes only "max". Remove "min".')
        yield replace(goal, figure=figure, unit="" if figure == "mu" else "dB", asked=True)
