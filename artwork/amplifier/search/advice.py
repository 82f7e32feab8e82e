"""Why a goal is missed: it is out of reach by itself, or other goals pull against it."""

from dataclasses import replace

from artwork.amplifier.search.fitting import Fit, Fitter
from artwork.core.goals import Goal, level_text
from synth.constants import Floats

_WORTH_NAMING = 0.4  # of a miss that leaving out another goal takes away


def within_reach(fitter: Fitter, fit: Fit, number: int) -> Goal:
    """A goal of the objective, with its limit moved to what these networks reach if nothing else
    is asked of them. It is that very goal if they then meet it."""
    goal = fitter.objective.goals[number]
    miss = -_margins(fitter, fit, [goal])[number] * goal.step
    if miss <= 0 or None not in (goal.low, goal.high):
        return goal
    if goal.low is None:
        return replace(goal, high=(goal.high or 0) + miss)
    return replace(goal, low=goal.low - miss)


def conflicts(fitter: Fitter, fit: Fit, missed: list[int]) -> list[str]:
    """For each goal of the objective, sentences on what stands in its way; empty if it is met.

    The networks are fitted again without each other goal, and with no other goal at all.
    """
    goals = fitter.objective.goals
    texts, now = [""] * len(goals), _margins(fitter, fit, list(goals))
    without = [
        _margins(fitter, fit, [each for each in goals if each is not goal])
        for goal in goals[1:] and goals
    ]
    for number in missed:
        goal, enough = goals[number], min(now[number], -0.02) * (1 - _WORTH_NAMING)
        others = (
            other.meaning
            for other, found in zip(goals, without, strict=False)
            if other is not goal and found[number] > max(enough, now[number] + 0.02)
        )
        if names := list(dict.fromkeys(others)):
            texts[number] = f"It pulls against the {_listed(names)}. "
        if len(goals) > 1 and None in (goal.low, goal.high):
            alone = within_reach(fitter, fit, number)
            level = level_text((alone.high if alone.low is None else alone.low) or 0, goal.unit)
            texts[number] += (
                "It is met if no other goal is asked."
                if alone is goal
                else f"With no other goal, these networks reach {level}."
            )
    return [text.strip() for text in texts]


def _margins(fitter: Fitter, fit: Fit, kept: list[Goal]) -> Floats:
    """The steps that every goal has in hand, after a fit to some of them."""
    return fitter.margins(fitter.asking(goals=tuple(kept), wishes=()).refitted(fit))


def _listed(names: list[str]) -> str:
    return " and the ".join([", the ".join(names[:-1]), names[-1]] if names[1:] else names)
