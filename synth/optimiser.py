"""The one optimiser: damped Gauss-Newton within bounds.

A residual costs a placement or a field solve, and its Jacobian is often only an estimate: that of
the ideal circuit, or Broyden's. scipy's solvers are not used here for two reasons. Saved
corrections hold only for the metal that these very steps lead to, and importing scipy.optimize
would nearly double the time of a small build.
"""

from collections.abc import Callable
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from synth.constants import Floats
from synth.records import record

T = TypeVar("T")

_NUDGE = 1e-3
_STEPS_A_SLOPE = 8
_STALLED = 1e-3  # of the cost: a step that would save less is not taken


@record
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


def descend(
    residual: Callable[[Floats], Floats | None],
    bounds: Floats,
    *,
    start: Floats | None = None,
    one_sided: ArrayLike = False,
    damping: float = 1e-6,
    most_slopes: int = 12,
    good_enough: float = 0.0,
    slopes: Callable[[Floats], Floats] | None = None,
) -> tuple[Floats, float]:
    """The x with the least |residual|² + damping·|x|² that was found, and that cost.

    This is for variables that must move far, with no Jacobian at hand. It is taken by differences,
    at most `most_slopes` times, and learnt from the steps in between. The caution grows when a
    step fails, as in Marquardt's method. A row that is `one_sided` counts only while it is
    positive. `residual` gives None where x stands for nothing. A unit of x should move the residual
    by about one. `slopes` gives the Jacobian at x, if there is a quicker way to it.
    """
    x = np.clip(np.zeros(len(bounds)) if start is None else start, *bounds.T)
    if (here := residual(x)) is None:
        return x, np.inf
    floor = np.where(np.broadcast_to(one_sided, here.shape), 0, -np.inf)

    def cost(at: Floats, rows: Floats | None) -> float:
        return np.inf if rows is None else np.sum(np.maximum(rows, floor) ** 2) + damping * at @ at

    caution = 1e-2
    for _ in range(most_slopes):
        if np.linalg.norm(np.maximum(here, floor)) <= good_enough:
            break
        jacobian = slopes(x) if slopes else _slopes(residual, x, here, bounds)
        before, taken = cost(x, here), 0
        for _ in range(_STEPS_A_SLOPE):
            aim = _limited_aim(jacobian, here, floor, x, bounds, damping, caution)
            now, hoped = cost(x, here), cost(aim, here + jacobian @ (aim - x))
            if hoped > (1 + _STALLED) * now:
                caution *= 6  # the step broke on the bounds, and a shorter one follows them better
                continue
            if now - hoped < _STALLED * now:
                break
            there = residual(aim)
            gain = (now - cost(aim, there)) / (now - hoped)
            caution *= 6 if gain < 0.1 else 1 / 4 if gain > 0.6 else 1
            if there is not None and gain > 0:
                step = aim - x
                jacobian += np.outer(there - here - jacobian @ step, step) / (step @ step)
                x, here, taken = aim, there, taken + 1
            elif taken:
                caution /= 6  # the slopes are stale, and the step was not to blame
                break
        if before - cost(x, here) < 10 * _STALLED * before:
            break
    return x, cost(x, here)


def _slopes(
    residual: Callable[[Floats], Floats | None], x: Floats, here: Floats, bounds: Floats
) -> Floats:
    jacobian = np.zeros((len(here), len(x)))
    for column, way in enumerate(np.eye(len(x))):
        first = _NUDGE if x[column] + _NUDGE <= bounds[column, 1] else -_NUDGE
        for nudge in (first, -first):
            if (there := residual(x + nudge * way)) is not None:
                jacobian[:, column] = (there - here) / nudge
                break
    return jacobian


def _limited_aim(
    jacobian: Floats,
    here: Floats,
    floor: Floats,
    x: Floats,
    bounds: Floats,
    damping: float,
    caution: float,
) -> Floats:
    """The best x if the residual were linear, with the rows that are then above their floor."""
    centre = x * caution / (damping + caution)
    there, counted, aim = here + jacobian @ (centre - x), here > floor, centre
    for round_ in range(12):
        q, r = np.linalg.qr(jacobian[counted])
        room = bounds - centre[:, None]
        aim = centre + _bounded_step(r, q.T @ there[counted], room, damping + caution)
        above = here + jacobian @ (aim - x) > floor
        above |= counted & (round_ > 5)  # so that two sets of rows cannot take turns
        if np.array_equal(above, counted):
            break
        counted = above
    return aim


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
