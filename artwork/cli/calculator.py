"""The options and the printing that the calculator commands share."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import click

from artwork.cli import common
from artwork.core.fields import Frequency
from artwork.core.table import Table, validate
from artwork.design.materials import SubstrateTable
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
    """Add the options for a frequency and a substrate to a command."""
    for option in reversed(_SUBSTRATE):
        command = option(command)
    return command


def given(options: dict[str, Any]) -> dict[str, Any]:
    """The options that the user gave."""
    return {key: value for key, value in options.items() if value is not None}


def take(options: dict[str, Any], keys: Iterable[str]) -> dict[str, Any]:
    """Remove these keys from the options, and return those that the user gave."""
    return given({key: options.pop(key, None) for key in keys})


class _FrequencyOption(Table):
    frequency: Frequency


def take_frequency(options: dict[str, Any]) -> float:
    return validate(_FrequencyOption, take(options, ["frequency"])).frequency


def print_figures(answer: dict[str, Any], rows: dict[str, tuple[str, str, str]]) -> None:
    """Print the figures of an answer as a table. `rows` gives each key its label, format and
    unit."""
    known = ((answer[key], *row) for key, row in rows.items() if answer[key] is not None)
    table = [(label, f"{value:{digits}} {unit}") for value, label, digits, unit in known]
    common.print_table(table, text_columns=2)


def take_substrate(options: dict[str, Any]) -> Substrate:
    return validate(SubstrateTable, take(options, SubstrateTable.model_fields)).resolve()
