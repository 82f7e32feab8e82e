"""What the calculators share: the options that describe a substrate and a process."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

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


def take(options: dict[str, Any], keys: Any) -> dict[str, Any]:
    """Removes these keys from the options, and returns those that were given."""
    return given({key: options.pop(key, None) for key in keys})


def take_substrate(options: dict[str, Any]) -> Substrate:
    return validate(SubstrateTable, take(options, SubstrateTable.model_fields)).resolve()
