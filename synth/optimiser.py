"""The one optimiser: damped Gauss-Newton within bounds.

A residual costs a placement or a field solve, and its Jacobian is often only an estimate: that of
the ideal circuit, or Broyden's. scipy's solvers are not used here for two reasons. Saved
corrections hold only for the metal that these very steps lead to, and importing scipy.optimize
would nearly double the time of a small build.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from synth.constants import Floats

T = TypeVar("T")


@dataclass(frozen=True)
class Trial(Generic[T]):
    value: T  # what the variables stand for
    residual: Floats
    jacobian: Floats | None = None  # with none, it is learnt from the steps, from the identity on


def minimise(
    evaluate: Callable[[Floats], Trial[T] | None],
    bounds: Floats,
    *,
    most_trials: int,
    damping: float = 0.0,
    caution: float = 0.0,
    longest_step: float = np.inf,
    good_enough: float = 0.0,
    least_change: float = 0.0,
) -> T | None:
    """The best value found for |residual|² + damping·|x|², starting from x = 0.

    `bounds` has each variable's lowest and highest value. `evaluate` gives None where x stands for
    nothing, and the step is then halved. `caution` charges for each step as `damping` does for x,
    as in Levenberg's method. The search ends on a residual under `good_enough`, or on a step that
    would change it by less than `least_change`.
    """
    x, best, lowest = np.zeros(len(bounds)), None, np.inf
    jacobian, step, previous = np.eye(len(x)), np.zeros(len(x)), np.zeros(0)
    for _ in range(most_trials):
        while (trial := evaluate(x)) is None:
            step = step / 2
            if np.linalg.norm(step) < 1e-3:
                return best
            x = x - step
        residual = trial.residual
        if (cost := float(residual @ residual + damping * x @ x)) < lowest:
            best, lowest = trial.value, cost
        if np.linalg.norm(residual) < good_enough:
            break
        if trial.jacobian is not None:
            jacobian = trial.jacobian
        elif step.any():
            surprise = residual - previous - jacobian @ step
            jacobian = jacobian + np.outer(surprise, step) / (step @ step)
        centre = x * caution / (damping + caution or 1)  # where the two charges together are least
        there = residual + jacobian @ (centre - x)
        aim = centre + _bounded_step(jacobian, there, bounds - centre[:, None], damping + caution)
        step, previous = np.clip(aim - x, -longest_step, longest_step), residual
        x = x + step
        if np.max(np.abs(jacobian @ step)) < least_change:
            break
    return best


def by_differences(residual: Callable[[Floats], Floats], x: Floats, step: float) -> Trial[Floats]:
    """A trial of x itself, whose Jacobian comes from forward differences."""
    here = residual(x)
    nudged = [residual(x + step * way) - here for way in np.eye(len(x))]
    return Trial(x, here, np.column_stack(nudged) / step)


def _bounded_step(jacobian: Floats, residual: Floats, bounds: Floats, damping: float) -> Floats:
    """Minimise |residual + jacobian·x|² + damping·|x|². A variable that reaches a bound stays."""
    low, high = bounds.T
    x, free = np.zeros(len(bounds)), np.ones(len(bounds), bool)
    while free.any():
        a, rest = jacobian[:, free], residual + jacobian[:, ~free] @ x[~free]
        if damping:
            x[free] = -a.T @ np.linalg.solve(a @ a.T + damping * np.eye(len(residual)), rest)
        else:
            x[free] = -np.linalg.lstsq(a, rest)[0]
        if not (beyond := (x < low) | (x > high)).any():
            break
        x, free = np.clip(x, low, high), free & ~beyond
    return x
