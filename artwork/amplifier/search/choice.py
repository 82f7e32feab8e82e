"""From the candidates that the search finds to the one amplifier that is drawn."""

from dataclasses import replace

import numpy as np

from artwork.amplifier.chains import Solver
from artwork.amplifier.search.advice import within_reach
from artwork.amplifier.search.drawing import Drawn, Result, trimmed
from artwork.amplifier.search.explore import Explorer
from artwork.amplifier.search.fitting import Fit, Fitter
from artwork.amplifier.search.instability import why_unstable
from artwork.amplifier.search.row import Row
from artwork.core.progress import progress
from artwork.optimise.arrange import arrange
from synth.errors import UnmakeableError

# If a candidate cannot be placed: shorter lines for a small plate, or more room between its parts.
_TRIES = ((1, 1), (3, 1), (1, 2.2), (9, 1), (1, 4))
_AMPLE, _BARE = 0.6, 0.12  # steps of each goal to have in hand, if they are easy or hard to meet
_LAVISH = 0.4  # of the usual weight of lengths, once the goals are hard to meet
_GIVING_WAY = 4.0  # multiplies the step of a goal that is out of reach
_STABILITY_FIRST = 4.0  # multiplies the weight of stability, if it is hard to have
_FEW_ROWS = 5


def chosen(fitter: Fitter) -> tuple[Fitter, Result]:
    """The best stable amplifier by the fast models, and the fitter that it was made with.

    If it misses a goal, the search goes on with less in hand and with longer lines. A goal that is
    out of reach even by itself then gives way, so that it does not drag the others down.
    """
    fits = Explorer(fitter).best()
    if not _nearly_stable(fitter, fits[0]):
        fitter = replace(fitter, caution=_STABILITY_FIRST)
        if not _nearly_stable(fitter, (fits := Explorer(fitter, seed=2).best(fits))[0]):
            raise UnmakeableError(why_unstable(fitter.catalogue))
    found = _placed(fitter, fits)
    if not (found and found[1].good):
        other = _second_try(fitter, fits[0])
        again = _placed(other, Explorer(other, seed=1).best(fits))
        if found:  # both are ranked by the goals that are still within reach
            found = other, Result.of(other.objective, found[1].drawn, found[1].fit)
        found = min(filter(None, (again, found)), key=lambda each: each[1].rank, default=None)
    if found is None:
        for plate in Drawn(Row(fitter.catalogue, fitter.in_stock(fits[0]).candidate)).plates:
            arrange(plate.circuit)  # says what size would do
    if found is None or found[1].unstable:
        raise UnmakeableError(why_unstable(fitter.catalogue))
    return found


def on_solver(fitter: Fitter, fit: Fit, solver: Solver) -> Result:
    """The same parts, with their lengths trimmed until the solved metal does its best."""
    result = trimmed(fitter, fit, solver)
    assert result  # its first round is the metal that was placed before
    return result


def _nearly_stable(fitter: Fitter, fit: Fit) -> bool:
    """Whether trimming could mend what instability is left."""
    response = fitter.response(Row(fitter.catalogue, fit.candidate))
    return len(fitter.objective.unstable_rows(response)) <= _FEW_ROWS


def _second_try(fitter: Fitter, fit: Fit) -> Fitter:
    goals, wishes = list(fitter.objective.goals), list(fitter.objective.wishes)
    for number in np.flatnonzero(fitter.margins(fit) < 0).tolist()[::-1]:
        if (goal := within_reach(fitter, fit, number)) is not goals[number]:
            wishes.append(replace(goal, step=_GIVING_WAY * goal.step))
            del goals[number]
    if len(goals) < len(fitter.objective.goals):
        return fitter.asking(goals=tuple(goals), wishes=tuple(wishes))
    wishes = [replace(wish, step=wish.step / _LAVISH) for wish in wishes]
    return replace(fitter.asking(spare=_BARE, wishes=tuple(wishes)), thrift=_LAVISH)


def _placed(fitter: Fitter, fits: list[Fit]) -> tuple[Fitter, Result] | None:
    """The first of these candidates that does well on its plate, or else the best of them."""
    explorer, found = Explorer(fitter), list[tuple[Fitter, Result]]()
    for fit in fits:
        progress("amplifier: placing the best networks")
        own, fit = _with_most_in_hand(fitter, explorer.simplified(fit))
        for thrift, room in _TRIES if fitter.catalogue.spec.table.size else _TRIES[::2]:
            careful = replace(own, thrift=thrift * own.thrift, caution=2 * own.caution)
            roomy = replace(fit, candidate=replace(fit.candidate, room=room))
            if result := trimmed(careful, careful.in_stock(roomy)):
                found.append((careful, result))
                if not result.drawn.flaws:
                    break
        best = min((result for _, result in found), key=lambda each: each.rank, default=None)
        if best and (best.good or not (any(best.rank[:2]) or explorer.meets(fits[0]))):
            break
    return min(found, key=lambda each: each[1].rank, default=None)


def _with_most_in_hand(fitter: Fitter, fit: Fit) -> tuple[Fitter, Fit]:
    """Real parts differ from their models, so a wider margin is taken where it is to be had."""
    if not (fitter.catalogue.spec.goals and 0 < fitter.margins(fit).min(initial=np.inf) < _AMPLE):
        return fitter, fit
    ample = fitter.asking(spare=_AMPLE)
    options = ((fitter, fit), (ample, ample.refitted(fit)))
    return max(options, key=lambda option: fitter.margins(option[1]).min())
