"""Moving the lengths, widths and values of one candidate until it does its best."""

from dataclasses import replace
from typing import Any

import numpy as np

from artwork.amplifier.search.alignment import Aligned
from artwork.amplifier.search.catalogue import Catalogue
from artwork.amplifier.search.objective import Objective
from artwork.amplifier.search.quick import NUDGE, QuickModel
from artwork.amplifier.search.row import Row
from artwork.amplifier.search.topology import Candidate, Kind
from synth.amplifier.cascade import Cascade
from synth.constants import Floats, Indices
from synth.optimiser import descend
from synth.records import record

EVERYTHING, LENGTHS = ("length", "width", "value"), ("length",)
# What a radian of each strip, a unit of width from 50 Ω, and a part weigh, in steps of a goal.
_LENGTH_WEIGHTS = {Kind.LINE: 0.07, Kind.STUB: 0.04, Kind.BIAS: 0.04, Kind.DAMPER: 0.08}
_WIDTH_WEIGHT, _PART_WEIGHT = 0.05, 0.06
_EXCESS_WEIGHT = 0.02  # of a millimetre of row that has to be folded, or needs a larger blank
_USUAL_PLATE = 48.0  # mm, which a two-inch blank holds
_MOST_PEAKS, _AROUND = 6, (-5, -2, 0, 2, 5)  # rows that are watched about a peak of instability


@record
class Fit:
    candidate: Candidate
    cost: float
    rows: Indices  # of the frequencies at which it is kept stable


@record
class Fitter:
    catalogue: Catalogue
    objective: Objective
    thrift: float = 1.0  # multiplies the weight of lengths
    caution: float = 1.0  # multiplies the weight of stability

    def asking(self, **changes: Any) -> "Fitter":
        """The same, with these changes to its objective."""
        return replace(self, objective=replace(self.objective, **changes))

    def margins(self, fit: Fit) -> Floats:
        """The steps that each goal has in hand on the quick model."""
        return self.objective.margins(self.response(Row(self.catalogue, fit.candidate)))

    def refitted(self, fit: Fit) -> Fit:
        """A fit that was made to another objective, with its parts moved to suit this one."""
        return self.settled(self.rough(fit.candidate, 12, fit.rows))

    def fit(
        self,
        row: Row,
        rows: Indices,
        slopes: int,
        keys: tuple[str, ...] = EVERYTHING,
        placed: Cascade | None = None,
        reach: float = np.inf,
    ) -> Fit:
        """The best that descent finds within `reach` of each variable. `placed` is the row's
        response on the plate, at every frequency: the quick model is then aligned with that."""
        model, objective = QuickModel(row, rows, keys), self.objective
        weights, rest = self._pulls(model)
        growth, excess = self._too_long(model)
        plate = placed and Aligned(model, placed, rows, np.concatenate(objective.band_rows))
        offset = (
            objective.instability(plate.true) - objective.instability(plate.here) if plate else 0
        )

        def residuals(x: Floats, nudged: bool = False) -> Floats:
            cascade = model.cascade(x + plate.shift if plate else x, nudged)
            unstable = self.caution * (objective.instability(cascade) + offset)
            short = objective.shortfalls(plate.corrected(cascade) if plate else cascade, rows)
            trials = x + NUDGE * np.eye(len(short), len(x), -1)
            pulls, long = weights * (trials - rest), (trials - model.start) @ growth + excess
            return np.hstack([short, *unstable, pulls, -pulls, long[:, None]])

        def jacobian(x: Floats) -> Floats:
            each = residuals(x, nudged=True)
            return np.asarray((each[1:] - each[0]).T / NUDGE)

        x, cost = descend(
            lambda x: residuals(x)[0],
            np.clip(model.start[:, None] + [-reach, reach], *model.bounds.T[:, :, None]),
            start=model.start,
            one_sided=True,
            most_slopes=slopes,
            slopes=jacobian,
        )
        parts = sum(len(network) // 2 for network in model.candidate(x).networks)
        return Fit(model.candidate(x), cost + parts * _PART_WEIGHT**2, rows)

    def rough(self, candidate: Candidate, slopes: int, rows: Indices | None = None) -> Fit:
        rows = self.objective.usual_rows if rows is None else rows
        return self.fit(Row(self.catalogue, candidate), rows, slopes)

    def settled(self, fit: Fit, keys: tuple[str, ...] = EVERYTHING) -> Fit:
        """The fit again, with any frequencies at which it turns out to be unstable."""
        rows = fit.rows
        for round_ in range(3):
            response = self.response(row := Row(self.catalogue, fit.candidate))
            if round_ and not len(self.objective.unstable_rows(response)):
                break
            rows = self.watched(rows, response)
            # A narrow resonance may slip from one watched row to between two others.
            every = np.arange(len(self.objective.frequencies))
            fit = replace(self.fit(row, every if round_ == 2 else rows, 8, keys), rows=rows)
        return fit

    def in_stock(self, fit: Fit) -> Fit:
        """With stock values for its chips, then for its widths, and lengths that suit those."""
        for fixed, keys in (("value", ("length", "width")), ("width", LENGTHS)):
            snapped = Row(self.catalogue, fit.candidate).snapped(fixed)
            fit = self.settled(replace(fit, candidate=snapped), keys)
        return fit

    def response(self, row: Row) -> Cascade:
        """The quick model's response at every frequency."""
        every = np.arange(len(self.objective.frequencies))
        return QuickModel(row, every, ()).cascade(np.zeros(0))

    def watched(self, rows: Indices, cascade: Cascade) -> Indices:
        """These rows, and those at which a response at every frequency is least stable."""
        worst = self.objective.instability(cascade).max(axis=(0, 1))
        around = np.pad(worst, 1, constant_values=-np.inf)
        peaks = np.flatnonzero((worst > 0.05) & (worst >= around[2:]) & (worst >= around[:-2]))
        peaks = peaks[np.argsort(-worst[peaks], kind="stable")][:_MOST_PEAKS]
        return np.union1d(rows, np.clip(peaks[:, None] + _AROUND, 0, len(worst) - 1))

    def _too_long(self, model: QuickModel) -> tuple[Floats, float]:
        """What the row's length beyond its plate weighs: for a unit of each variable, and now."""
        row, table = model.row, self.catalogue.spec.table
        room = table.size[0] * len(table.plates) if table.size else _USUAL_PLATE
        weight = self.thrift * _EXCESS_WEIGHT
        lines = [v.key == "length" and v.index in row.trunk for v in model.variables]
        growth = weight * self.catalogue.radian * np.array(lines)
        return growth, weight * (sum(map(row.along, row.trunk)) - room)

    def _pulls(self, model: QuickModel) -> tuple[Floats, Floats]:
        """How hard each variable is pulled, and where to: strips are to be short and near 50 Ω."""
        weights, rest = np.zeros((2, len(model.variables)))
        for number, variable in enumerate(model.variables):
            kind = model.row.slots[variable.index].kind
            if variable.key == "length":
                # Pulled from under zero, so that a short line is drawn in all the way.
                weights[number], rest[number] = self.thrift * _LENGTH_WEIGHTS[kind], -0.2
            elif variable.key == "width" and kind in (Kind.LINE, Kind.STUB):
                weights[number] = _WIDTH_WEIGHT
                rest[number] = (
                    self.catalogue.usual_width(kind, model.row.sides[variable.index])
                    * variable.span
                )
        return weights, rest
