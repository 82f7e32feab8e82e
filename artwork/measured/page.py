"""compare.html: each measurement over its prediction, as one page that needs no other file."""

from pathlib import Path

import jinja2
import numpy as np
from matplotlib.axes import Axes

from artwork.core.goals import level_of
from artwork.measured import results
from artwork.measured.bench import Bench, line_of
from artwork.measured.charts import chart_settings, chart_uri, plot_grid
from artwork.measured.fit import Actual
from artwork.measured.lines import Lines
from artwork.measured.results import Curves, Data
from synth.constants import LIGHT_SPEED, Complexes, Floats

_TEMPLATE = Path(__file__).with_name("compare.html.jinja")
_STYLES = {"predicted": ("#1565c0", "--"), "fitted": ("#2e7d32", "-"), "measured": ("k", "-")}
_GOAL = "#c62828"
_FLOOR = -60  # dB
_DB_A_NEPER = 20 / np.log(10)


def page(bench: Bench, curves: list[Curves], data: Data) -> bytes:
    with chart_settings():
        plots = [_sample_plots(each, bench.design.frequency) for each in curves]
        lines = [(each.width, _line_plots(bench, each, gamma)) for each, gamma in bench.lines]
    template = jinja2.Template(
        _TEMPLATE.read_text(encoding="utf-8"), autoescape=True, undefined=jinja2.StrictUndefined
    )
    text: str = template.render(
        data=data,
        substrate=str(bench.design.substrate),
        fit=results.fit_rows(data["fit"]) if data["fit"] else [],
        goals=results.goal_rows(data),
        samples=zip(data["measurements"], plots, strict=True),
        lines=lines,
        words=results.measurement_words,
    )
    return text.encode()


def _sample_plots(curves: Curves, centre: float) -> str:
    """The level of each wave that was measured, the phase of one of them, and the goals."""
    data, goals = curves.sample.measured, list(curves.goals())
    known = np.argwhere(np.isfinite(curves.measured[0]).T)[:, ::-1].tolist()
    entries = [(i, j) for i, j in known if i >= j or not curves.sample.layout]
    names = [f"S{data.ports[i] + 1}{data.ports[j] + 1}" for i, j in entries]
    apart = [pair for pair in goals if pair[0].goal.figure not in names and pair[1]]
    shown = {"predicted": curves.predicted, "fitted": curves.fitted, "measured": curves.measured}
    waves = {label: s for label, s in shown.items() if s is not None}
    frequency = data.frequency
    figure, panel = plot_grid(len(entries) + 1 + len(apart))
    for number, ((i, j), name) in enumerate(zip(entries, names, strict=True)):
        axes = panel(number, f"{name}, dB", centre / 1e9)
        for outcome, _ in (pair for pair in goals if pair[0].goal.figure == name):
            _limits(axes, outcome.goal.band, outcome.goal.low, outcome.goal.high)
        levels = {key: np.maximum(level_of(s[:, i, j]), _FLOOR) for key, s in waves.items()}
        _plot(axes, frequency, levels)
    i, j = entries[number := min(1, len(entries) - 1)]
    angles = {key: np.angle(s[:, i, j], deg=True) for key, s in waves.items()}
    _plot(panel(len(entries), f"{names[number]}, degrees", centre / 1e9), frequency, angles)
    for number, (outcome, measured) in enumerate(apart, len(entries) + 1):
        assert measured
        axes = panel(number, f"{outcome.goal.meaning}, dB", centre / 1e9)
        _limits(axes, outcome.goal.band, outcome.goal.low, outcome.goal.high)
        _plot(axes, outcome.frequencies, {"predicted": outcome.levels, "measured": measured.levels})
    return chart_uri(figure)


def _line_plots(bench: Bench, lines: Lines, gamma: Complexes) -> str:
    slab, frequency = bench.design.substrate, lines.frequency
    made = {"predicted": Actual.nominal(slab)} | ({"fitted": bench.fit.actual} if bench.fit else {})
    gammas = {k: line_of(slab, x, lines.width, frequency).propagation for k, x in made.items()}
    gammas["measured"] = gamma
    in_air, centre = 2 * np.pi * frequency / LIGHT_SPEED, bench.design.frequency / 1e9
    figure, panel = plot_grid(2)
    eps_eff = {key: (each.imag / in_air) ** 2 for key, each in gammas.items()}
    _plot(panel(0, "Effective permittivity", centre), frequency, eps_eff)
    loss = {key: 100 * _DB_A_NEPER * each.real for key, each in gammas.items()}
    _plot(panel(1, "Loss, dB in 100 mm", centre), frequency, loss)
    return chart_uri(figure)


def _limits(axes: Axes, band: tuple[float, float], *limits: float | None) -> None:
    for limit in (limit for limit in limits if limit is not None):
        axes.plot(np.divide(band, 1e9), [limit] * 2, color=_GOAL, lw=2, marker="|", label="asked")


def _plot(axes: Axes, frequency: Floats, values: dict[str, Floats]) -> None:
    """Curves are broken where the launches could not be removed."""
    steps = np.diff(frequency)
    breaks = 2 + np.flatnonzero((steps[1:-1] > 1.9 * steps[:-2]) & (steps[1:-1] > 1.9 * steps[2:]))
    for label, each in values.items():
        x, y = (np.insert(array, breaks, np.nan) for array in (frequency / 1e9, each))
        colour, style = _STYLES[label]
        axes.plot(x, y, style, color=colour, lw=1.1, marker="o" * (len(x) == 1), label=label)
    handles, labels = axes.get_legend_handles_labels()
    once = dict(zip(labels, handles, strict=True))
    axes.legend(once.values(), once.keys())
