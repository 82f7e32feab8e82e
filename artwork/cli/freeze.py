"""`stripmask freeze`: writes a design with every dimension and route fixed."""

from pathlib import Path

import click

from artwork.cli import common
from artwork.pipeline.jobs import freeze


@click.command("freeze")
@common.design_argument
@click.argument("file", type=common.PATH, required=False)
@common.set_option
def command(source: str, file: Path | None, settings: tuple[str, ...]) -> None:
    """Fix every dimension and route in a new design file.

    It builds the same metal in every later release. FILE defaults to <name>-frozen.toml.
    """
    click.echo(f"Wrote {freeze(common.load_design(source, settings), file)}")
