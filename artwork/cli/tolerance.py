"""`stripmask tolerance`: runs a Monte Carlo study, and prints the spreads and the yield."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from artwork.cli import common
from artwork.core.goals import UNIT_SUFFIXES
from artwork.export.folder import require_new
from artwork.pipeline.jobs import output_folder, raise_on_errors
from artwork.pipeline.make import make
from artwork.tolerance.study import study
from synth.units import engineering

_COLUMNS = ("nominal", "mean", "deviation", "least", "most")


@click.command("tolerance", context_settings={"show_default": True})
@common.design_argument
@click.option("--trials", type=click.IntRange(1, 50_000), default=1000, help="How many to make.")
@click.option("--seed", type=click.IntRange(0), default=0, help="The same seed, the same trials.")
@click.option("--exact", is_flag=True, help="Solve every trial, which is slow.")
@click.option(
    "--centre",
    "centred",
    type=common.PATH,
    metavar="FILE",
    help="Move its dimensions for the best yield, and freeze that design in FILE.",
)
@common.set_option
@common.json_option
def command(
    source: str,
    trials: int,
    seed: int,
    exact: bool,
    centred: Path | None,
    settings: tuple[str, ...],
    as_json: bool,
) -> None:
    """Find the spread and the yield of circuits made from one mask.

    Varies εr, substrate height, etch, metal thickness, the mask's reduction, chips and films. The
    limits are the design's goals.
    """
    if centred:
        common.require_suffix(centred, ".toml")
        require_new(centred)
    design = common.load_design(source, settings)
    product = raise_on_errors(make(design), output_folder(design, None))
    result = study(product, trials, seed, exact)
    if centred:
        from artwork.pipeline.centring import centre

        result = centre(product, centred, result, exact)
    if as_json:
        common.print_json(result)
        return
    click.echo(f"{design.name}: {trials} trials, {result['distribution']} within")
    click.echo(click.wrap_text(", ".join(_tolerances(result)), 98, "  ", "  ") + "\n")
    rows = [_row(goal["figure"], goal, goal["band_hz"]) for goal in result["goals"]]
    # Beside goals, only the figures that have limits are worth a row.
    shown = {n: x for n, x in result["figures"].items() if not rows or x["yield"] is not None}
    rows += [_row(name, figure, result["band_hz"]) for name, figure in shown.items()]
    titles = ["", "at", "moved most by", *_COLUMNS, "limit", "yield"]
    common.print_table([titles, *rows], text_columns=3)
    click.echo("\n" + "\n".join(_conclusions(result)))


def _tolerances(result: dict[str, Any]) -> Iterator[str]:
    for key, spread in result["tolerances"].items():
        if key.endswith("_mm"):
            yield f"{key.removesuffix('_mm')} ±{spread * 1e3:.3g} µm"
        else:
            yield f"er ±{spread:.3g}" if key == "er" else f"{key} ±{spread * 100:.3g} %"
    for share in dict.fromkeys((chips := result["chips"]).values()):
        yield f"{' '.join(name for name in chips if chips[name] == share)} ±{share * 100:.3g} %"


def _conclusions(result: dict[str, Any]) -> Iterator[str]:
    low, high = (100 * share for share in result["yield_interval"])
    yield f"Yield {100 * result['yield']:.1f} % ({low:.1f} to {high:.1f} % at 95 % confidence)."
    if (centred := result.get("centred")) and centred["file"]:
        yield f"Centring raised it from {100 * centred['yield_before']:.1f} %."
        yield f"Wrote {centred['file']}"
    elif centred:
        yield f"No centred design is written: {centred['reason'].rstrip('.')}."
    if result["matters_most"]:
        yield f"The tolerance that matters most is {result['matters_most']}."
    if result["usual_limits"] and not result["goals"]:
        yield "These are the usual limits. Give your own in [goals] or [tolerance.limits]."
    for plate, names in result["not_etched"].items():
        if names:
            yield f"On {plate}, etch leaves the lands and pads of {', '.join(names)} as drawn."


def _row(name: str, figure: dict[str, Any], band: list[float]) -> list[str]:
    unit, suffix = next(pair for pair in UNIT_SUFFIXES.items() if f"nominal{pair[1]}" in figure)
    bounds = [(sign, figure.get(key + suffix)) for sign, key in (("≥", "min"), ("≤", "max"))]
    where = " to ".join(engineering(float(f"{f:.5g}"), "Hz") for f in dict.fromkeys(band))
    return [
        f"{name}, {unit}" if unit else name,
        "its dips" if name.rpartition(":")[2] == "mu" and "figure" not in figure else where,
        figure["matters_most"] or "",
        *(f"{figure[key + suffix]:.{3 if unit else 4}f}" for key in _COLUMNS),
        ", ".join(f"{sign} {bound:.4g}" for sign, bound in bounds if bound is not None),
        "" if figure["yield"] is None else f"{100 * figure['yield']:.1f} %",
    ]
