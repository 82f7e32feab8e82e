"""Why a goal is missed: the goals that pull against it."""

from dataclasses import replace

from artwork.amplifier.search.fitting import Fit, Fitter
from artwork.amplifier.search.row import Row
from artwork.core.goals import Goal, level_text

_SLOPES = 12
_WORTH_NAMING = 0.4  # of a miss that leaving out another goal takes away


def conflicts(fitter: Fitter, fit: Fit, missed: list[int]) -> list[str]:
    """For each goal of the objective, sentences on what stands in its way; empty if it is met.

    The networks are fitted again without each other goal, and with no other goal at all.
    """
    goals = fitter.objective.goals

    def margins(kept: list[Goal]) -> list[float]:
        other = replace(fitter, objective=replace(fitter.objective, goals=tuple(kept), wishes=()))
        found = other.settled(other.rough(fit.candidate, _SLOPES, fit.rows))
        return list(
            fitter.objective.margins(fitter.response(Row(fitter.catalogue, found.candidate)))
        )

    texts, now = [""] * len(goals), margins(list(goals))
    without = [
        margins([each for each in goals if each is not goal]) for goal in goals[1:] and goals
    ]
    for number in missed:
        goal, enough = goals[number], min(now[number], -0.02) * (1 - _WORTH_NAMING)
        others = (
            other.meaning
            for other, found in zip(goals, without, strict=False)
            if other is not goal and found[number] > enough
        )
        if names := list(dict.fromkeys(others)):
            texts[number] = f"It pulls against the {_listed(names)}. "
        if len(goals) > 1:
            spare = margins([goal])[number] * goal.step
            limit = goal.high if goal.low is None else goal.low
            if spare >= 0:
                texts[number] += "It is met if no other goal is asked."
            elif limit is not None and None in (goal.low, goal.high):
                level = level_text(limit + (-spare if goal.low is None else spare), goal.unit)
                texts[number] += f"With no other goal, these networks reach {level}."
    return [text.strip() for text in texts]


def _listed(names: list[str]) -> str:
    return " and the ".join([", the ".join(names[:-1]), names[-1]] if names[1:] else names)
