"""report.html: the report of a build, as one page that needs no other file."""

from pathlib import Path

from artwork.product import Files, Product
from artwork.report.summary import summary
from artwork.report.verdict import (
    amplifier_figures,
    artwork_words,
    deviation_words,
    goal_rows,
    housing_words,
    part_words,
    verdict,
)
from artwork.sheets.assembly import housed_plan
from artwork.sheets.dimensioned import dimensioned
from artwork.sheets.machining.isometric import isometric_page
from artwork.sheets.parts_list import parts_list
from synth.units import engineering, rounded

_TEMPLATE = Path(__file__).parents[2] / "report" / "report.html.jinja"


def files(product: Product) -> Files:
    import jinja2

    from artwork.report import charts

    data, amplifier = summary(product), product.any_amplifier
    template = jinja2.Template(
        _TEMPLATE.read_text(encoding="utf-8"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    page = template.render(
        design=data,
        substrate=str(product.design.substrate),
        verdict=verdict(data),
        goals=goal_rows(data),
        figures=amplifier_figures(data["amplifier"]) if amplifier else [],
        drawings={
            drawing.name: list(map(charts.page_picture, dimensioned(product, drawing).pages))
            for drawing in product.drawings
        },
        smith=charts.smith_charts(product),
        plots=charts.amplifier_plots(amplifier) if amplifier else charts.plate_plots(product),
        assembly=product.housing and charts.page_picture(housed_plan(product, product.housing)),
        body=product.housing and charts.page_picture(isometric_page(product.housing.body)),
        parts=parts_list(product),
        artwork_words=artwork_words,
        deviation_words=deviation_words,
        housing_words=housing_words,
        part_words=part_words,
        engineering=engineering,
        rounded=rounded,
    )
    yield "report.html", page.encode()
