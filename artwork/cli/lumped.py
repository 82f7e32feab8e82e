"""The options and the output that `stripmask inductor` and `stripmask capacitor` share."""

import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import click

from artwork.cli import calculator, common
from artwork.cli.calculator import Command
from artwork.core.component import SizingContext
from artwork.core.part import Site
from artwork.core.pose import Pose
from artwork.core.table import validate
from artwork.design.materials import PROCESS_PRESETS, ProcessTable
from artwork.export.swatch import write_swatch
from artwork.parts.lumped import LumpedPart
from artwork.parts.printed.body import UNITS
from artwork.parts.printed.request import SHAPES
from artwork.report.summary import substrate_summary
from synth.errors import InputError, ModelWarning
from synth.medium import Medium
from synth.units import rounded

_OPTIONS = [
    click.argument("value", required=False),
    click.option("--connection", metavar="HOW", help="series (the default) or shunt."),
    click.option("--width", metavar="LENGTH", help="Of the strip, a finger or the upper plate."),
    click.option("--gap", metavar="LENGTH"),
    click.option("--lead", metavar="LENGTH", help="From each terminal to the part."),
    click.option("--process", metavar="PRESET", help=f"One of: {', '.join(PROCESS_PRESETS)}."),
    click.option("--etch-compensation", metavar="LENGTH"),
    click.option("--min-width", metavar="LENGTH"),
    click.option("--min-gap", metavar="LENGTH"),
    click.option("--dielectric-er", metavar="NUMBER"),
    click.option("--dielectric-thickness", metavar="LENGTH"),
    click.option(
        "-o", "--draw", "--output", "file", type=common.PATH, help="A .gds, .dxf or .svg to write."
    ),
    common.json_option,
]


def options(command: Command) -> Command:
    """Add the options for a printed part, its process and its substrate to a command."""
    for option in reversed(_OPTIONS):
        command = option(command)
    return calculator.substrate_options(command)


def answer(kind: type[LumpedPart], file: Path | None, as_json: bool, **typed: Any) -> None:
    """Size or solve a printed part from the options typed, print it, and draw it if asked."""
    substrate = calculator.take_substrate(typed)
    frequency = calculator.take_frequency(typed)
    typed["preset"] = typed.pop("process")
    table = validate(ProcessTable, calculator.take(typed, ProcessTable.model_fields))
    spec = validate(kind, {"part": kind.kind} | calculator.given(typed))
    if spec.shape in ("chip", "single-layer"):
        raise InputError(
            f"--shape: a chip is bought, not sized. Use {' or '.join(SHAPES[kind.kind])}."
        )
    process = table.resolve(substrate)
    body = spec.printed(SizingContext(Medium(substrate, frequency), process))
    site = Site(body.line_width)
    facts = body.facts(site, Pose())
    for warning in body.warnings(body.home):
        warnings.warn(warning, ModelWarning, stacklevel=1)
    if file:
        write_swatch(file, body.cell(site), process)
    if as_json:
        context = {"frequency_hz": frequency, "substrate": substrate_summary(substrate)}
        common.print_json(facts | facts["dimensions"] | context)
        return
    click.echo(f"{facts['shape']} {kind.kind} in {facts['connection']}; {substrate}")
    common.print_table(list(_rows(facts, *UNITS[kind.kind])), text_columns=2)


def _rows(facts: dict[str, Any], unit: str, suffix: str) -> Iterator[tuple[str, str]]:
    figure = partial(rounded, digits=4)
    for key, size in facts["dimensions"].items():
        yield key.removesuffix("_mm").replace("_", " "), f"{size}{' mm' * key.endswith('_mm')}"
    yield "solved value", figure(facts[f"solved_{suffix}"], unit)
    for name, value in facts[f"closed_forms_{suffix}"].items():
        yield f"closed form ({name})", figure(value, unit)
    pi = facts["pi_network"]
    ohms = complex(pi["series_resistance_ohm"], pi["series_reactance_ohm"])
    yield "π network, in series", f"{ohms.real:.3g} {ohms.imag:+.4g}j Ω"
    yield "π network, to ground", ", ".join(figure(c, "F") for c in pi["shunt_capacitance_f"])
    yield "Q", f"{facts['q']:.0f}" if facts["q"] else "no loss"
    resonance = facts["self_resonance_hz"]
    yield "self-resonance", figure(resonance, "Hz") if resonance else "beyond the model's range"
