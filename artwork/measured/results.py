"""What a comparison found: as data, in words, and as a file for a design to include."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from artwork.core.fields import millimetres
from artwork.core.goals import Outcome, limits_text
from artwork.design.writer import toml_text
from artwork.measured.bench import Bench, Sample
from artwork.measured.fit import Fit
from artwork.report.summary import finite
from synth.constants import Complexes
from synth.network.response import Response
from synth.records import record
from synth.units import spans

Data = Mapping[str, Any]

FITTED_FILE = "fitted.toml"
_WORST_MISFIT = 0.1  # median |ΔS|; a fit that leaves more has not explained the data
_KEYS = {"etch": "etch_mm"}
_WORDS = {
    "er": "εr",
    "loss_tangent": "the loss tangent",
    "etch": "the etch error",
    "height": "the substrate's height",
    "resistivity": "the metal's loss",
    "reduction": "an error in the mask's reduction",
    "launches": "a difference between the lines' launches",
}
_LAUNCHES = {
    "kept": "with its launches",
    "none": "which has no launches",
    "thru": "less the launches of the thru",
    "lines": "less the launches that the lines show",
}


@record
class Curves:
    """One sample's S-parameters: [frequency, port, port]."""

    sample: Sample
    measured: Complexes
    predicted: Complexes
    fitted: Complexes | None

    @staticmethod
    def of(bench: Bench, sample: Sample) -> "Curves":
        measured, predicted = sample.curves(bench.design.substrate)
        if not (bench.fit and sample.layout):
            return Curves(sample, measured, predicted, None)
        measured, fitted = sample.curves(bench.design.substrate, bench.fit.actual)
        return Curves(sample, measured, predicted, fitted)

    def goals(self) -> Iterator[tuple[Outcome, Outcome | None]]:
        """Each goal of the whole plate as predicted, and as measured if all that it needs was."""
        data = replace(self.sample.measured, s=self.measured)
        count = self.sample.predict(data.frequency).shape[-1] if self.sample.outcomes else 0
        for outcome in self.sample.outcomes:
            s = np.full((len(outcome.frequencies), count, count), np.nan, complex)
            s[:, np.array(data.ports)[:, None], np.array(data.ports)] = data.at(outcome.frequencies)
            with np.errstate(invalid="ignore"):
                levels = outcome.goal.level(Response(outcome.frequencies, s))
            yield outcome, replace(outcome, levels=levels) if np.isfinite(levels).all() else None


def summary(bench: Bench, curves: list[Curves]) -> dict[str, Any]:
    """The content of compare.json."""
    warnings = [warning for sample in bench.samples for warning in sample.measured.warnings]
    return {
        "name": bench.design.name,
        "measurements": [_measurement(each) for each in curves],
        "goals": [_goal(*pair) for each in curves for pair in each.goals()],
        "fit": bench.fit and _fit(bench, bench.fit),
        "warnings": [*warnings, *bench.warnings, *_fit_warnings(bench)],
    }


def _measurement(curves: Curves) -> dict[str, Any]:
    data = curves.sample.measured

    def apart(other: Complexes | None) -> float | None:
        return None if other is None else finite(np.nanmax(np.abs(curves.measured - other)))

    return {
        "plate": curves.sample.name,
        "file": str(data.file),
        "ports": [port + 1 for port in data.ports],
        "band_hz": data.frequency[[0, -1]].tolist(),
        "launches": curves.sample.launches,
        "delta_s": apart(curves.predicted),
        "fitted_delta_s": apart(curves.fitted),
    }


def _goal(predicted: Outcome, measured: Outcome | None) -> dict[str, Any]:
    return {
        "figure": predicted.figure,
        "meaning": predicted.goal.meaning,
        "band_hz": predicted.frequencies[[0, -1]].tolist(),
        "min_db": predicted.goal.low,
        "max_db": predicted.goal.high,
        "predicted_db": finite(predicted.worst),
        "measured_db": measured and finite(measured.worst),
        "met": measured and measured.met,
    }


def _fit(bench: Bench, fit: Fit) -> dict[str, Any]:
    values = {"er": round(fit.actual.er, 4), "loss_tangent": round(fit.actual.loss_tangent, 6)}
    return values | {
        "etch_mm": round(fit.actual.etch, 4) + 0.0,
        "etch_compensation_mm": max(_compensation(bench, fit), 0.0),
        "uncertainty": {_KEYS.get(k, k): float(f"{x:.2g}") for k, x in fit.uncertainty.items()},
        "held": list(fit.held),
        "not_told_apart": [list(pair) for pair in fit.confused],
        "median_delta_s": round(fit.misfit, 4),
    }


