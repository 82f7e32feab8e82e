"""`stripmask new`: copies a template and the files that it needs."""

from pathlib import Path

import click

from artwork.cli import common
from artwork.design.templates import companions, template
from artwork.export.folder import write_new


@click.command("new")
@click.argument("name", metavar="TEMPLATE")
@click.argument("file", type=common.PATH, required=False)
def command(name: str, file: Path | None) -> None:
    """Copy a template, to edit it.

    FILE defaults to <TEMPLATE>.toml.
    """
    source = template(name)
    path = file or Path(source.name)
    for data in companions(source):
        copy = path.parent / data.name
        if not (copy.is_file() and copy.read_bytes() == data.read_bytes()):
            write_new(copy, data.read_bytes())
    write_new(path, source.read_bytes())
    click.echo(f"Wrote {path}. Edit it, then run: stripmask build {path}")
