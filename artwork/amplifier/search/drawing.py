"""Placing a candidate, and trimming it until the placed metal meets the goals."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from artwork import checks
from artwork.amplifier.chains import Solver, in_cascade, sections
from artwork.amplifier.search.fitting import LENGTHS, Fit, Fitter
from artwork.amplifier.search.objective import Objective
from artwork.amplifier.search.plates import Placed, placed, plate_tables
from artwork.amplifier.search.row import Row
from artwork.amplifier.spec import AmplifierSpec
from artwork.core.layout import Layout
from artwork.core.progress import progress
from artwork.mask.metal import draw
from artwork.simulate.prediction import PlateModel
from synth.amplifier.cascade import Cascade
from synth.constants import Complexes
from synth.network.response import Response
from synth.records import record

_REACHES = (0.4, 0.3, 0.2, 0.15, 0.1, 0.0)  # radians that a strip may move after each round
_IN_HAND = 0.1  # steps of each goal, with which trimming ends


@record
class Drawn:
    """A row of parts on its plate, or on its two plates."""

    row: Row
    solver: Solver | None = None  # with none, the fast models predict it

    @cached_property
    def spec(self) -> AmplifierSpec:
        """The specification, with the common lead that was chosen for a ridge."""
        spec = self.row.catalogue.spec
        if spec.table.on_plate:
            return spec
        return spec.with_common_lead(self.row.value(self.row.transistors[0]))

    @cached_property
    def plates(self) -> list[Placed]:
        return [placed(self.spec.design, *each) for each in plate_tables(self.row).items()]

    @property
    def layouts(self) -> list[Layout]:
        """None at all, if a plate cannot be placed."""
        found = [plate.layout for plate in self.plates if plate.layout]
        return found if len(found) == len(self.plates) else []

    @cached_property
    def solved(self) -> list[Complexes | None]:
        """The S-parameters of each plate that calls for the field solver."""
        return [
            self.solver(plate.table, plate.circuit, layout) if self.solver else None
            for plate, layout in zip(self.plates, self.layouts, strict=True)
        ]

    @cached_property
    def cascade(self) -> Cascade:
        medium = self.row.catalogue.medium
        models = [PlateModel(layout, medium) for layout in self.layouts]
        s = [m.response() if s is None else s for m, s in zip(models, self.solved, strict=True)]
        if not self.spec.table.on_plate:
            noise = self.spec.device.correlation_at(medium.frequency)
            return in_cascade([s[0], self.spec.s, s[1]], [noise])
        # The whole plate has the coupling between its networks, too.
        whole = models[0].solution
        figure = Response(medium.frequency, whole.s, np.nan_to_num(whole.noise)).noise_figure
        inner = in_cascade(sections(self.layouts[0], models[0]))
        return replace(inner, s=s[0][None], noise_factor=10 ** (figure[None] / 10))

    @cached_property
    def flaws(self) -> int:
        found = (finding for each in self.layouts for finding in checks.findings(draw(each)))
        return sum(not finding.advisory for finding in found)

    @property
    def feeds(self) -> tuple[float, float]:
        return self.layouts[0].parts[0].path.length, self.layouts[-1].parts[-1].path.length


@record
class Result:
    drawn: Drawn
    fit: Fit
    unstable: bool
    margin: float  # the steps that the worst goal has in hand
    miss: float  # the sum of the squares of the steps by which goals are missed

    @staticmethod
    def of(objective: Objective, drawn: Drawn, fit: Fit) -> "Result":
        margins = objective.margins(drawn.cascade)
        unstable = bool(len(objective.unstable_rows(drawn.cascade)))
        margin, miss = margins.min(initial=np.inf), np.sum(np.minimum(margins, 0) ** 2)
        return Result(drawn, fit, unstable, float(margin), float(miss))

    @property
    def rank(self) -> tuple[bool, bool, float, float]:
        """The best result has the least."""
        return self.unstable, bool(self.drawn.flaws), self.miss, -min(self.margin, _IN_HAND)

    @property
    def good(self) -> bool:
        return not any(self.rank[:3])


def trimmed(fitter: Fitter, fit: Fit, solver: Solver | None = None) -> Result | None:
    """The best that this fit's parts do on the plate, or None if they do not go on it.

    The quick model gives the slopes, and each placed layout corrects its values: by the fast
    models, or by the `solver`.
    """
    objective, results = fitter.objective, list[Result]()
    for reach in _REACHES:
        if not (drawn := Drawn(Row(fitter.catalogue, fit.candidate), solver)).layouts:
            break
        results.append(last := Result.of(objective, drawn, fit))
        stalled = len(results) > 1 and 0 < 0.95 * results[-2].miss <= last.miss
        met = last.margin >= min(_IN_HAND, objective.spare / 3)
        if not reach or (not last.unstable and (met or stalled)):
            break
        if solver:
            progress("amplifier: trimming the networks to the solved response")
        fitter = replace(fitter, caution=fitter.caution * (1.5 if last.unstable else 1))
        row = Row(fitter.catalogue, fit.candidate, drawn.feeds)
        rows = fitter.watched(fit.rows, drawn.cascade)
        # A narrow resonance may slip between the watched rows, and a solve is too dear to waste.
        judged = np.arange(len(objective.frequencies)) if solver or last.unstable else rows
        # Where lengths have not made the solved metal stable, its chips may move too.
        stuck = solver and len(results) > 1 and results[-2].unstable and last.unstable
        keys = (*LENGTHS, "value") if stuck else LENGTHS
        fit = replace(fitter.fit(row, judged, 8, keys, drawn.cascade, reach), rows=rows)
        if stuck:
            fit = replace(fit, candidate=Row(fitter.catalogue, fit.candidate).snapped("value"))
        if Row(fitter.catalogue, fit.candidate).parts() == drawn.row.parts() and not last.unstable:
            break
    return min(results, key=lambda result: result.rank, default=None)
