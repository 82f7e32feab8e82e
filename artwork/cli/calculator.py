"""What the calculators share: the options that describe a substrate and a process."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import click

from artwork.cli import common
from artwork.core.fields import Frequency, Table
from artwork.design.materials import SubstrateTable
from artwork.design.reader import validate
from synth.substrate import PRESETS, Substrate

Command = TypeVar("Command", bound=Callable[..., Any])

_SUBSTRATE = [
    click.option("--frequency", required=True, metavar="FREQUENCY", help='Like "2.4 GHz".'),
    click.option("--substrate", "preset", metavar="PRESET", help=f"One of: {', '.join(PRESETS)}."),
    click.option("--er", metavar="NUMBER", help="This and those below override the preset."),
    click.option("--height", metavar="LENGTH"),
    click.option("--metal-thickness", metavar="LENGTH"),
    click.option("--loss-tangent", metavar="NUMBER"),
    click.option("--roughness", metavar="LENGTH"),
    click.option("--lid-height", metavar="LENGTH", help="Above the substrate."),
]


def substrate_options(command: Command) -> Command:
    for option in reversed(_SUBSTRATE):
        command = option(command)
    return command


def given(options: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in options.items() if value is not None}


def take(options: dict[str, Any], keys: Iterable[str]) -> dict[str, Any]:
    """Removes these keys from the options, and returns those that were given."""
    return given({key: options.pop(key, None) for key in keys})


class _Question(Table):
    frequency: Frequency


def take_frequency(options: dict[str, Any]) -> float:
    return validate(_Question, take(options, ["frequency"])).frequency


def print_figures(answer: dict[str, Any], rows: dict[str, tuple[str, str, str]]) -> None:
    """`rows` gives each key its label, its format and its unit."""
    known = ((answer[key], *row) for key, row in rows.items() if answer[key] is not None)
    table = [(label, f"{value:{digits}} {unit}") for value, label, digits, unit in known]
    common.print_table(table, text_columns=2)


def take_substrate(options: dict[str, Any]) -> Substrate:
    return validate(SubstrateTable, take(options, SubstrateTable.model_fields)).resolve()
