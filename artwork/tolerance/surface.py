"""A response surface, which gives many trials from few solves. It is a polynomial fitted to some
trials and checked on others.

Most errors act alike: they shift the response in frequency. So the polynomial is in the mixtures of
errors that move the response most (Constantine's active subspace). It is of a high degree in the
first of those, and of a low one in the rest.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from synth.constants import Complexes, Floats
from synth.records import record

WORST_ERROR = 0.002  # in any S-parameter

_LEAST_TERMS = (2e-3, 3e-4, 3e-5, 3e-6)  # each fit in turn takes in the terms above these
_HIGHEST_DEGREE = 10
_SWINGS = (1e-3, 0.7)  # as they are counted, so that each has its own term and the terms end
_CHECKED = 8  # trials that are kept out of the fit, to check it
_ROUGHEST = 0.05  # the largest error that is put down to the steps of a solver's mesh
_STALLED = 0.8  # of the last fit's error
_POINTS_PER_TERM = 1.4
_MOST_TERMS = 2000


@record
class Estimate:
    """The results of all the trials, with the number of solves that they took."""

    at: Callable[[slice], Complexes]  # those of some trials; all at once may not fit into memory
    solves: int
    error: float  # the largest that the check found; 0 if every trial was solved

    @property
    def values(self) -> Complexes:
        return self.at(slice(None))


def estimate(solve: Callable[[Floats], Complexes], trials: Floats, exact: bool = False) -> Estimate:
    """The result of `solve` for every trial, from a polynomial where one is accurate enough.

    `trials` holds a row of variables within ±1 for each trial. Terms are added until the polynomial
    agrees with the trials that it is least sure of. If none does, all are solved. The error
    of a value over 1, such as a gain, counts as a share of it.
    """
    solved = cache(lambda index: solve(trials[index]))
    if not exact and (found := _fitted(solve, solved, trials)):
        return found
    return Estimate(np.array(list(map(solved, range(len(trials))))).__getitem__, len(trials), 0.0)


def _fitted(
    solve: Callable[[Floats], Complexes], solved: Callable[[int], Complexes], trials: Floats
) -> Estimate | None:
    size = np.fmax(np.abs(solve(np.zeros(trials.shape[1]))), 1)
    mixtures, swings = _mixtures(lambda row: solve(row) / size, trials)
    before, bases, taken = math.inf, list[Floats](), list[int]()
    for least in _LEAST_TERMS:
        products = _products(swings, least)
        if (count := round(_POINTS_PER_TERM * len(products)) + 2 + _CHECKED) > len(trials) / 2:
            break
        if count == len(taken):
            continue
        bases.append(np.column_stack([mixtures[:, factors].prod(axis=1) for factors in products]))
        taken = _with_least_known(bases[-1], taken, count)
        fitted, checked = taken[:-_CHECKED], taken[-_CHECKED:]
        known, wanted = (np.array(list(map(solved, rows))) for rows in (fitted, checked))
        fits = [_fit(terms, fitted, known) for terms in bases]
        errors = [float(np.nanmax(np.abs(fit(checked) - wanted) / size)) for fit in fits]
        error = min(errors)
        # A field solver's mesh changes in steps. No polynomial follows those, and none should.
        if error <= WORST_ERROR or _STALLED * before < error < _ROUGHEST:
            return Estimate(fits[errors.index(error)], count, error)
        before = error
    return None


def _mixtures(solve: Callable[[Floats], Complexes], trials: Floats) -> tuple[Floats, Floats]:
    """Each trial's amount of each mixture, within ±1; and how far each mixture moves the result."""
    if not (count := trials.shape[1]):
        return trials, np.zeros(0)
    slopes = np.nan_to_num([np.ravel(solve(way) - solve(-way)) / 2 for way in np.eye(count)])
    ways = np.linalg.eigh((slopes @ slopes.conj().T).real)[1][:, ::-1]
    reach = np.abs(amounts := trials @ ways).max(axis=0)
    return amounts / reach, np.clip(reach * np.abs(ways.T @ slopes).max(axis=1), *_SWINGS)


def _with_least_known(terms: Floats, taken: list[int], count: int) -> list[int]:
    """`count` trials. Each new one is that of which a fit to those before it is least sure."""
    rows, taken = np.linalg.qr(terms)[0], list(taken)
    covariance = np.linalg.inv(rows[taken].T @ rows[taken] + 1e-6 * np.eye(rows.shape[1]))
    variance = np.sum(rows @ covariance * rows, axis=1)
    while len(taken) < count:
        variance[taken] = -np.inf
        taken.append(index := int(variance.argmax()))
        gain = covariance @ rows[index]
        gain /= np.sqrt(1 + rows[index] @ gain)
        covariance -= np.outer(gain, gain)
        variance -= (rows @ gain) ** 2
    return taken


def _fit(terms: Floats, fitted: list[int], known: Complexes) -> Callable[[Any], Complexes]:
    """The polynomial through the `known` values of the `fitted` trials, for any of the trials."""
    weights = np.linalg.pinv(terms[fitted]) @ known.reshape(len(fitted), -1)
    return lambda rows: np.reshape(terms[rows] @ weights, (-1, *known.shape[1:]))


def _products(swings: Floats, least: float) -> list[list[int]]:
    """The variables in each term. A term is about as large as the product of their swings."""
    found: list[list[int]] = [[]]
    for factors in found:
        if len(factors) < _HIGHEST_DEGREE and len(found) < _MOST_TERMS:
            further = ([*factors, n] for n in range(factors[-1] if factors else 0, len(swings)))
            found += [each for each in further if not factors or swings[each].prod() > least]
    return found
