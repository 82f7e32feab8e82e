"""The curves of a comparison. Import this only where it is used: matplotlib is slow."""

import io
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from artwork.fullwave.comparison import Comparison
from artwork.sheets.page_pdf import own_settings
from synth.network.conversions import decibels

_FLOOR = -50  # dB
_MOST_COLUMNS = 6


def chart(comparison: Comparison, title: str) -> bytes:
    """A PNG of the ideal, predicted and solved S-parameters, and of the solver's difference."""
    gigahertz, ports = comparison.sheet.frequencies / 1e9, comparison.sheet.s.shape[-1]
    entries = [(i, 0) for i in range(min(ports, _MOST_COLUMNS))] + [(1, 1)] * (ports in (2, 3))
    curves: list[tuple[Any, dict[str, Any]]] = [
        (comparison.ideal, {"label": "ideal chain", "color": "0.7", "lw": 3}),
        (comparison.predicted, {"label": "predicted", "color": "#1565c0", "ls": "--"}),
        (comparison.full_wave, {"label": "full wave", "color": "#c62828", "lw": 1.2}),
    ]
    with own_settings():
        figure = Figure(figsize=(max(8, 4 * len(entries)), 8), layout="constrained")
        grid = figure.add_gridspec(3, len(entries), height_ratios=(3, 2, 1.6))
        for column, (i, j) in enumerate(entries):
            level = figure.add_subplot(grid[0, column], title=f"S{i + 1}{j + 1}", ylabel="dB")
            phase = figure.add_subplot(grid[1, column], ylabel="degrees", ylim=(-190, 190))
            for s, style in curves:
                if s is not None:
                    level.plot(gigahertz, decibels(np.abs(s[:, i, j]) ** 2 + 1e-12), **style)
                    degrees = np.angle(s[:, i, j], deg=True)
                    wraps = np.abs(np.diff(degrees, prepend=degrees[0])) > 180
                    phase.plot(gigahertz, np.where(wraps, np.nan, degrees), **style)
            bottom, top = level.get_ylim()
            if top > _FLOOR + 5:
                level.set_ylim(max(bottom, _FLOOR), min(top, 2))
            phase.set_yticks(range(-180, 181, 90))
        apart = figure.add_subplot(grid[2, :], xlabel="GHz", ylabel="|ΔS|")
        apart.plot(gigahertz, np.abs(comparison.difference).max(axis=(1, 2)), color="k")
        apart.set_title("Full wave against the prediction", fontsize="medium")
        apart.set_ylim(0, max(0.02, apart.get_ylim()[1]))
        apart.set_visible(comparison.predicted is not None)
        for axes in figure.axes:
            axes.grid(color="0.92")
            axes.axvline(comparison.nominal.frequency / 1e9, color="0.4", lw=0.8, ls=":")
        handles, labels = figure.axes[0].get_legend_handles_labels()
        figure.legend(handles, labels, loc="outside lower center", ncols=3, frameon=False)
        figure.suptitle(title)
        figure.savefig(buffer := io.BytesIO(), format="png", metadata={"Software": "stripmask"})
    return buffer.getvalue()
