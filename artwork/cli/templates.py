"""`stripmask templates`: lists the designs that come with stripmask."""

import click

from artwork.cli import common
from artwork.design.templates import summary, templates


@click.command("templates")
@common.json_option
def command(as_json: bool) -> None:
    """List the ready designs."""
    rows = [(name, summary(path)) for name, path in templates().items()]
    if as_json:
        common.print_json(dict(rows))
    else:
        common.print_table(rows, text_columns=2)
