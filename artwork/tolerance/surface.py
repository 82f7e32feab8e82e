"""Many trials from few solves: a polynomial through some of them, checked on others."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import combinations_with_replacement

import numpy as np

from synth.constants import Complexes, Floats

WORST_ERROR = 0.002  # in any S-parameter

_DEGREES = (2, 3, 4, 5)
_CHECKED = 8
_ROUGHEST = 0.05
_POINTS_A_TERM = 1.6


@dataclass(frozen=True)
class Estimate:
    values: Complexes  # for each trial
    solves: int
    error: float  # the largest that the check found; 0 if every trial was solved


def estimate(solve: Callable[[Floats], Complexes], trials: Floats, exact: bool = False) -> Estimate:
    """`trials` holds a row of variables for each, within ±1. The degree rises until the
    polynomial meets outlying trials that it was not fitted to; if none does, all are solved."""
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
        fitted = order[: round(_POINTS_A_TERM * bases[-1].shape[1]) + 2]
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
    weights = np.linalg.lstsq(terms[fitted], known.reshape(len(fitted), -1))[0]
    return np.reshape(terms @ weights, (-1, *known.shape[1:]))


def _terms(variables: Floats, degree: int) -> Floats:
    columns = np.column_stack([np.ones(len(variables)), variables])
    products = combinations_with_replacement(range(columns.shape[1]), degree)
    return np.column_stack([columns[:, list(factors)].prod(axis=1) for factors in products])
