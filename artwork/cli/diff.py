"""The `diff` command, which compares the shapes in two files or folders."""

import warnings
from pathlib import Path
from typing import Any, get_args

import click

from artwork.checks.comparison import DEFAULT_TOLERANCE, LayerDifference, compare
from artwork.cli import common
from artwork.export.folder import mend, write_new
from artwork.readers import Choices
from artwork.readers.contents import Nested
from synth.errors import InputError, located
from synth.units import LENGTH


@click.command("diff")
@click.argument("first", metavar="A", type=common.PATH)
@click.argument("second", metavar="B", type=common.PATH)
@click.option(
    "--tolerance",
    default=f"{DEFAULT_TOLERANCE * 1e3:g} um",
    metavar="LENGTH",
    show_default=True,
    help="Differences no thicker than this do not count.",
)
@click.option(
    "--layer", "layers", multiple=True, metavar="LAYER", help="Only this, like MASK or 7/0."
)
@click.option("--cell", multiple=True, metavar="NAME", help="The cell, block or sheet to read.")
@click.option("--unit", multiple=True, metavar="UNIT", help="The unit of a DXF file, like mil.")
@click.option(
    "--nested",
    multiple=True,
    type=click.Choice(get_args(Nested)),
    help="What it means when DXF outlines lie inside others.",
)
@click.option(
    "--overlay", type=common.PATH, metavar="PNG", help="Write a picture of the differences."
)
@common.json_option
def command(
    first: Path,
    second: Path,
    tolerance: str,
    layers: tuple[str, ...],
    overlay: Path | None,
    as_json: bool,
    **choices: tuple[Any, ...],
) -> None:
    """Compare the shapes in two files or build folders.

    Files may be GDSII, OASIS, DXF or Gerber, in any pairing. --cell, --unit and --nested hold for
    both; give one twice to have a value for A and another for B.
    """
    with located("--tolerance"):
        thickness = LENGTH.parse(tolerance)
    if overlay:
        common.require_suffix(overlay, ".png")
    mend(first)
    mend(second)
    found = compare(first, second, thickness, layers, _choices(choices))
    for warning in found.warnings:
        warnings.warn(warning, stacklevel=1)
    if overlay:
        from artwork.report.pictures import overlay_picture

        write_new(overlay, overlay_picture(found, str(first), str(second)), overwrite=True)
    if as_json:
        common.print_json(
            {
                "same": found.same,
                "differences": list(map(_data, found.layers)),
                "unpaired": list(map(str, found.unpaired)),
                "warnings": found.warnings,
            }
        )
    else:
        click.echo(found.report(str(first), str(second)) or f"The same, within {tolerance}.")
    raise SystemExit(0 if found.same else 1)


def _choices(given: dict[str, tuple[Any, ...]]) -> tuple[Choices, Choices]:
    for name, values in given.items():
        if len(values) > 2:
            raise InputError(f"--{name} is given {len(values)} times. Give it once or twice.")
    first, second = (
        Choices(**{name: values[n] for name, values in given.items() if values}, spelling="--{} {}")
        for n in (0, -1)
    )
    return first, second


def _data(found: LayerDifference) -> dict[str, Any]:
    places = [
        {
            "only_in": patch.only_in,
            "at_mm": patch.at,
            "bounds_mm": patch.bounds,
            "thickness_mm": round(patch.thickness, 7),
            "area_mm2": patch.area,
        }
        for patch in found.patches
    ]
    return {"file": found.file, "layer": found.layer, "area_mm2": found.area, "places": places}
