"""`stripmask build`: checks a design, writes its files and prints its dimensions."""

import textwrap
from pathlib import Path
from typing import Any

import click

from artwork.cli import common, watching
from artwork.design.model import Design
from artwork.export import format_names
from artwork.pipeline.jobs import build
from artwork.report.direct_current import dc_rows
from artwork.report.summary import chip_value
from artwork.report.verdict import (
    amplifier_figures,
    artwork_words,
    deviation_words,
    goal_rows,
    housing_words,
    part_words,
    verdict,
)

_HEADINGS = ["part", "kind", "Z0 Ω", "width mm", "mask mm", "length mm", "bends", "asked"]


@click.command("build")
@common.design_argument
@common.output_option
@click.option("--only", metavar="FORMATS", help=f"Some of: {','.join(format_names())}.")
@common.set_option
@click.option("--watch", is_flag=True, help="Build again each time that the design is saved.")
@common.json_option
def command(source: str, watch: bool, **options: Any) -> None:
    """Check a design and write its masks.

    DESIGN is a file, or the name of a template.
    """
    if watch:
        watching.watch(Path(source), lambda: _build(source, **options))
    else:
        _build(source, **options)


def _build(
    source: str, output: Path | None, only: str | None, settings: tuple[str, ...], as_json: bool
) -> None:
    build_and_print(common.load_design(source, settings), output, only, as_json)


def build_and_print(design: Design, output: Path | None, only: str | None, as_json: bool) -> None:
    formats = None if only is None else [name.strip().lower() for name in only.split(",")]
    built = build(design, output, formats, parallel=True)
    if as_json:
        common.print_json(built.summary | {"files": [str(path) for path in built.files]})
        return
    for name, plate in built.summary["plates"].items():
        _print_plate(name, plate, deviation_words(built.summary, name))
    if amplifier := built.summary.get("amplifier"):
        click.echo(f"amplifier: {amplifier['device']}")
        common.print_table(amplifier_figures(amplifier), text_columns=2)
        click.echo()
    if dc := dc_rows(built.summary):
        click.echo("DC:")
        common.print_table(dc, text_columns=2)
        click.echo()
    if housing := built.summary.get("housing"):
        click.echo(f"housing: {housing_words(housing)}\n")
    if rows := goal_rows(built.summary):
        common.print_table(rows, text_columns=4)
        click.echo()
    for waived in built.summary["waived"]:
        click.echo(f"Waived {waived['name']}: {waived['problem']}")
    click.echo(f"Wrote to {built.folder}:")
    names = " ".join(path.name for path in built.files)
    click.echo(textwrap.indent(textwrap.fill(names, 90, break_on_hyphens=False), "  "))
    click.echo(textwrap.fill(" ".join(verdict(built.summary)), 92))


def _print_plate(name: str, plate: dict[str, Any], deviation: str) -> None:
    heading = "{}: {:g} × {:g} mm".format(name, *plate["size_mm"])
    click.echo(f"{heading}, {deviation}" if deviation else heading)
    if "artwork" in plate:
        click.echo(textwrap.indent("\n".join(artwork_words(plate)), "  "))
    else:
        common.print_table([_HEADINGS, *map(_row, plate["parts"])], text_columns=2)
    for part in plate["parts"]:
        if words := part_words(part):
            click.echo(f"  {part['name']}: {words}")
    for chip in plate["mounted"]:
        click.echo(f"  mount {chip['name']}: {chip_value(chip)}, {chip['package']}")
    click.echo()


def _row(part: dict[str, Any]) -> list[str]:
    asked = [(part.get("asked_z0_ohm"), " Ω"), (part.get("asked_length_deg"), "°")]
    return [
        part["name"],
        part["part"],
        f"{part['z0_ohm']:.1f}" if "z0_ohm" in part else "",
        *(f"{part[key]:.3f}" for key in ("width_mm", "mask_width_mm", "length_mm")),
        str(part.get("bends") or ""),
        ", ".join(f"{value:g}{unit}" for value, unit in asked if value),
    ]
