"""Moving a placed plate's dimensions until it meets its goals, or responds as its prototype.

The same steps serve the fast models and the field solver: for the solver, the models are aligned
with each solve in turn.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from artwork.core.cache import cached, source_hash
from artwork.core.circuit import Circuit
from artwork.core.layout import Layout
from artwork.core.progress import progress
from artwork.optimise.arrange import try_place
from artwork.optimise.objective import SPARE, Objective
from artwork.optimise.subjects import Subject, subjects
from artwork.optimise.surrogate import Knobs, Surrogate
from artwork.optimise.variables import with_values
from artwork.simulate.offset import MOST_STRETCH
from artwork.simulate.outcomes import plate_outcomes
from synth.constants import Floats
from synth.errors import StripmaskError
from synth.network.response import Response
from synth.optimiser import descend
from synth.sweeps import merged

# Solves a layout at those of the frequencies that are in its band. None if its metal fails a check.
FieldSolver = Callable[[Layout, Layout, Floats], Response | None]

_MOST_SOLVES, _MOST_IDLE = 8, 3  # the second counts those in a row that bring little
# The longest step between two solves. It falls towards the second as less is left to gain.
_FIRST_REACH, _LEAST_REACH = 0.3, 0.05
_DAMPING = 0.02**2  # a radian of length costs as much as this |ΔS|
_CLOSE_ENOUGH = 0.004
_FAR_OFF, _SHARES = 0.5, (0.12, 0.45)  # the cost from which, and the steps by which, it is followed
_WORTH_A_SOLVE = 0.9  # the next metal must promise a cost under this share of the best so far
_SAMPLES, _RESTARTS = 150, 6


def tuned_on_models(nominal: Circuit, layout: Layout) -> Layout:
    """Drawn to its [goals] and its specifications' prototypes. Other plates stay as they are."""
    for subject in subjects(nominal):
        if subject.to_goals:
            layout = layout if _blocks_suffice(subject, layout) else _to_goals(subject, layout)
        elif subject.promise and subject.promise.spec.aim(nominal.frequency):
            layout = _tuned(subject, layout)
    return layout


def tuned_on_solver(nominal: Circuit, layout: Layout, solver: FieldSolver) -> Layout:
    for subject in subjects(nominal):
        layout = _tuned(subject, layout, solver)
    return layout


def _blocks_suffice(subject: Subject, layout: Layout) -> bool:
    """Whether a plate on which only tuned blocks could move meets its goals as they are."""
    if subject.promise or any(variable.asked for variable in subject.variables(layout)):
        return False
    return all(
        each.margin >= SPARE * each.goal.step for each in plate_outcomes(layout) if each.goal.asked
    )


def _to_goals(subject: Subject, layout: Layout) -> Layout:
    """Values may move so far that the plate needs other folds. So they are first found with no
    plate in the way, and are finished on the plate, if they fit it."""
    nominal = subject.nominal
    if not (nominal.size or nominal.compact) or not (
        free := try_place(replace(nominal.without_plate(), compact=False))
    ):
        return _tuned(subject, layout)
    chosen = _tuned(subject, free).circuit
    placed = None
    with suppress(StripmaskError):
        placed = try_place(
            replace(nominal, parts=chosen.parts, wiring=chosen.wiring, corrected=False)
        )
    if placed:
        layout = replace(placed, circuit=replace(placed.circuit, corrected=nominal.corrected))
    return _tuned(subject, layout)


def _tuned(subject: Subject, layout: Layout, solver: FieldSolver | None = None) -> Layout:
    if layout.redraw is None or not (variables := subject.variables(layout)):
        return layout
    knobs = Knobs(subject, layout, variables)
    objective = Objective(subject, knobs.own)
    models = Surrogate.plain(knobs, objective.frequencies)
    if (start := models(np.zeros(len(variables)), sound=False)) is None:
        return layout

    def search() -> dict[str, Floats]:
        knobs.tie(objective.frequencies)
        found = _on_solver(models, objective, solver) if solver else _on_models(models, objective)
        return {"moves": knobs.each(found)}

    question = [variables, bool(solver), layout.size, [part.terminals for part in layout.parts]]
    figures = np.concatenate([*objective.rows(start), start.s.view(float).ravel()]).round(9)
    circuit = layout.circuit
    setting = [circuit.substrate, circuit.process, circuit.keep_outs, circuit.size]
    shapes = b"".join(extra.shape.wkb for extra in circuit.extra)
    key = repr([question, setting]).encode() + figures.tobytes() + shapes + source_hash()
    moves = cached(key, ["moves"], search)["moves"]
    return layout.redraw(with_values(circuit, variables, moves))


def _on_models(models: Surrogate, objective: Objective) -> Floats:
    """From the values that were given; and if the goals are not met from there, from others."""
    knobs, bounds = models.knobs, models.knobs.bounds
    best = _settled(models, objective, np.zeros(len(bounds)))
    asked = np.array([variable.asked for variable in knobs.leaders])
    if not asked.any() or _is_met(models, objective, best):
        return best
    progress(f"{knobs.subject.name}: searching for values that meet its goals")
    random = np.random.default_rng(0).uniform(bounds[:, 0], bounds[:, 1], (_SAMPLES, len(bounds)))
    starts = sorted(np.where(asked, random, best), key=lambda x: _cost(models, objective, x))
    for start in starts[:_RESTARTS]:
        found = _settled(models, objective, start)
        if _is_met(models, objective, found):
            return found
        best = min(best, found, key=lambda x: _cost(models, objective, x))
    return best


def _is_met(surrogate: Surrogate, objective: Objective, x: Floats) -> bool:
    return bool((found := surrogate(x)) and objective.met(found))


