"""stripmask verify: solves the drawn plates with a field solver, and tunes them on request."""

import math
import sys
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click

from artwork.cli import common
from artwork.fullwave.comparison import Comparison
from artwork.fullwave.results import figures
from artwork.fullwave.settings import SOLVER_NAMES, Settings, Solver
from artwork.pipeline.jobs import output_folder, raise_on_errors
from artwork.pipeline.make import make
from artwork.pipeline.tuning import tune
from artwork.pipeline.verify import comparisons, write

_CURVES = {"ideal": "ideal", "predicted": "predicted", "full_wave": "full wave"}
_LOG_EVERY = 15  # seconds


class _Range(click.FloatRange):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if math.isnan(number := super().convert(value, param, ctx)):
            self.fail("nan is not a number.", param, ctx)
        return number


@click.command("verify", context_settings={"show_default": True})
@common.design_argument
@click.option(
    "--solver",
    type=click.Choice(list(SOLVER_NAMES)),
    default=Settings.solver,
    help="openems is a separate program.",
)
@click.option("--tune", "tuned", is_flag=True, help="Redraw until the solver agrees, and save.")
@click.option("--plate", "only", multiple=True, metavar="NAME", help="Only this plate.")
@click.option("--fineness", type=_Range(0.5, 4), default=1.0, help="2 halves every cell.")
@click.option(
    "--threads",
    type=click.IntRange(1, 256),
    help="For the solver.  [default: every core; 1 for openEMS]",
)
@click.option(
    "--minutes", type=_Range(0), default=Settings.minutes, help="Refuse a longer openEMS run."
)
@common.output_option
@common.set_option
@common.json_option
def command(
    source: str,
    solver: Solver,
    tuned: bool,
    only: tuple[str, ...],
    fineness: float,
    threads: int | None,
    minutes: float,
    output: Path | None,
    settings: tuple[str, ...],
    as_json: bool,
) -> None:
    """Solve the drawn plates with a field solver.

    Writes Touchstone files, a chart and the surface current of each plate under DIR/verify.
    """
    design, progress = common.load_design(source, settings), _Progress()
    folder = output_folder(design, output)
    effort = Settings(fineness, threads, minutes, progress, solver)
    plates, tuning = {}, None
    try:
        if tuned:
            tuning = tune(design, folder, effort, only)
            solved: Iterable[Comparison] = [tuning.best(n).comparison for n in tuning.attempts]
        else:
            solved = comparisons(raise_on_errors(make(design), folder), effort, only)
        for comparison in solved:
            name, written = comparison.drawing.name, write(comparison, design.name, folder)
            plates[name] = figures(comparison) | {"folder": str(written)}
            if tuning:
                plates[name]["tuning"] = [round(a.deviation, 5) for a in tuning.attempts[name]]
            progress.clear()
            if not as_json:
                _print_plate(name, plates[name])
    finally:
        progress.clear()
    file = str(tuning.file) if tuning and tuning.file else None
    if as_json:
        common.print_json({"frequency_hz": design.frequency, "plates": plates, "saved": file})
    elif file:
        click.echo(f"Saved the corrections in {file}. Build again for the tuned masks.")
    elif tuning:
        click.echo("No plate needs a correction, or gains by one.")


class _Progress:
    """Shows progress: on a terminal as one line that is rewritten, elsewhere now and then."""

    def __init__(self) -> None:
        self._shown, self._logged = 0, -math.inf

    def __call__(self, text: str) -> None:
        if sys.stderr.isatty():
            click.echo(f"{text:{self._shown}}\r", nl=False, err=True)
            self._shown = len(text)
        elif time.monotonic() > self._logged + _LOG_EVERY:
            click.echo(text, err=True)
            self._logged = time.monotonic()

    def clear(self) -> None:
        if self._shown:
            click.echo(f"{'':{self._shown}}\r", nl=False, err=True)
        self._shown = 0


def _print_plate(name: str, plate: dict[str, Any]) -> None:
    apart = plate["delta_s_from_prediction"]
    found = [] if apart is None else [f"{apart:.4f} from the fast models"]
    if plate["delta_s"] is not None:
        found.insert(0, f"{plate['delta_s']:.4f} from the {plate['goal']}")
    result = f"finds |ΔS| {', and '.join(found)}" if found else "solved its artwork"
    click.echo(f"{name}: {SOLVER_NAMES[plate['solver']]} {result}")
    if plate["estimated_error"] is not None:
        click.echo(f"  It estimates its own error at {plate['estimated_error']:.4f}.")
    click.echo(f"  {plate['radiated_share']:.1%} of the power radiates.")
    if len(steps := plate.get("tuning", ())) > 1:
        click.echo(f"  |ΔS| solve by solve: {', '.join(f'{step:.4f}' for step in steps)}")
    curves = [key for key in _CURVES if plate[key]]
    rows = [
        [f"S{i + 1}{j + 1}", *("{:.4f} @ {:6.1f}".format(*plate[key][i][j]) for key in curves)]
        for j in range(len(plate["full_wave"]))
        for i in range(j, len(plate["full_wave"]))
    ]
    common.print_table([["", *map(_CURVES.__getitem__, curves)], *rows], text_columns=1)
    click.echo("  Not modelled by the solver:")
    for omission in plate["not_modelled"]:
        click.echo(f"    {omission}")
    click.echo(f"  Wrote to {plate['folder']}\n")
