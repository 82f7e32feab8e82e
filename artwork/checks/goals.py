"""Findings for the goals that a design asks for and misses."""

from collections.abc import Iterable, Iterator

from artwork.checks.finding import Finding
from artwork.core.goals import Outcome
from synth.units import spans


def missed_goals(outcomes: Iterable[Outcome], remedy: str) -> Iterator[Finding]:
    """A finding for each missed entry of [goals], with the best that was reached."""
    for each in outcomes:
        if each.goal.asked and not each.met:
            figure, problem = each.goal.figure, f"at {spans([each.goal.band])}, {each}."
            plate = each.plate or "amplifier"
            yield Finding(plate, "goals", f"goals.{figure}", figure, None, problem, remedy)