def _compensation(bench: Bench, fit: Fit) -> float:
    return round(bench.design.process.etch_compensation - fit.actual.etch, 4) + 0.0


def _fit_warnings(bench: Bench) -> Iterator[str]:
    if (fit := bench.fit) is None:
        return
    for name, other in fit.confused:
        yield f"these data cannot tell {_WORDS[name]} from {_WORDS[other]}."
    for name in fit.held:
        more = " Measure a narrow line or a gap as well." * (name == "etch")
        yield f"these data do not settle {_WORDS[name]}, which is left as designed.{more}"
    tangent, doubt = fit.actual.loss_tangent, fit.uncertainty.get("loss_tangent", 0)
    if doubt > tangent and "loss_tangent" not in fit.held:
        yield f"these data show only that the loss tangent is under {tangent + 2 * doubt:.2g}."
    if fit.misfit > _WORST_MISFIT:
        yield (
            f"the fit leaves a median |ΔS| of {fit.misfit:.2f}, so it does not explain the data, "
            f"and no {FITTED_FILE} is written. Check each file's plate and the substrate's height. "
            "If the data hold launches, add two straight lines, --thru or --magnitudes."
        )
    elif all(each.launches == "kept" and not each.gave_gamma for each in bench.samples):
        yield (
            "the fit takes the data to end at the plates' edges. The delay and loss of any launch "
            "count as the substrate's: two straight lines, or --thru, remove them."
        )
    if _compensation(bench, fit) < -fit.uncertainty.get("etch", 0):
        yield (
            f"strips would be {-_compensation(bench, fit):.4f} mm too wide even with no etch "
            "compensation, and a mask cannot have less. Etch for longer, or expose less."
        )


def fitted_file(bench: Bench) -> str | None:
    """The design's substrate and process with what the fit settled, or None if that is nothing."""
    fit, document = bench.fit, bench.design.document
    names = [name for name in fit.uncertainty if name not in fit.held] if fit else []
    if not (fit and names) or fit.misfit > _WORST_MISFIT:
        return None
    data = _fit(bench, fit)
    substrate = document.get("substrate", {}) | {n: data[n] for n in names if n != "etch"}
    process = dict(document.get("process", {}))
    if "etch" in names:
        process["etch_compensation"] = millimetres(data["etch_compensation_mm"])
    header = [
        f'Written by `stripmask compare --fit`. Use it with: include = "{FITTED_FILE}"',
        "A key in the design itself comes before the same key here, so remove it there.",
        *(": ".join(row) for row in fit_rows(data)),
    ]
    tables = {"format": 1, "substrate": substrate} | ({"process": process} if process else {})
    return "".join(f"# {line}\n" for line in header) + "\n" + toml_text(tables)


def fit_rows(fit: Data) -> list[tuple[str, str]]:
    """Each fitted value with its uncertainty, as a label and a text."""
    rows = []
    for key, doubt in fit["uncertainty"].items():
        name, unit = key.removesuffix("_mm"), " mm" * key.endswith("_mm")
        text = "not settled" if name in fit["held"] else f"{fit[key]:.4g} ± {doubt:g}{unit}"
        if unit and name not in fit["held"]:
            text += f" on a width; etch_compensation becomes {fit['etch_compensation_mm']:g} mm"
        rows.append((name, text))
    return rows


def measurement_words(entry: Data) -> str:
    """A sentence on how far one measurement is from its prediction."""
    after = "" if (x := entry["fitted_delta_s"]) is None else f", and {x:.3f} after the fit"
    return (
        f"{entry['plate']}, {_LAUNCHES[entry['launches']]}, is up to |ΔS| = {entry['delta_s']:.3f} "
        f"from its prediction over {spans([entry['band_hz']])}{after}."
    )


def goal_rows(data: Data) -> list[list[str]]:
    """A table of each goal beside its predicted and measured figures, with its headings first."""
    rows = [
        [
            goal["figure"],
            goal["meaning"],
            limits_text(goal["min_db"], goal["max_db"]),
            f"{goal['predicted_db']:.2f} dB",
            "not measured" if goal["met"] is None else f"{goal['measured_db']:.2f} dB",
            {True: "met", False: "MISSED", None: ""}[goal["met"]],
        ]
        for goal in data["goals"]
    ]
    return [["figure", "meaning", "asked", "predicted", "measured", ""], *rows] if rows else []
