"""`stripmask build`: checks a design, writes its files and prints its dimensions."""

import textwrap
from contextlib import closing
from pathlib import Path
from typing import Any

import click

from artwork.cli import common
from artwork.design.model import Design
from artwork.export import format_names
from artwork.export.formats.html import REPORT
from artwork.pipeline.jobs import Build, build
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
from synth.errors import StripmaskError

_HEADINGS = ["part", "kind", "Z0 Ω", "width mm", "mask mm", "length mm", "bends", "asked"]
_COLOURS = {"ready": "green", "warnings": "yellow", "misses": "red"}


@click.command("build")
@common.design_argument
@common.output_option
@click.option("--only", metavar="FORMATS", help=f"Some of: {','.join(format_names())}.")
@common.set_option
@click.option("--watch", is_flag=True, help="Build on each save, and update an open report.")
@common.json_option
def command(
    source: str,
    output: Path | None,
    only: str | None,
    settings: tuple[str, ...],
    watch: bool,
    as_json: bool,
) -> None:
    """Check a design and write its masks.

    DESIGN is a file, or the name of a template.
    """
    if not watch:
        build_and_print(common.load_design(source, settings), output, only, as_json)
        return
    from artwork.cli import watching
    from artwork.pipeline.live import LiveReport

    def rebuild() -> None:
        live.tell(busy=True, stale=True)
        try:
            built = live.build(common.load_design(source, settings), output, _formats(only))
        except StripmaskError as error:
            live.tell(busy=False, error=str(error))
            raise
        _print_build(built, as_json)

    with closing(LiveReport()) as live:
        watching.watch(Path(source), rebuild)


def build_and_print(design: Design, output: Path | None, only: str | None, as_json: bool) -> None:
    _print_build(build(design, output, _formats(only), parallel=True), as_json)


def _formats(only: str | None) -> list[str] | None:
    return None if only is None else [name.strip().lower() for name in only.split(",")]


def _print_build(built: Build, as_json: bool) -> None:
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
    headline, reasons = verdict(built.summary)
    click.echo()
    click.secho(headline, bold=True, fg=_COLOURS[built.summary["verdict"]])
    click.echo(textwrap.fill(reasons, 92))
    if (report := built.folder / REPORT) in built.files:
        click.echo(f"Open {report}")
    elif built.files:
        click.echo(f"Open {built.files[0]}" if len(built.files) == 1 else f"Look in {built.folder}")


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
