"""The report's pictures, as data URIs. Import this only where it is used: matplotlib is slow."""

import base64
import io
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import cycle
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from artwork.amplifier.on_plate import PlateAmplifier
from artwork.amplifier.synthesis import Amplifier
from artwork.product import Plate, Product
from artwork.sheets.page import Page
from artwork.sheets.page_pdf import own_settings
from artwork.sheets.page_svg import page_svg
from artwork.simulate.smith import reflection_path
from synth.amplifier import available_gain, gain_circle, stability_circles
from synth.amplifier.gain import Circle, input_reflection, output_reflection
from synth.constants import REFERENCE_IMPEDANCE, Complexes, Floats
from synth.network.conversions import decibels, reflection
from synth.network.response import Response

_RED, _BLUE, _GREEN = "#c62828", "#1565c0", "#2e7d32"
_COLOURS = (_RED, _BLUE, _GREEN, "#ef6c00", "#6a1b9a", "0.3")
_UNIT_CIRCLE = np.exp(2j * np.pi * np.linspace(0, 1, 181))
_MOST_PLATES = 8
# Text is left to the browser, and a title's place is given: both spare measuring every label.
_STYLE: dict[Any, Any] = {
    "svg.hashsalt": "stripmask",
    "svg.fonttype": "none",
    "path.simplify": True,
    "axes.titley": 1.0,
}


def page_picture(page: Page) -> str:
    """A drawing's page as an SVG data URI."""
    return _data_uri(page_svg(page))


def smith_charts(product: Product) -> str:
    """A Smith chart for each plate, with the path of its reflection part by part, as a data URI."""
    with chart_settings():
        plates = [plate for plate in product.plates if plate.drawing.layout.parts]
        if not (plates := plates[: 2 if product.amplifier else _MOST_PLATES]):
            return ""
        rows = math.ceil(len(plates) / 2)
        figure = Figure(figsize=(12, 6.6 * rows))
        figure.subplots_adjust(0.01, 0.16 / rows, 0.99, 1 - 0.06 / rows, 0.05, 0.35)
        for number, plate in enumerate(plates):
            axes, layout = figure.add_subplot(rows, 2, number + 1), plate.drawing.layout
            _smith_grid(axes)
            port = 0 if layout.ports[0].kind == "device" or not layout.circuit.in_line else 1
            title = f"{layout.name}: looking into port {port + 1}"
            if product.amplifier:
                title = ("Source", "Load")[number] + ", as the transistor sees it"
                _device_circles(axes, product.amplifier, number)
            else:
                _curve(
                    axes,
                    plate.s[:, port, port],
                    color=_BLUE,
                    lw=0.8,
                    label="to three times the frequency",
                )
            path = reflection_path(layout, port)
            if layout.circuit.in_line:
                label = "path from 50 Ω, part by part"
                _curve(axes, np.concatenate(path), color="k", lw=1.6, label=label)
            _curve(
                axes, np.array([step[-1] for step in path]), color="k", ls="", marker="o", ms=3.5
            )
            _curve(
                axes,
                path[-1][-1:],
                color="k",
                ls="",
                marker="o",
                ms=10,
                mfc="none",
                label="as drawn",
            )
            axes.set_title(title)
            axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2, frameon=False)
        return chart_uri(figure)


