"""`stripmask capacitor`: the calculator for printed capacitors."""

from typing import Any

import click

from artwork.cli import lumped
from artwork.parts.lumped import Capacitor


@click.command("capacitor")
@click.option("--shape", metavar="SHAPE", help="interdigital or overlay.")
@click.option("--fingers", metavar="COUNT")
@click.option("--length", metavar="LENGTH", help="Over which fingers or plates overlap.")
@click.option("--end-gap", metavar="LENGTH")
@click.option("--bus", metavar="LENGTH", help="The width of the bars that join the fingers.")
@lumped.options
def command(**typed: Any) -> None:
    """Size a capacitor, or solve one of given dimensions.

    VALUE is like "2.3 pF". Leave it out, and give every dimension, to find it.
    """
    lumped.answer(Capacitor, **typed)
