"""`stripmask schema`: prints the JSON Schema of design files."""

from pathlib import Path

import click

from artwork.cli import common
from artwork.design.schema import schema_text
from artwork.export.folder import write_new


@click.command("schema")
@click.argument("file", type=common.PATH, required=False)
def command(file: Path | None) -> None:
    """Print the JSON Schema of design files, or write it to FILE."""
    if file is None:
        click.echo(schema_text(), nl=False)
    else:
        common.require_suffix(file, ".json")
        write_new(file, schema_text().encode())
