"""The one optimiser: damped Gauss-Newton within bounds.

Each residual costs a placement, and its Jacobian is only an estimate: that of the ideal circuit,
or Broyden's. scipy's trust regions take such an estimate as exact and stall on it, and importing
them would double the time of a small build.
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
    damping: float,
    most_trials: int,
    good_enough: float = 0.0,
    least_change: float = 0.0,
) -> T | None:
    """The best value found for |residual|² + damping·|x|², starting from x = 0.

    `bounds` has each variable's lowest and highest value. `evaluate` gives None where x stands for
    nothing, and the step is then halved. The search ends on a residual under `good_enough`, or on
    a step that would change it by less than `least_change`.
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
        following = _bounded_step(jacobian, residual - jacobian @ x, bounds, damping)
        x, step, previous = following, following - x, residual
        if np.max(np.abs(jacobian @ step)) < least_change:
            break
    return best


def _bounded_step(jacobian: Floats, residual: Floats, bounds: Floats, damping: float) -> Floats:
    """Minimise |residual + jacobian·x|² + damping·|x|². A variable that reaches a bound stays."""
    low, high = bounds.T
    x, free = np.zeros(len(bounds)), np.ones(len(bounds), bool)
    while free.any():
        a, rest = jacobian[:, free], residual + jacobian[:, ~free] @ x[~free]
        x[free] = -a.T @ np.linalg.solve(a @ a.T + damping * np.eye(len(residual)), rest)
        if not (beyond := (x < low) | (x > high)).any():
            break
        x, free = np.clip(x, low, high), free & ~beyond
    return x
