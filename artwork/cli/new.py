"""stripmask new"""

from pathlib import Path

import click

from artwork.cli import common
from artwork.design.templates import template
from artwork.export.folder import write_new


@click.command("new")
@click.argument("name", metavar="TEMPLATE")
@click.argument("file", type=common.PATH, required=False)
def command(name: str, file: Path | None) -> None:
    """Copy a template, to edit it.

    FILE defaults to <TEMPLATE>.toml.
    """
    source = template(name)
    write_new(path := file or Path(source.name), source.read_bytes())
    click.echo(f"Wrote {path}. Edit it, then run: stripmask build {path}")
