"""The report as one page that needs no other file. It reads and prints without its scripts."""

import base64
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

import jinja2

from artwork.product import Plate, Product
from artwork.report import verdict as words
from artwork.report.direct_current import dc_rows
from artwork.report.plan import COLUMNS, plan_of
from artwork.report.remarks import remarks
from artwork.report.responses import response_plots
from artwork.report.smith import smith_charts
from artwork.report.summary import summary
from artwork.sheets.page import Page
from artwork.sheets.page_svg import page_svg
from artwork.sheets.parts_list import parts_list
from artwork.sheets.schematic import schematic_pictures
from synth.units import engineering

WEB = Path(__file__).with_name("web")

_SOLVERS = {"fast": "the fast models", "field": "the field solver"}


def report_page(product: Product) -> str:
    """With a place for the list of the build's files, which `deliveries.with_files` fills in."""
    data = summary(product)
    amplifier, smith = data.get("amplifier"), smith_charts(product)
    headline, reasons = words.verdict(data)
    if product.failed:
        headline, reasons = "It fails its checks.", "No masks were written."
    return (
        _templates()
        .get_template("report.html.jinja")
        .render(
            design=data,
            frequency=data["frequency_hz"] and engineering(data["frequency_hz"], "Hz"),
            substrate=str(product.design.substrate),
            headline=headline,
            reasons=reasons,
            goals=words.goal_rows(data),
            figures=words.amplifier_figures(amplifier) if amplifier else [],
            remarks=list(remarks(product)),
            plans=[plan_of(drawing, data["plates"][drawing.name]) for drawing in product.drawings],
            columns={key: heading for key, (heading, _) in COLUMNS.items()},
            plots=response_plots(product),
            smith=smith,
            solvers={p.drawing.name: _solver_words(p) for p in product.plates if p.predicted}
            | _ridge_words(product),
            currents={
                plate.drawing.name: _data_uri("png", plate.field.picture())
                for plate in product.plates
                if plate.field
            },
            schematics=[
                (title, page.size[0], *_pictures([page]))
                for title, page in schematic_pictures(product)
            ],
            housing=_pictures(_housing_pages(product)),
            parts=parts_list(product),
            words=words,
            dc=dc_rows(data),
            asset=asset,
        )
    )


def asset(name: str) -> str:
    """A style sheet or a script of the page."""
    return (WEB / name).read_text(encoding="utf-8")


@cache
def _templates() -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.FileSystemLoader(WEB),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )


def _solver_words(plate: Plate) -> str:
    if plate.field is None:
        return "From the fast models."
    solved, source = plate.field.frequencies[-1], "From the field solver"
    if plate.frequencies[-1] > solved * (1 + 1e-9):
        source += f", and above {engineering(solved, 'Hz', 3)} from the fast models"
    radiated = f"up to {plate.field.radiated:.1%} of a port's power radiates"
    return f"{source}. At the design frequency, {radiated}."


def _ridge_words(product: Product) -> dict[str, str]:
    if not product.amplifier:
        return {}
    sides = [plate for plate in product.plates if plate.drawing.name in ("input", "output")]
    solvers = sorted({_SOLVERS[plate.solver] for plate in sides})
    return {
        "amplifier": f"The transistor's data between both plates, from {' and '.join(solvers)}."
    }


def _housing_pages(product: Product) -> Iterator[Page]:
    if product.housing:
        from artwork.sheets.assembly import housed_plan
        from artwork.sheets.machining.isometric import isometric_page

        yield housed_plan(product, product.housing)
        yield isometric_page(product.housing.body)


def _pictures(pages: Iterable[Page]) -> list[str]:
    return [_data_uri("svg+xml", page_svg(page)) for page in pages]


def _data_uri(kind: str, picture: bytes) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(picture).decode()}"
