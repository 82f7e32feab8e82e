"""`stripmask mask`: masks from another program's artwork, with no design file."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

import click

from artwork.cli import common
from artwork.cli.build import build_and_print
from artwork.design.overrides import parse_override
from artwork.design.reader import load, name_from_stem
from artwork.export import format_names
from artwork.readers.contents import Nested
from synth.errors import InputError, located
from synth.units import LENGTH

_NUMBER = re.compile(r"\s*[\d.]+\s*")


@click.command("mask")
@click.argument("file", type=common.PATH)
@click.option("--layer", metavar="LAYER", help="The metal's layer, like TOP or 7/0.")
@click.option("--via-layer", metavar="LAYER", help="The holes' layer; for Gerber, a drill file.")
@click.option("--outline-layer", metavar="LAYER", help="The edge's layer; for Gerber, a file.")
@click.option("--cell", metavar="NAME", help="The cell, block or sheet to read.")
@click.option("--unit", metavar="UNIT", help="The unit of a DXF file, like mil.")
@click.option(
    "--nested",
    type=click.Choice(get_args(Nested)),
    help="What it means when DXF outlines lie inside others.",
)
@click.option("--size", metavar="WxH", help="The plate from the file's origin, like 25.4x20mm.")
@click.option("--scale", "scales", multiple=True, metavar="N", help="Default: 10 and 20.")
@click.option("--etch-compensation", metavar="LENGTH", help="Added to each width, like 20um.")
@click.option("--frequency", metavar="F", help="Solve the plate, and write its Touchstone file.")
@click.option("--waive", multiple=True, metavar="RULE", help="Accept a broken rule, like gap.")
@click.option("--only", metavar="FORMATS", help=f"Some of: {','.join(format_names())}.")
@common.output_option
@common.set_option
@common.json_option
def command(
    file: Path,
    size: str | None,
    scales: tuple[str, ...],
    etch_compensation: str | None,
    frequency: str | None,
    waive: tuple[str, ...],
    only: str | None,
    output: Path | None,
    settings: tuple[str, ...],
    as_json: bool,
    **keys: str | None,
) -> None:
    """Make masks from a DXF, GDSII, OASIS or Gerber file.

    The plate is named for the file. A length with no unit is in millimetres. --set takes any key
    of a design file, like mask.tone=clear.
    """
    name = name_from_stem(file.stem)
    plate: dict[str, Any] = {"artwork": {"file": file.name} | keys, "size": size and _size(size)}
    names = [rule if ":" in rule else f"{name}:artwork:{rule}" for rule in waive]
    content: dict[str, Any] = {
        "name": name,
        "frequency": frequency,
        "plates": {name: plate},
        "waive": [{"finding": each, "reason": "accepted with --waive"} for each in names],
    }
    if scales:
        content["mask"] = {"scales": [scale.removesuffix(":1") for scale in scales]}
    if etch_compensation:
        content["process"] = {"etch_compensation": _length(etch_compensation)}
    if file.resolve().parent == (output or Path("output", name)).resolve():
        raise InputError(
            f"{file}: the masks would be written over it. Give another folder with -o."
        )
    design = load(content, dict(map(parse_override, settings)))
    design = replace(design, source="stripmask mask", folder=file.parent, from_options=True)
    build_and_print(design, output, only, as_json)


def _length(text: str) -> str:
    return f"{text} mm" if _NUMBER.fullmatch(text) else text


def _size(text: str) -> list[str]:
    """The two sides in "25.4x20", "1x0.5in" or "1in x 20mm"."""
    sides = re.split("[x×X]", text)
    with located("--size"):
        if len(sides) != 2:
            raise InputError(f'is "{text}". Write it like 25.4x20mm.')
        width, height = sides[0], _length(sides[1])
        if _NUMBER.fullmatch(width):
            width += height.lstrip("0123456789. ")
        return [f"{LENGTH.parse(side.strip()):.9f} mm" for side in (width, height)]
