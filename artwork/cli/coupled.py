"""`stripmask coupled`: the calculator for coupled lines."""

import click

from artwork.cli import calculator, common
from artwork.core.table import validate
from artwork.parts.coupled import Coupled
from artwork.report.summary import substrate_summary
from synth import coupled
from synth.medium import Medium
from synth.units import Angle

_ROWS = {
    "width_mm": ("width", ".4f", "mm"),
    "gap_mm": ("gap", ".4f", "mm"),
    "length_mm": ("length", ".4f", "mm"),
    "z_even_ohm": ("even impedance", ".2f", "Ω"),
    "z_odd_ohm": ("odd impedance", ".2f", "Ω"),
    "eps_even": ("even permittivity", ".4f", ""),
    "eps_odd": ("odd permittivity", ".4f", ""),
    "coupling_db": ("coupling", ".2f", "dB"),
}


@click.command("coupled")
@click.option("--z-even", metavar="OHMS")
@click.option("--z-odd", metavar="OHMS")
@click.option("--coupling", metavar="LEVEL", help='Of a matched coupler, like "10 dB".')
@click.option("--width", metavar="LENGTH", help="With --gap, the pair to analyse.")
@click.option("--gap", metavar="LENGTH")
@click.option("--length", metavar="LENGTH", help='Default: "90 deg".')
@calculator.substrate_options
@common.json_option
def command(as_json: bool, **options: str | None) -> None:
    """Work out the width and gap of coupled lines, or their impedances."""
    substrate, frequency = calculator.take_substrate(options), calculator.take_frequency(options)
    spec = validate(Coupled, {"part": "coupled"} | calculator.given(options))
    width, gap = spec.cross_section(Medium(substrate, frequency))
    pair = coupled.analyse(width, gap, substrate, frequency)
    length = pair.length(spec.length.degrees) if isinstance(spec.length, Angle) else spec.length
    figures = (width, gap, length, pair.even.z0, pair.odd.z0, pair.even.eps_eff, pair.odd.eps_eff)
    answer = dict(zip(_ROWS, map(float, (*figures, pair.coupling)), strict=True))
    if as_json:
        context = {"frequency_hz": frequency, "substrate": substrate_summary(substrate)}
        common.print_json(answer | context)
        return
    click.echo(substrate)
    calculator.print_figures(answer, _ROWS)
