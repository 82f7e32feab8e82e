"""`stripmask compare`: measurements beside the prediction, and the substrate that they show."""

import re
import warnings
from pathlib import Path

import click

from artwork.cli import common
from artwork.measured import results
from artwork.measured.fit import FITTED
from artwork.pipeline.compare import MeasuredFile, Options, compare
from artwork.pipeline.jobs import output_folder
from synth.errors import InputError, located, suggestion
from synth.units import FREQUENCY

_MEASURED = re.compile(r"([^=:]+)(?::(\d+(?:,\d+)*))?=(.+)")


@click.command("compare")
@common.design_argument
@click.argument("measured", metavar="PLATE=FILE...", nargs=-1, required=True)
@click.option("--fit", metavar="NAMES", help=f"Find some of: {','.join(FITTED)}.")
@click.option("--band", nargs=2, metavar="LOW HIGH", help="Default: to three times the frequency.")
@click.option("--thru", type=common.PATH, metavar="FILE", help="The two launches, back to back.")
@click.option("--keep-launches", is_flag=True, help="Take the data as they are.")
@click.option("--magnitudes", is_flag=True, help="Fit no phase of a plate that keeps its launches.")
@common.output_option
@common.set_option
@common.json_option
def command(
    source: str,
    measured: tuple[str, ...],
    fit: str | None,
    band: tuple[str, str] | None,
    thru: Path | None,
    keep_launches: bool,
    magnitudes: bool,
    output: Path | None,
    settings: tuple[str, ...],
    as_json: bool,
) -> None:
    """Lay measured Touchstone files over the prediction.

    PLATE:1,3=FILE is a measurement at some of a plate's ports. Two straight lines of different
    lengths among the plates remove the launches. Writes a page of plots under DIR/compare.
    """
    options = Options(band and _band(band), thru, keep_launches, _names(fit), magnitudes)
    files, design = list(map(_measured, measured)), common.load_design(source, settings)
    data = compare(design, files, options, output_folder(design, output))
    for warning in data["warnings"]:
        warnings.warn(warning, stacklevel=1)
    if as_json:
        common.print_json(data)
        return
    for entry in data["measurements"]:
        click.echo(results.measurement_words(entry))
    if rows := results.goal_rows(data):
        common.print_table(rows, text_columns=3)
    if data["fit"]:
        click.echo("The fit, with one standard deviation:")
        common.print_table(results.fit_rows(data["fit"]), text_columns=2)
    paths = list(map(Path, data["files"]))
    click.echo(f"Wrote to {paths[0].parent}: {' '.join(path.name for path in paths)}")


def _measured(text: str) -> MeasuredFile:
    if (match := _MEASURED.fullmatch(text)) is None:
        raise InputError(f"{text}: write it as PLATE=FILE, like filter=measured.s2p.")
    ports = tuple(map(int, match[2].split(","))) if match[2] else ()
    return MeasuredFile(match[1], Path(match[3]).expanduser(), ports)


def _names(text: str | None) -> tuple[str, ...]:
    names = [] if text is None else [name.strip() for name in text.split(",")]
    for name in (name for name in names if name not in FITTED):
        raise InputError(f'--fit: "{name}" cannot be fitted. {suggestion(name, FITTED)}')
    return tuple(name for name in FITTED if name in names)


def _band(ends: tuple[str, str]) -> tuple[float, float]:
    with located("--band"):
        low, high = sorted(map(FREQUENCY.parse, ends))
    return low, high
