"""A response surface, which gives many trials from few solves. It is a polynomial fitted to some
trials and checked on others."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import combinations_with_replacement

import numpy as np

from synth.constants import Complexes, Floats

WORST_ERROR = 0.002  # in any S-parameter

_DEGREES = (2, 3, 4, 5)
_CHECKED = 8  # trials that are kept out of the fit, to check it
_ROUGHEST = 0.05  # the largest error that is put down to the steps of a solver's mesh
_POINTS_PER_TERM = 1.6


@dataclass(frozen=True)
class Estimate:
    """The S-parameters of all the trials, with the number of solves that they took."""

    values: Complexes  # for each trial
    solves: int
    error: float  # the largest that the check found; 0 if every trial was solved


def estimate(solve: Callable[[Floats], Complexes], trials: Floats, exact: bool = False) -> Estimate:
    """The result of `solve` for every trial, from a polynomial where one is accurate enough.

    `trials` holds a row of variables within ±1 for each trial. The degree rises until the
    polynomial agrees with outlying trials that it was not fitted to. If none does, all are solved.
    """
    solved = cache(lambda index: solve(trials[index]))
    outermost = np.argsort(-np.linalg.norm(trials, axis=1), kind="stable")
    checked = outermost[: 2 * _CHECKED : 2].tolist()
    # Outlying and ordinary trials in turn, so that the fit holds in the middle and at the rim.
    mixed = np.column_stack([outermost, np.arange(len(trials))]).ravel().tolist()
    order = [index for index in dict.fromkeys(mixed) if index not in checked]
    varying = trials[:, np.ptp(trials, axis=0) > 0]
    before, bases = math.inf, []
    for degree in () if exact else _DEGREES:
        bases.append(_terms(varying, degree))
        fitted = order[: round(_POINTS_PER_TERM * bases[-1].shape[1]) + 2]
        if len(fitted) > len(order) / 2:
            break
        known, wanted = (np.array(list(map(solved, rows))) for rows in (fitted, checked))
        fits = [_fit(terms, fitted, known) for terms in bases]
        errors = [float(np.abs(values[checked] - wanted).max()) for values in fits]
        error = min(errors)
        # A field solver's mesh changes in steps. No degree follows those, and none should.
        if error <= WORST_ERROR or before / 3 < error < _ROUGHEST:
            return Estimate(fits[errors.index(error)], len(fitted) + len(checked), error)
        before = error
    return Estimate(np.array([solved(index) for index in range(len(trials))]), len(trials), 0.0)


def _fit(terms: Floats, fitted: list[int], known: Complexes) -> Complexes:
    """The polynomial through the `known` values of the `fitted` trials, evaluated at every
    trial."""
    weights = np.linalg.lstsq(terms[fitted], known.reshape(len(fitted), -1))[0]
    return np.reshape(terms @ weights, (-1, *known.shape[1:]))


def _terms(variables: Floats, degree: int) -> Floats:
    """Every product of the variables up to `degree`: [trial, term]."""
    columns = np.column_stack([np.ones(len(variables)), variables])
    products = combinations_with_replacement(range(columns.shape[1]), degree)
    return np.column_stack([columns[:, list(factors)].prod(axis=1) for factors in products])
