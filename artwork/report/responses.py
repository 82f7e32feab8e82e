"""Which plots the report shows: every goal with its limits, and each plate's whole response."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from artwork.core.goals import Goal, Outcome, level_of
from artwork.product import Plate, Product
from artwork.report.plot import COLOURS, Curve, Plot, gaps
from synth.constants import Floats
from synth.network.response import Response
from synth.records import record

if TYPE_CHECKING:
    from artwork.amplifier.response import Performance

_DEEPEST = 60.0  # dB; a deeper null says nothing about a real plate
_S = re.compile(r"S\d+,?\d+")
# These are known at each frequency alone. Others, such as a ripple, exist only over their band.
_POINTWISE = ("gain", "noise_figure", "input_return_loss", "output_return_loss", "mu", "balance")


@record
class Subject:
    """A plate, or an amplifier of two plates."""

    name: str
    response: Response
    outcomes: Sequence[Outcome]
    # An amplifier's curves by the names of their figures, which are plotted with or without goals.
    figures: dict[str, Curve]


def response_plots(product: Product) -> dict[str, list[Plot]]:
    """By the name of the plate or the amplifier that they are of."""
    centre = product.design.frequency
    return {
        each.name: plots
        for each in _subjects(product)
        if (plots := [*_figure_plots(each, centre), *_overview(each, centre)])
    }


def _subjects(product: Product) -> Iterator[Subject]:
    if amplifier := product.amplifier:
        spec, whole = amplifier.spec, amplifier.response
        response = Response(spec.frequencies, whole.s)
        figures = _amplifier_figures(response, whole.noise_figure)
        figures |= _least_noise(whole)
        for name in ("output_return_loss", "mu") if spec.device.unmeasured else ():
            del figures[name]
        outcomes = [each for each in product.outcomes if not each.plate]
        yield Subject("amplifier", response, outcomes, figures if len(whole.s) > 1 else {})
    for plate in (plate for plate in product.plates if plate.predicted):
        figures = _plate_figures(plate)
        if product.plate_amplifier and plate.drawing.name == "amplifier":
            figures |= _least_noise(product.plate_amplifier.response)
        yield Subject(plate.drawing.name, plate.response, plate.outcomes, figures)


def _least_noise(whole: "Performance") -> dict[str, Curve]:
    """Of the first transistor."""
    if not len(f := whole.spec.frequencies[whole.noise_rows]):
        return {}
    return {"nf_min": Curve("NFmin", f, whole.spec.device.noise_at(f).nf_min, dashed=True)}


def _plate_figures(plate: Plate) -> dict[str, Curve]:
    layout = plate.drawing.layout
    if len(layout.ports) != 2 or not any(each.part == "transistor" for each in layout.devices):
        return {}
    return _amplifier_figures(plate.response, plate.response.noise_figure)


def _amplifier_figures(response: Response, noise_figure: Floats) -> dict[str, Curve]:
    from synth.amplifier.gain import stability

    f, db = response.frequencies, level_of(response.s)
    figures = {
        "gain": Curve("gain", f, db[:, 1, 0]),
        "noise_figure": Curve("noise figure", f, noise_figure),
        "input_return_loss": Curve("input return loss", f, -db[:, 0, 0]),
        "output_return_loss": Curve("output return loss", f, -db[:, 1, 1]),
        "mu": Curve("μ", f, np.minimum(stability(response.s).mu, 1e3)),
    }
    return {name: curve for name, curve in figures.items() if np.isfinite(curve.values).any()}


def _figure_plots(subject: Subject, centre: float) -> Iterator[Plot]:
    by_figure: dict[tuple[str, str], list[Outcome]] = {("", name): [] for name in subject.figures}
    for each in subject.outcomes:
        by_figure.setdefault((each.block, each.goal.figure), []).append(each)
    plots = defaultdict(list)
    for (block, figure), outcomes in by_figure.items():
        title, unit = _family(figure, [each.goal for each in outcomes])
        curve = _goal_curve(subject, outcomes) if outcomes else subject.figures[figure]
        plots[f"{block[:-1]}: " * bool(block) + title, unit].append(curve)
    f = subject.response.frequencies
    everywhere = [end for o in subject.outcomes if o.goal.figure != "mu" for end in o.goal.band]
    for (title, unit), curves in plots.items():
        own = [end for curve in curves for o in curve.outcomes for end in o.goal.band]
        low, high = (edge(own or everywhere or [centre]) for edge in (min, max))
        beyond = 0.6 * (high - low) if high > low else 0.3 * low
        near = max(low - beyond, min(f[0], low)), min(high + beyond, max(f[-1], high))
        if all(len(curve.frequencies) == 1 for curve in curves) or near[0] == near[1]:
            band = 0.9 * low, 1.1 * high
        else:
            band = (f[0], f[-1]) if title == "Stability factor μ" and len(f) > 1 else near
        shown = tuple(_within(_broken(curve), band) for curve in curves)
        if any(np.isfinite(curve.values).any() for curve in shown):
            yield Plot(title, unit, shown, band, _span(shown, unit), centre)


def _family(figure: str, goals: list[Goal]) -> tuple[str, str]:
    """The title and the unit of the plot that a figure shares with others of its size."""
    loaded = " with the load" * any(goal.loads for goal in goals)
    if figure.endswith("return_loss"):
        return f"Return loss{loaded}", "dB"
    if _S.fullmatch(figure):
        small = all(goal.low is None for goal in goals)
        return ("Reflection and leakage" if small else "Transmission") + loaded, "dB"
    if figure in ("noise_figure", "nf_min"):
        return "Noise figure", "dB"
    if figure == "mu":
        return "Stability factor μ", ""
    meaning = goals[0].meaning if goals else figure
    return meaning[0].upper() + meaning[1:], goals[0].unit if goals else "dB"


def _goal_curve(subject: Subject, outcomes: list[Outcome]) -> Curve:
    """What was judged in each band, and around those the same figure from the whole response."""
    goal, f, values = outcomes[0].goal, np.zeros(0), np.zeros(0)
    if not outcomes[0].block and (goal.figure in _POINTWISE or _S.fullmatch(goal.figure)):
        known = None if goal.loads else subject.figures.get(goal.figure)
        f = subject.response.frequencies
        values = known.values if known else goal.level(subject.response)
        kept = np.all([f > 0, *(load.covers(f) for load in goal.loads)], axis=0)
        for each in outcomes:
            kept &= (f < each.frequencies[0] * (1 - 1e-9)) | (f > each.frequencies[-1] * (1 + 1e-9))
        f, values = f[kept], values[kept]
    else:  # a gap parts its bands
        f = np.array([each.frequencies[-1] * (1 + 1e-9) for each in outcomes])
        values = np.full(len(f), np.nan)
    f = np.concatenate([f, *(each.frequencies for each in outcomes)])
    values = np.concatenate([values, *(each.levels for each in outcomes)])
    f, order = np.unique(f, return_index=True)
    label = goal.figure if _S.fullmatch(goal.figure) else goal.meaning
    return Curve(label, f, values[order], tuple(outcomes))


def _broken(curve: Curve) -> Curve:
    """With no line across a gap in its frequencies."""
    f, at = curve.frequencies, gaps(curve.frequencies)
    middles = (f[at - 1] + f[at]) / 2
    values = np.insert(curve.values, at, np.nan)
    return replace(curve, frequencies=np.insert(f, at, middles), values=values)


def _within(curve: Curve, band: tuple[float, float]) -> Curve:
    """Its points in a band, and the next one on either side."""
    first, last = np.searchsorted(curve.frequencies, band)
    rows = slice(max(first - 1, 0), last + 1)
    return replace(curve, frequencies=curve.frequencies[rows], values=curve.values[rows])


def _span(curves: Sequence[Curve], unit: str) -> tuple[float, float]:
    """The limits and what was judged by them, and as much of the rest as leaves those readable."""
    values = np.concatenate([curve.values for curve in curves])
    values = values[np.isfinite(values)]
    outcomes = [each for curve in curves for each in curve.outcomes]
    limits = [x for each in outcomes for x in (each.goal.low, each.goal.high) if x is not None]
    if not unit:  # μ, which matters near 1
        return min(values.min(), *limits, 0.8), max(min(values.max(), 2), *limits, 1.2)
    if not outcomes:
        return max(values.min(), -_DEEPEST / 2), min(values.max(), max(values.min(), 0) + 45)
    marked = [*limits, *(each.worst for each in outcomes if np.isfinite(each.worst))]
    judged = np.concatenate([each.levels for each in outcomes])
    marked += np.clip(judged[np.isfinite(judged)], min(marked) - 15, max(marked) + 15).tolist()
    low, high = min(marked), max(marked)
    room, hatch = max(high - low, 0.5), 0.08 * max(high - low, 0.2)
    lowest = min(max(values.min(), low - room), min(limits) - hatch, low)
    return lowest, max(min(values.max(), high + room), max(limits) + hatch, high)


def _overview(subject: Subject, centre: float) -> Iterator[Plot]:
    """The S-parameters at 50 Ω at all the frequencies of the Touchstone file."""
    f, db = subject.response.frequencies, level_of(subject.response.s)
    if len(f) < 2:
        return
    ports = range(db.shape[-1])
    entries = [*((i, 0) for i in ports), *((i, 1) for i in ports[1:3])][: len(COLOURS)]
    curves = []
    for i, j in entries:
        name = f"S{i + 1}{j + 1}"
        own = (o for o in subject.outcomes if not (o.block or o.goal.loads))
        outcomes = tuple(each for each in own if each.goal.figure == name)
        curves.append(_broken(Curve(name, f, db[:, i, j], outcomes, dashed=j > 0)))
    values = np.array([curve.values for curve in curves])
    span = max(np.nanmin(values), -_DEEPEST + 10), max(np.nanmax(values), 0)
    limits = [x for c in curves for o in c.outcomes for x in (o.goal.low, o.goal.high) if x]
    span = min([span[0], *(limit - 3 for limit in limits)]), max([span[1], *limits])
    yield Plot("S-parameters at 50 Ω", "dB", tuple(curves), (f[0], f[-1]), span, centre)