def amplifier_plots(amplifier: Amplifier | PlateAmplifier) -> str:
    """Plots of an amplifier's gain, noise figure, return losses and μ, as a data URI."""
    spec, response = amplifier.spec, amplifier.response
    f, centre = spec.frequencies / 1e9, spec.design.frequency / 1e9
    nf_min = np.full(len(f), np.nan)
    if (rows := response.noise_rows).any():
        nf_min[rows] = spec.device.noise_at(spec.frequencies[rows]).nf_min
    near = (f >= centre / 2) & (f <= centre * 1.5)
    everywhere = np.ones(len(f), bool)
    losses = {"input": response.return_loss(0), "output": response.return_loss(1)}
    panels = [
        ("Gain, dB", everywhere, {"amplifier": response.gain}, (-20, 99)),
        ("Noise figure, dB", near, {"amplifier": response.noise_figure, "NFmin": nf_min}, (0, 10)),
        ("Return loss, dB", near, losses, (-10, 40)),
        ("Stability factor μ", everywhere, {"amplifier": response.stability.mu}, (0, 3)),
    ]
    if spec.device.unmeasured:
        panels[2:] = [("Input return loss, dB", near, {"input": losses["input"]}, (-10, 40))]
    with chart_settings():
        figure, panel = plot_grid(len(panels))
        for number, (title, shown, curves, (low, high)) in enumerate(panels):
            axes = panel(number, title, centre)
            for (label, values), colour in zip(curves.items(), (_BLUE, _GREEN), strict=False):
                marker = "o" if np.isfinite(values[shown]).sum() == 1 else ""
                axes.plot(
                    f[shown],
                    np.clip(values[shown], low - 5, high + 5),
                    color=colour,
                    marker=marker,
                    label=label,
                )
            if len(curves) > 1:
                axes.legend()
            if "μ" in title:
                axes.axhline(1, color=_RED, lw=0.8)
            bottom, top = axes.get_ylim()
            if bottom < high and top > low:
                axes.set_ylim(max(bottom, low), min(top, high))
        return chart_uri(figure)


def plate_plots(product: Product) -> str:
    """Plots of each plate's S-parameters in dB and of its goals over their bands, as a data URI."""
    if not (plates := [plate for plate in product.plates if plate.predicted][:_MOST_PLATES]):
        return ""
    centre = product.design.frequency / 1e9
    banded = [each for each in product.outcomes if len(each.frequencies) > 1][:_MOST_PLATES]
    loaded = [(plate, load) for plate in plates if (load := _load(plate)) is not None]
    with chart_settings():
        figure, panel = plot_grid(len(plates) + len(loaded) + len(banded))
        for number, (plate, load) in enumerate(loaded, len(plates)):
            axes = panel(number, f"{plate.drawing.name}: return loss with the load, dB", centre)
            axes.plot(plate.frequencies / 1e9, np.minimum(load, 50), color=_BLUE)
        for number, outcome in enumerate(banded, len(plates) + len(loaded)):
            axes = panel(
                number, f"{outcome.figure} in its band: {outcome.goal.meaning}, dB", centre
            )
            gigahertz = outcome.frequencies / 1e9
            axes.plot(gigahertz, np.clip(outcome.levels, -50, 50), color=_BLUE, label="predicted")
            for limit in {outcome.goal.low, outcome.goal.high} - {None}:
                axes.plot(gigahertz[[0, -1]], np.full(2, limit), color=_RED, lw=1, label="asked")
            axes.legend()
        for number, plate in enumerate(plates):
            axes = panel(number, f"{plate.drawing.name}, dB at 50 Ω", centre)
            ports = range(plate.s.shape[-1])
            entries = [*((i, 0) for i in ports), *((i, 1) for i in ports[1:3])]
            for (i, j), colour in zip(entries, cycle(_COLOURS)):
                style = "--" if j else "-"
                level = decibels(np.abs(plate.s[:, i, j]) ** 2 + 1e-9)
                axes.plot(
                    plate.frequencies / 1e9, level, style, color=colour, label=f"S{i + 1}{j + 1}"
                )
            axes.set_ylim(max(axes.get_ylim()[0], -50), 2)
            axes.legend()
        return chart_uri(figure)


def _load(plate: Plate) -> Floats | None:
    """The return loss of a plate that matches a load, with that load, at all its frequencies."""
    goals = (each.goal for each in plate.outcomes if not each.block)
    whole = Response(plate.frequencies, plate.s)
    return next((goal.level(whole) for goal in goals if goal.figure == "input_return_loss"), None)


