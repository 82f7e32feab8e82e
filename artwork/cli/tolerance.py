"""`stripmask tolerance`: runs a Monte Carlo study, and prints the spreads and the yield."""

from typing import Any

import click

from artwork.cli import common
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
@common.set_option
@common.json_option
def command(
    source: str, trials: int, seed: int, exact: bool, settings: tuple[str, ...], as_json: bool
) -> None:
    """Find the spread and the yield of circuits made from one mask.

    Varies εr, substrate height, etch, metal thickness and the mask's reduction.
    """
    design = common.load_design(source, settings)
    result = study(raise_on_errors(make(design), output_folder(design, None)), trials, seed, exact)
    if as_json:
        common.print_json(result)
        return
    er, height, etch, metal, reduction = result["tolerances"].values()
    band = " to ".join(engineering(f, "Hz") for f in dict.fromkeys(result["band_hz"]))
    click.echo(
        f"{design.name}: {trials} trials at {band}, {result['distribution']} within\n"
        f"  er ±{er:.3g}, height ±{height * 1e3:.3g} µm, etch ±{etch * 1e3:.3g} µm, "
        f"metal_thickness ±{metal * 1e3:.3g} µm, reduction ±{reduction * 100:.3g} %\n"
    )
    rows = [_row(name, figure) for name, figure in result["figures"].items()]
    common.print_table([["", "moved most by", *_COLUMNS, "limit", "yield"], *rows], text_columns=2)
    low, high = (100 * share for share in result["yield_interval"])
    click.echo(
        f"\nYield {100 * result['yield']:.1f} % ({low:.1f} to {high:.1f} % at 95 % confidence)."
    )
    if result["matters_most"]:
        click.echo(f"The tolerance that matters most is {result['matters_most']}.")
    if result["usual_limits"]:
        click.echo("These are the usual limits. Give your own in [tolerance.limits].")
    for plate, names in result["not_etched"].items():
        if names:
            click.echo(
                f"On {plate}, etch leaves the lands and pads of {', '.join(names)} as drawn."
            )


def _row(name: str, figure: dict[str, Any]) -> list[str]:
    unit, digits = ("_db", 3) if "nominal_db" in figure else ("", 4)
    bounds = [(sign, figure.get(key + unit)) for sign, key in (("≥", "min"), ("≤", "max"))]
    return [
        name + ", dB" * bool(unit),
        figure["matters_most"] or "",
        *(f"{figure[key + unit]:.{digits}f}" for key in _COLUMNS),
        ", ".join(f"{sign} {bound:g}" for sign, bound in bounds if bound is not None),
        "" if figure["yield"] is None else f"{100 * figure['yield']:.1f} %",
    ]