def _cost(surrogate: Surrogate, objective: Objective, x: Floats) -> float:
    return objective.cost(found) if (found := surrogate(x)) else np.inf


def _settled(
    surrogate: Surrogate, objective: Objective, start: Floats, reach: float = np.inf
) -> Floats:
    """The best x within `reach` of `start` that can be drawn and bought."""
    knobs = surrogate.knobs
    bounds = np.clip(start[:, None] + [-reach, reach], *knobs.bounds.T[:, :, None])
    x = _descended(surrogate, objective, start, bounds)
    if (stock := np.array([variable.stock for variable in knobs.leaders])).any():
        bounds[stock] = knobs.rounded(x)[stock, None]
        x = _descended(surrogate, objective, x, bounds)
    if not _is_met(surrogate, objective, x):  # there may be room for the goals, with none to spare
        closer = _descended(surrogate, objective, x, bounds, SPARE / 8)
        x = closer if _is_met(surrogate, objective, closer) else x
    return next((each for each in (knobs.rounded(x), x) if knobs.layout(each)), start)


def _descended(
    surrogate: Surrogate, objective: Objective, start: Floats, bounds: Floats, spare: float = SPARE
) -> Floats:
    def residual(x: Floats) -> Floats | None:
        found = surrogate(x)
        return None if found is None else np.concatenate(objective.rows(found, spare))

    if (first := surrogate(start, sound=False)) is None:
        return start
    exact, limits = objective.rows(first, spare)
    one_sided = np.arange(len(exact) + len(limits)) >= len(exact)
    damping = _DAMPING / (400 if objective.asked else 1)
    return descend(
        residual, bounds, start=start, one_sided=one_sided, damping=damping, good_enough=1e-3
    )[0]


def _followed(surrogate: Surrogate, objective: Objective) -> Floats:
    """The fast models' best x, followed as they are changed into the surrogate by degrees.

    A filter that the solver finds far off its band has false minima on the direct way back.
    """
    bounds = surrogate.knobs.bounds
    x, before = np.zeros(len(bounds)), 1.0
    for share in _SHARES:
        x, before = (
            _descended(surrogate.partly(share), objective, x * share / before, bounds),
            share,
        )
    return _settled(surrogate, objective, np.clip(x / before, *bounds.T), _FIRST_REACH)


def _by_residual(models: Surrogate, objective: Objective, solved: Response) -> Floats:
    """The x at which the fast models, with the error of their residual at zero, meet the aim.

    A faint resonance, such as a loosely coupled ring's, is lost when whole S-matrices are aligned.
    """
    start = np.zeros(len(models.knobs.bounds))
    if (fast := models(start, sound=False)) is None:
        return start
    error = objective.rows(solved)[0] - objective.rows(fast)[0]

    def residual(x: Floats) -> Floats | None:
        return objective.rows(found)[0] + error if (found := models(x)) else None

    x = models.knobs.rounded(descend(residual, models.knobs.bounds, damping=_DAMPING)[0])
    return x if models.knobs.layout(x) else start


def _on_solver(surrogate: Surrogate, objective: Objective, solver: FieldSolver) -> Floats:
    """Each step starts from the best metal so far, and is shortened when one has disappointed."""
    knobs, rows = surrogate.knobs, objective.frequencies
    # A bought part's data has an end, and does not shift with the lines.
    only_metal = not knobs.own.circuit.data
    around = np.linspace(rows[0] * (1 - MOST_STRETCH), rows[-1] * (1 + MOST_STRETCH), 121)
    x = best = np.zeros(len(knobs.bounds))
    idle = 0
    lowest, reach, solves = (True, np.inf), _FIRST_REACH, list[tuple[Floats, Response]]()
    for number in range(1, _MOST_SOLVES + 1):
        progress(f"{knobs.subject.name}: field solve {number} of at most {_MOST_SOLVES}")
        layout = knobs.layout(x, sound=False)
        assert layout
        own, rank, found = knobs.subject.within(layout), (True, np.inf), None
        if solved := solver(layout, own, merged(rows, around) if only_metal else rows):
            solves.append((x, solved := knobs.referred(solved, own)))
            if number == 1 and only_metal:
                surrogate = surrogate.stretched(x, solved)
            if found := surrogate.through(solves[-1:])(x, sound=False):
                rank = (not objective.met(found), objective.cost(found))
        idle = 0 if rank < (lowest[0], _WORTH_A_SOLVE * lowest[1]) else idle + 1
        if rank < lowest:
            best, lowest, solves = x, rank, [solves[-1], *solves[:-1]]
            # Goals are met with something in hand, since another solver will differ a little.
            if (
                found
                and objective.met(found, SPARE / 2)
                and (objective.asked or lowest[1] < _CLOSE_ENOUGH)
            ):
                break
            reach = min(reach, _LEAST_REACH + 3 * lowest[1] + lowest[0])
            surrogate = surrogate.aligned(*solves[0])
        elif number == 1:
            break
        else:
            reach = np.abs(x - best).max() / 2
        if idle == _MOST_IDLE:
            break
        surrogate = surrogate.through(solves)
        x = _settled(surrogate, objective, best, reach)
        if number == 1 and lowest[1] > _FAR_OFF:
            x = min(x, _followed(surrogate, objective), key=partial(_cost, surrogate, objective))
        hoped = _cost(surrogate, objective, x)
        gains = hoped < min(_WORTH_A_SOLVE * lowest[1], lowest[1] - _CLOSE_ENOUGH / 2)
        if not gains and found and number == len(x) == 1 and not objective.asked:
            x = _by_residual(Surrogate.plain(knobs, rows), objective, found)
            gains = bool(np.abs(x).max() > _CLOSE_ENOUGH)
        if not (gains or (lowest[0] and _is_met(surrogate, objective, x))):
            break
    return best
