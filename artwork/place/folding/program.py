"""A linear program that is built from forms, and solved by HiGHS."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, sparse

from synth.constants import Floats, Indices


class Program:
    """A linear program whose constraints are linear forms. A form has a coefficient for each main
    unknown, and last a constant."""

    def __init__(self, low: Floats, high: Floats, costs: Floats) -> None:
        self._main = len(low)
        self._low, self._high, self._costs = [low], [high], [costs]
        self._forms: list[Floats] = []
        self._equal: list[bool] = []
        self._entries: list[tuple[Indices, Indices, Floats]] = []

    def require(self, forms: ArrayLike, equal: bool = False) -> Indices:
        """Add forms that must be zero, or else at least zero. Returns their rows."""
        rows = np.reshape(np.asarray(forms, float), (-1, self._main + 1))
        self._forms.append(rows)
        self._equal += [equal] * len(rows)
        return np.arange(len(self._equal) - len(rows), len(self._equal))

    def add_to(
        self,
        rows: Indices,
        factor: ArrayLike,
        cost: float,
        most: ArrayLike = np.inf,
        shared: bool = False,
    ) -> Indices:
        """Add a new unknown from 0 to `most`, times `factor`, to each row or one to all of them."""
        count, first = 1 if shared else len(rows), sum(map(len, self._low))
        columns = first + np.arange(count)
        self._low.append(np.zeros(count))
        self._high.append(np.full(count, most, float))
        self._costs.append(np.full(count, cost))
        factors = np.full(len(rows), factor, float)
        self._entries.append((rows, np.broadcast_to(columns, rows.shape), factors))
        return columns

    def prefer_zero(self, forms: ArrayLike, cost: float) -> tuple[Indices, Indices]:
        """Add a cost for each form's distance from zero. Returns the columns of their shortfalls
        and of their excesses."""
        rows = self.require(forms, equal=True)
        return self.add_to(rows, 1, cost), self.add_to(rows, -1, cost)

    def solve(self) -> Floats | None:
        forms, costs = np.concatenate(self._forms), np.concatenate(self._costs)
        main = np.nonzero(np.abs(forms[:, :-1]) > 1e-12)
        entries = [(*main, forms[main]), *self._entries]
        rows, columns, values = map(np.concatenate, zip(*entries, strict=True))
        indices = rows.astype(np.int32), columns.astype(np.int32)
        matrix = sparse.csc_array((values, indices), shape=(len(forms), len(costs)))
        low = -forms[:, -1]
        found = optimize.milp(
            costs,
            constraints=(matrix, low, np.where(self._equal, low, np.inf)),
            bounds=(np.concatenate(self._low), np.concatenate(self._high)),
        )
        return np.asarray(found.x) if found.success else None
