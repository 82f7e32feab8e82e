"""Feeding the solver's difference back, and drawing again."""

import warnings
from collections.abc import Collection
from pathlib import Path

import numpy as np

from artwork.design.model import Design
from artwork.fullwave.comparison import Comparison
from artwork.fullwave.settings import Settings
from artwork.pipeline import corrections
from artwork.pipeline.corrections import Correction
from artwork.pipeline.jobs import raise_on_errors
from artwork.pipeline.make import make
from artwork.pipeline.verify import comparisons
from artwork.product import Plate
from synth.errors import InputError, ModelWarning
from synth.records import record

_GOAL = 0.005
_MOST_SOLVES = 4
_NO_NEWS = 0.001  # a solve that finds what the plate was drawn for has nothing more to give


@record
class Attempt:
    comparison: Comparison
    correction: Correction | None

    @property
    def deviation(self) -> float:
        return self.comparison.from_goal or 0.0


@record
class Tuning:
    attempts: dict[str, list[Attempt]]  # by plate
    file: Path | None  # None if no plate needs a correction

    def best(self, plate: str) -> Attempt:
        return _best(self.attempts[plate])


def tune(design: Design, output: Path, settings: Settings, only: Collection[str] = ()) -> Tuning:
    """Starts from the untuned plates, so that the result does not depend on earlier tuning."""
    if (path := corrections.path_of(design)) is None:
        raise InputError(
            f"{design.source}: corrections are saved beside the design, and this is a template. "
            f"Copy it with stripmask new {design.source}, and tune the copy."
        )
    others = {k: v for k, v in corrections.saved(design).items() if k not in only} if only else {}
    attempts: dict[str, list[Attempt]] = {}
    trials: dict[str, Correction] = {}
    product = raise_on_errors(make(design, others), output)
    # A correction holds at one frequency, and would undo the tuning of these over their bands.
    held = {plate.drawing.name for plate in product.plates if _tuned_to_goals(plate)}
    for number in range(1, _MOST_SOLVES + 1):
        drawn, trials = trials, {}
        for solved in comparisons(product, settings.about(f"solve {number}"), drawn or only):
            name = solved.drawing.name
            used = drawn.get(name) and drawn[name].solved(solved.drawing.layout, solved.correction)
            attempts.setdefault(name, []).append(attempt := Attempt(solved, used))
            if name not in held and _worth_another(attempt) and number < _MOST_SOLVES:
                trials[name] = Correction.trial(product.design, name, solved.correction, others)
        if not trials:
            break
        product = make(design, others | trials)
        for finding in product.failed:
            _warn(design, finding.plate, f"tuning further would fail a check: {finding.problem}")
            trials.pop(finding.plate, None)
        if not trials:
            break

    for name, best in ((name, _best(tried)) for name, tried in attempts.items()):
        if name in held:
            _warn(design, name, "every build tunes it to its goals, so --tune leaves it as it is.")
        elif not _tunable(best):
            _warn(design, name, "it has no electrical length that may be corrected.")
        elif best.deviation > _GOAL:
            _warn(design, name, f"tuning ends at |ΔS| = {best.deviation:.4f}. {_limit(best)}")
        if best.correction:
            others[name] = best.correction
    corrections.save(path, others)
    return Tuning(attempts, path if others else None)


def _best(attempts: list[Attempt]) -> Attempt:
    return min(attempts, key=lambda attempt: attempt.deviation)


def _tuned_to_goals(plate: Plate) -> bool:
    circuit = plate.drawing.layout.circuit
    return bool(circuit.goals or (plate.field and circuit.promises))


def _tunable(attempt: Attempt) -> bool:
    return attempt.comparison.from_goal is not None and attempt.comparison.nominal.corrected


def _worth_another(attempt: Attempt) -> bool:
    drawn_for = np.array(attempt.comparison.drawing.layout.circuit.correction or 0)
    news = np.abs(attempt.comparison.correction - drawn_for).max()
    return _tunable(attempt) and attempt.deviation > _GOAL and bool(news > _NO_NEWS)


def _limit(attempt: Attempt) -> str:
    if (lost := attempt.comparison.radiated) > _GOAL:
        return f"The plate radiates {lost:.1%} of the power, which no length can mend."
    return "More lines with a z0 and an electrical length give more to adjust."


def _warn(design: Design, plate: str, text: str) -> None:
    warnings.warn(f"{design.source}: plates.{plate}: {text}", ModelWarning, stacklevel=3)