def plot_grid(count: int) -> tuple[Figure, Callable[[int, str, float], Axes]]:
    """A figure for `count` plots against frequency, and a function that adds one of them."""
    rows = math.ceil(count / 2)
    figure = Figure(figsize=(12, 3.8 * rows))
    figure.subplots_adjust(0.05, 0.14 / rows, 0.99, 1 - 0.09 / rows, 0.13, 0.36)

    def panel(number: int, title: str, design_gigahertz: float) -> Axes:
        axes = figure.add_subplot(rows, min(count, 2), number + 1, title=title, xlabel="GHz")
        axes.grid(color="0.9")
        axes.axvline(design_gigahertz, color="0.5", lw=0.8, ls=":")
        return axes

    return figure, panel


def _smith_grid(axes: Axes) -> None:
    steps, sweep = (0.2, 0.5, 1, 2, 5), np.tan(np.linspace(0, np.pi / 2 - 1e-4, 90))
    impedances = [sweep + 1j * sign * x for x in (0, *steps) for sign in (1, -1)]
    impedances += [r + 1j * sign * sweep for r in steps for sign in (1, -1)]
    curves = [reflection(REFERENCE_IMPEDANCE * z) for z in impedances]
    axes.add_collection(
        LineCollection([np.c_[c.real, c.imag] for c in curves], colors="0.85", lw=0.6)
    )
    for r in steps:
        axes.text((r - 1) / (r + 1), 0.01, f"{r * REFERENCE_IMPEDANCE:g}", fontsize=7, color="0.5")
    _curve(axes, _UNIT_CIRCLE, color="0.4", lw=0.8)
    axes.set(xlim=(-1.02, 1.02), ylim=(-1.02, 1.02), aspect="equal")
    axes.set_axis_off()


def _device_circles(axes: Axes, amplifier: Amplifier, side: int) -> None:
    """Draw the transistor's unstable region on one side, and on the input its gain and noise
    circles."""
    s, noise = amplifier.spec.s[amplifier.spec.design_row], amplifier.spec.noise
    axis = np.linspace(-1, 1, 241)
    chart = np.add.outer(1j * axis, axis)
    other_port = np.abs((output_reflection, input_reflection)[side](s, chart * 0.9999))
    if (unstable := np.ma.masked_where(abs(chart) > 1, other_port)).max() > 1:
        axes.contourf(axis, axis, unstable, [1, 1e12], colors=_RED, alpha=0.15)
        _circles(axes, [stability_circles(s)[side]], _RED, "the bare device is unstable")
    if side:
        return
    if np.isfinite(gain := available_gain(s, amplifier.targets[0])):
        levels = np.round(gain) + np.array([-1, 0, 1])
        label = f"available gain {', '.join(f'{level:g}' for level in levels)} dB"
        _circles(axes, [gain_circle(s, level) for level in levels], _BLUE, label)
    if noise:
        circles = [noise.circle(noise.nf_min + excess) for excess in (0.1, 0.25, 0.5)]
        _circles(axes, circles, _GREEN, "NFmin + 0.1, 0.25, 0.5 dB")
        _curve(axes, np.atleast_1d(noise.gamma_opt), color=_GREEN, marker="x", ls="", label="Γopt")


def _circles(axes: Axes, circles: list[Circle], colour: str, label: str) -> None:
    turn = np.exp(2j * np.pi * np.linspace(0, 1, 1441))
    points = np.concatenate(
        [np.append(centre + radius * turn, np.nan) for centre, radius in circles]
    )
    _curve(axes, np.where(np.abs(points) <= 1, points, np.nan), color=colour, lw=0.9, label=label)


def _curve(axes: Axes, points: Complexes, **style: Any) -> None:
    axes.plot(points.real, points.imag, **style)


@contextmanager
def chart_settings() -> Iterator[None]:
    with (
        own_settings(),
        matplotlib.rc_context(_STYLE),
    ):
        yield


def chart_uri(figure: Figure) -> str:
    figure.savefig(buffer := io.BytesIO(), format="svg", metadata={"Date": None, "Creator": None})
    return _data_uri(buffer.getvalue())


def _data_uri(svg: bytes) -> str:
    return f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
