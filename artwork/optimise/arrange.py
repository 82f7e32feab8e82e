"""The one loop: plan, place, predict, adjust, plan again."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from artwork.core.circuit import Circuit
from artwork.core.layout import Layout
from artwork.optimise.advice import size_advice
from artwork.optimise.compensation import Compensator
from artwork.place.exits import with_clear_exits
from artwork.place.placer import place
from artwork.place.plan import NoRoomError, Plan, bends
from artwork.place.row.planner import plan_row, with_plate
from artwork.place.soundness import obstructed, require_corners, require_lengths
from artwork.place.spacing import spacings
from synth.errors import UnmakeableError

_ROUNDS = 6


def arrange(nominal: Circuit) -> Layout:
    """Place and compensate a circuit, or refuse it with a size that would do."""
    if (layout := try_place(nominal)) is None:
        raise UnmakeableError(f"plates.{nominal.name}: {size_advice(nominal, try_place)}")
    require_corners(layout)
    return layout


def try_place(nominal: Circuit, squeeze: bool = True) -> Layout | None:
    """None if its plate is too small. `squeeze` allows less than the comfortable spacing."""
    if nominal.row and not nominal.compact:
        with suppress(NoRoomError):
            return _placed(*_settle(nominal, partial(plan_row, squeeze=squeeze)), in_row=True)
        return None
    nominal = with_clear_exits(nominal)
    try:
        layout = _unfolded(nominal)
    except UnmakeableError:
        if folded := _folded(nominal, squeeze):
            return folded
        if nominal.size and _only_lacks_room(nominal):
            return None
        raise
    if nominal.compact or obstructed(layout):
        return _folded(nominal, squeeze) or layout  # whose faults the checks then name
    return layout


def _placed(circuit: Circuit, plan: Plan, in_row: bool = False) -> Layout:
    """A layout that can be drawn again on this plan."""

    def redraw(other: Circuit) -> Layout:
        return _placed(replace(other, size=circuit.size), plan, in_row)

    layout = place(*with_plate(circuit, plan)) if in_row else place(circuit, plan)
    return replace(layout, redraw=redraw)


def _unfolded(nominal: Circuit) -> Layout:
    layout = _placed(Compensator(nominal).adjusted(Plan()), Plan())
    require_lengths(layout)
    require_corners(layout)
    return layout


def _folded(nominal: Circuit, squeeze: bool) -> Layout | None:
    from artwork.place.folding.search import Folder

    with suppress(NoRoomError, UnmakeableError):
        layout = _placed(*_settle(nominal, Folder(nominal, squeeze).plan))
        require_lengths(layout)
        require_corners(layout)
        return layout
    return None


def _only_lacks_room(nominal: Circuit) -> bool:
    """Whether the circuit can be placed at all, with its ports free and nothing in its way."""
    return try_place(nominal.without_plate()) is not None


def _settle(nominal: Circuit, propose: Callable[[Circuit], Plan]) -> tuple[Circuit, Plan]:
    """Folds change the lengths that are needed, and lengths change the folds."""
    compensator, leeway = Compensator(nominal), min(spacings(nominal)) / 20
    planned_for = _with_short_runs(nominal) if nominal.strapped and nominal.row else nominal
    plan = propose(planned_for)
    for round_ in range(_ROUNDS):
        circuit = compensator.adjusted(plan)
        growth = [a - b for a, b in zip(_lengths(circuit), _lengths(planned_for), strict=True)]
        if max(growth) < leeway and (round_ or min(growth) > -leeway):
            break
        # After the first round lengths only grow, so that two plans cannot take turns.
        longer = list(map(max, _lengths(circuit), _lengths(planned_for)))
        planned_for = circuit.with_lengths(longer) if round_ else circuit
        previous, plan = plan, propose(planned_for)
        moved = nominal.strapped and (plan.origin, plan.span) != (previous.origin, previous.span)
        if not (bends(plan.courses) or moved) and _headings(plan) == _headings(previous):
            break
    return circuit, plan


def _with_short_runs(nominal: Circuit) -> Circuit:
    """With the lengths that it would need if each ground land lay at an edge. A stub that is
    planned any longer gives way to its land, which then has further to run."""
    free = Compensator(nominal.without_plate()).adjusted(Plan(origin=(0.0, 0.0)))
    return nominal.with_lengths(_lengths(free))


def _lengths(circuit: Circuit) -> list[float]:
    return [part.strip.length if part.strip else 0.0 for part in circuit.parts]


def _headings(plan: Plan) -> dict[int, object]:
    return {i: [leg.heading for leg in course.path.legs] for i, course in plan.courses.items()}
