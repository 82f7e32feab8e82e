"""`stripmask line`: the calculator for one microstrip line."""

import math
from typing import Any

import click

from artwork.cli import calculator, common
from artwork.core.fields import Frequency, Impedance, Length, LineLength
from artwork.core.table import Table, validate
from artwork.report.summary import substrate_summary
from synth import microstrip
from synth.errors import InputError
from synth.substrate import Substrate
from synth.units import Angle

_DB_PER_NEPER = 20 / math.log(10)
_ROWS = {
    "z0_ohm": ("impedance", ".2f", "Ω"),
    "width_mm": ("width", ".4f", "mm"),
    "length_mm": ("length", ".4f", "mm"),
    "length_deg": ("electrical length", ".2f", "°"),
    "eps_eff": ("effective permittivity", ".4f", ""),
    "wavelength_mm": ("wavelength", ".3f", "mm"),
    "conductor_loss_db_per_m": ("conductor loss", ".3f", "dB/m"),
    "dielectric_loss_db_per_m": ("dielectric loss", ".3f", "dB/m"),
}


class _LineOptions(Table):
    z0: Impedance | None = None
    width: Length | None = None
    length: LineLength | None = None
    frequency: Frequency


@click.command("line")
@click.option("--z0", metavar="OHMS", help="The impedance to find a width for.")
@click.option("--width", metavar="LENGTH", help='The width to analyse, like "0.6 mm".')
@click.option("--length", metavar="LENGTH", help='Electrical or physical: "90 deg", "12 mm".')
@calculator.substrate_options
@common.json_option
def command(as_json: bool, **options: str | None) -> None:
    """Work out a line's width, or its impedance."""
    asked = validate(_LineOptions, calculator.take(options, _LineOptions.model_fields))
    substrate = calculator.take_substrate(options)
    if (asked.z0 is None) == (asked.width is None):
        raise InputError("Give either --z0 or --width.")
    answer = _answer(asked, substrate)
    if as_json:
        common.print_json(answer | {"substrate": substrate_summary(substrate)})
        return
    click.echo(substrate)
    calculator.print_figures(answer, _ROWS)


def _answer(asked: _LineOptions, substrate: Substrate) -> dict[str, Any]:
    width = asked.width or microstrip.solve_width(asked.z0 or 0, substrate, asked.frequency)
    line = microstrip.analyse(width, substrate, asked.frequency)
    wavelength = float(line.length(360))
    length = asked.length
    if isinstance(length, Angle):
        length = wavelength * length.degrees / 360
    return {
        "z0_ohm": float(line.z0),
        "eps_eff": float(line.eps_eff),
        "width_mm": float(line.width),
        "length_mm": length,
        "length_deg": length and 360 * length / wavelength,
        "wavelength_mm": wavelength,
        "conductor_loss_db_per_m": float(line.conductor_loss) * _DB_PER_NEPER * 1e3,
        "dielectric_loss_db_per_m": float(line.dielectric_loss) * _DB_PER_NEPER * 1e3,
        "frequency_hz": asked.frequency,
    }
