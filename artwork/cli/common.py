"""Options and printing that the commands share."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from artwork.design.model import Design
from artwork.design.overrides import parse_override
from artwork.design.reader import load
from synth.errors import InputError

PATH = click.Path(path_type=Path)

design_argument = click.argument("source", metavar="DESIGN")
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
output_option = click.option(
    "-o", "--output", type=PATH, metavar="DIR", help="The output folder. Default: output/<name>."
)
set_option = click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="KEY=VALUE",
    help="Override a key, like substrate.er=9.8. May be repeated.",
)


def load_design(source: str, settings: Sequence[str]) -> Design:
    return load(source, dict(map(parse_override, settings)))


def require_suffix(path: Path, suffix: str) -> None:
    if path.suffix.lower() != suffix:
        raise InputError(f"{path}: it will be a {suffix[1:].upper()}. Name it {path.stem}{suffix}.")


def print_json(data: Any) -> None:
    click.echo(json.dumps(data, indent=1))


def print_table(rows: Sequence[Sequence[str]], text_columns: int) -> None:
    """Print rows in aligned columns. Those after the first `text_columns` are figures, and are
    aligned to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (
            cell.ljust(width) if number < text_columns else cell.rjust(width)
            for number, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        click.echo(("  " + "  ".join(cells)).rstrip())
