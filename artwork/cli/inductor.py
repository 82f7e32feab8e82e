"""`stripmask inductor`: the calculator for printed inductors."""

from typing import Any

import click

from artwork.cli import lumped
from artwork.parts.lumped import Inductor


@click.command("inductor")
@click.option("--shape", metavar="SHAPE", help="loop, round or square.")
@click.option("--radius", metavar="LENGTH", help="Of the centre line; a spiral's outer one.")
@click.option("--turns", metavar="NUMBER")
@click.option("--crossing", metavar="HOW", help="Of a spiral: bridge (the default) or wire.")
@lumped.options
def command(**typed: Any) -> None:
    """Size an inductor, or solve one of given dimensions.

    VALUE is like "5.5 nH". Leave it out, and give every dimension, to find it.
    """
    lumped.answer(Inductor, **typed)
