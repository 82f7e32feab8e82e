"""Choosing the folds by local search: one change at a time, for as long as the fit improves."""

import math
from collections.abc import Iterator
from dataclasses import replace

from artwork.core.circuit import Circuit
from artwork.core.geometry import Point
from artwork.place.closure import closed
from artwork.place.folding.fitting import Fit, Fitter, Rules
from artwork.place.folding.folds import Fold, Folds, alternatives, foldable_legs, with_bends
from artwork.place.folding.start import starting_plan
from artwork.place.folding.symmetry import evened, twins, with_images
from artwork.place.plan import NoRoomError, Plan
from artwork.place.spacing import (
    AMPLE_FEED,
    ROOMY_FEED,
    SHORTEST_FEED,
    border,
    edge_margin,
    spacings,
)
from synth.records import record

MOST_LEGS = 300  # of a circuit, before it is folded

# Effort is counted in legs fitted, and not in time, so that every machine finds the same plan.
_EFFORT, _COMPACT_EFFORT, _LEAST_EFFORT = 4000, 6000, 900
_BEND_COST = 0.05  # mm of strip that a further bend must find room for
_SHRINKING = (0.75, 0.88, 0.95)


@record
class _Candidate:
    folds: Folds
    fitter: Fitter
    fit: Fit

    @property
    def score(self) -> float:
        return self.fit.cost + _BEND_COST * sum(fold.bends for fold in self.folds.values())


class Folder:
    """Plans one circuit. Each plan starts from the folds of the last, as its lengths settle."""

    def __init__(self, nominal: Circuit, squeeze: bool) -> None:
        if sum(len(wiring.path.legs) for wiring in nominal.wiring) > MOST_LEGS:
            raise NoRoomError
        self._circuit, self._effort = nominal, _COMPACT_EFFORT if nominal.compact else _EFFORT
        self._rules = list(_rules(nominal, squeeze))
        self._folds: Folds = {}
        self._start, self._shrunk = Plan(), False

    def plan(self, circuit: Circuit) -> Plan:
        while self._rules:
            self._circuit = evened(circuit, self._rules[0].twins)
            self._effort = max(self._effort, _LEAST_EFFORT)
            if self._may_fit():
                self._start = starting_plan(self._circuit, self._rules[0])
                found = self._descend(self._folds, circuit.size)
                if found.fit.fits:
                    return self._finished(found)
                self._folds = found.folds
            if self._rules.pop(0).twins != (self._rules and self._rules[0].twins):
                self._folds = {}
        raise NoRoomError

    def _finished(self, found: _Candidate) -> Plan:
        size = self._circuit.size
        if size is None:
            found = replace(found, fit=found.fitter.tightened(found.fit))
        if self._circuit.compact and not self._shrunk:
            found, self._shrunk = self._shrink(found), True
        elif found.folds != self._folds:
            found = self._simplified(found, size)
        self._folds = found.folds
        return found.fitter.spread(found.fit, size or found.fit.size)

    def _may_fit(self) -> bool:
        """Whether the plate has the area that the strips and their gaps take."""
        if (size := self._circuit.size) is None:
            return True
        strips = (part.strip for part in self._circuit.parts if part.strip)
        return sum(s.length * (s.width + self._rules[0].spacing) for s in strips) < math.prod(size)

    def _evaluate(self, folds: Folds, size: Point | None) -> _Candidate:
        self._effort -= 10 + len(self._circuit.parts) + sum(f.bends for f in folds.values())
        fitter = Fitter(self._circuit, self._start, folds, self._rules[0])
        return _Candidate(folds, fitter, fitter.fit(size))

    def _descend(self, folds: Folds, size: Point | None) -> _Candidate:
        """Improve the folds until none helps, each time by the best change to the part that adds
        most to the cost."""
        best, tried = self._evaluate(folds, size), [folds]
        while not best.fit.fits:
            blamed = [i for i, cost in best.fit.blame.most_common() if i >= 0 and cost > 1e-6]
            for index in blamed or range(len(self._circuit.parts)):
                changes = [each for each in self._changes(best.folds, index) if each not in tried]
                tried += changes
                found = [self._evaluate(each, size) for each in changes if self._effort > 0]
                better = min(found, key=lambda each: (not each.fit.fits, each.score), default=best)
                if better.fit.fits or better.score < best.score - 0.01 * min(best.fit.cost, 100):
                    best = better
                    break
            else:
                break
        return best

    def _changes(self, folds: Folds, index: int) -> Iterator[Folds]:
        for key in foldable_legs(self._circuit, index):
            for fold in alternatives(self._circuit, key, folds.get(key, Fold())):
                if (changed := with_images(folds, key, fold, self._rules[0].twins)) is not None:
                    yield changed

    def _simplified(self, best: _Candidate, size: Point | None) -> _Candidate:
        """Take out the lobes that later ones have made needless."""
        tried = []
        for key in list(best.folds) if size else ():
            fold = best.folds.get(key, Fold())
            simpler = with_bends(fold, max(fold.bends - 4, 0))
            folds = with_images(best.folds, key, simpler, self._rules[0].twins)
            if folds is not None and folds != best.folds and folds not in tried:
                tried.append(folds)
                best = found if (found := self._evaluate(folds, size)).fit.fits else best
        return best

    def _shrink(self, best: _Candidate) -> _Candidate:
        """Fold for ever smaller plates, in ever smaller steps."""
        for step in _SHRINKING:
            shapes = [(step, step), (step, 1), (1, step)]
            while shapes and self._effort > 0:
                width, height = best.fit.size
                found = self._descend(best.folds, (width * shapes[0][0], height * shapes[0][1]))
                if not found.fit.fits:
                    # Its folds may still give a smaller plate of another shape.
                    found = replace(found, fit=found.fitter.fit(None))
                    shapes.pop(0)
                if found.fit.fits:
                    found = replace(found, fit=found.fitter.tightened(found.fit))
                    smaller = math.prod(found.fit.size) < 0.995 * width * height
                    best = found if smaller else best
        return best


def _rules(circuit: Circuit, squeeze: bool) -> Iterator[Rules]:
    """The rules to try in turn: ever closer spacing, and last without the plate's symmetry."""
    nodes, courses = closed(circuit, Plan(), insist=False)
    positioned = circuit.keep_outs or circuit.extra or any(p.x or p.y for p in circuit.ports)
    choices = [twins(circuit, nodes, courses, whole=True, feeds=not positioned)]
    if positioned or len(circuit.ports) < 3:
        choices.append(twins(circuit, nodes, courses, whole=False, feeds=False))
    for number, pairs in enumerate(choices):
        for spacing in spacings(circuit)[: None if squeeze else 1]:
            margin, feed = edge_margin(circuit, spacing), ROOMY_FEED
            if circuit.size:
                feed = max(SHORTEST_FEED, min(ROOMY_FEED, spacing))
            elif not circuit.compact:
                margin, feed = border(circuit), AMPLE_FEED
            if pairs not in choices[:number]:
                yield Rules(spacing, margin, feed, pairs)
