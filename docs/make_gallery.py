"""Writes docs/gallery.md, and draws each template with its response.

python docs/make_gallery.py [TEMPLATE…]

Templates are designed as a user gets them, and so all of them take about ten minutes.
With names, only those pictures are drawn again.
"""

import io
import sys

import numpy as np
from make_pictures import DOCS, save
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image
from shapely.affinity import translate
from shapely.plotting import plot_polygon

from artwork.core.geometry import polygons
from artwork.design.reader import load
from artwork.design.templates import summary, templates
from artwork.pipeline.make import make
from artwork.pipeline.solving import with_field_solutions
from artwork.product import Product
from artwork.report import plan
from artwork.report.plot import COLOURS, Plot
from artwork.report.responses import response_plots

_INTRODUCTION = """# Gallery of templates

`stripmask build NAME` builds a template as it is, and `stripmask new NAME` copies it for you to
edit. Each picture shows the plates and their predicted response, with the limits of the goals as
bars. Its caption names the solver and gives the verdict.
"""
_SOLVERS = {"fast": "fast models", "field": "field solver"}


def draw_plates(axes: Axes, product: Product) -> None:
    left = 0.0
    for drawing in product.drawings:
        shapes = [(drawing.layers.get(layer), colour) for layer, colour in plan.COLOURS.items()]
        for shape, colour in [*shapes, (plan.mounted_bodies(drawing.layout), plan.MOUNTED_COLOUR)]:
            for polygon in polygons(translate(shape, left)) if shape else ():
                plot_polygon(
                    polygon, axes, add_points=False, facecolor=colour, linewidth=0, snap=False
                )
        left += 1.05 * drawing.size[0]
    sizes = dict.fromkeys("{:g} × {:g} mm".format(*drawing.size) for drawing in product.drawings)
    axes.set_title("\n".join(sizes), fontsize=9)
    axes.set_aspect("equal")
    axes.margins(0.01)
    axes.set_axis_off()


def draw_plot(axes: Axes, title: str, plot: Plot) -> None:
    for curve, colour in zip(plot.curves, COLOURS, strict=False):
        style = "o" if len(curve.values) == 1 else "--" if curve.dashed else "-"
        axes.plot(curve.frequencies / 1e9, curve.values, style, color=colour, label=curve.label)
        for goal in (outcome.goal for outcome in curve.outcomes):
            for limit in (limit for limit in (goal.low, goal.high) if limit is not None):
                axes.plot(np.divide(goal.band, 1e9), [limit] * 2, "_-", color=colour, lw=3, mew=3)
    low, high = plot.span
    room = 0.05 * max(high - low, 0.2)
    axes.set(xlim=np.divide(plot.band, 1e9), ylim=(low - room, high + room))
    axes.set_title(f"{title}, {plot.unit or 'ratio'}, against GHz", fontsize=9)
    axes.tick_params(labelsize=8)
    axes.grid(color="0.9")
    if len(plot.curves) > 1:
        axes.legend(fontsize=7)


def chosen_plots(product: Product) -> list[tuple[str, Plot]]:
    """An amplifier's gain and noise, a match with its load, or else the S-parameters."""
    subjects = response_plots(product)
    if len(subjects) > 1 and "amplifier" not in subjects:
        return [(f"{name}: S-parameters", plots[-1]) for name, plots in subjects.items()][-2:]
    plots = next(iter(subjects.values()))
    if not (product.any_amplifier or plots[0].title.endswith("with the load")):
        plots = [plots[-1], *(plot for plot in plots if plot.title.startswith(("Refl", "Return")))]
    return [(plot.title, plot) for plot in plots[:2]]


def caption(product: Product) -> str:
    solvers = " and ".join(sorted({_SOLVERS[plate.solver] for plate in product.plates}))
    words = f"From the {solvers}. {product.verdict.headline}"
    if product.amplifier:
        whole, row = product.amplifier.response, product.amplifier.spec.design_row
        words += f" Gain {whole.gain[row]:.1f} dB, noise figure {whole.noise_figure[row]:.2f} dB."
    return words


def draw(name: str) -> None:
    product = with_field_solutions(make(load(name)))
    figure = Figure(figsize=(10, 2.7), layout="constrained")
    grid = figure.add_gridspec(1, 3)
    draw_plates(figure.add_subplot(grid[0]), product)
    plots = chosen_plots(product)
    for number, (title, plot) in enumerate(plots, 1):
        draw_plot(figure.add_subplot(grid[number] if len(plots) > 1 else grid[1:]), title, plot)
    figure.supxlabel(caption(product), fontsize=8, color="0.35")
    figure.savefig(buffer := io.BytesIO(), format="png", dpi=96)
    save(Image.open(buffer), f"gallery/{name}")


def main(names: list[str]) -> None:
    entries = (
        f"\n## {name}\n\n{summary(path)}.\n\n![{name}](pictures/gallery/{name}.png)\n"
        for name, path in sorted(templates().items())
    )
    (DOCS / "gallery.md").write_text(_INTRODUCTION + "".join(entries), "utf-8")
    for name in names or templates():
        draw(name)


if __name__ == "__main__":
    main(sys.argv[1:])
