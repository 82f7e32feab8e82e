"""The `device` command, which shows what a transistor's Touchstone file implies."""

from pathlib import Path
from typing import Any

import click
import numpy as np

from artwork.cli import common
from artwork.core.fields import Frequency, Reflection
from artwork.core.table import Table, validate
from artwork.report.summary import finite
from synth import amplifier as theory
from synth.errors import located
from synth.units import engineering, polar

_NEED_ALL_PARAMETERS = [
    *("k", "mu", "b1", "b2", "source_stability_circle", "load_stability_circle"),
    *("unconditionally_stable", "max_gain_db", "max_gain_is", "conjugate_load"),
    *("available_gain_db", "noise_measure"),
]


class _Question(Table):
    frequency: Frequency
    source: Reflection | None = None


@click.command("device")
@click.argument("file", type=common.PATH)
@click.option("--frequency", required=True, metavar="FREQUENCY", help='Like "2.4 GHz".')
@click.option(
    "--source", metavar="REFLECTION", help='Like "0.3 @ 75". Default: Γopt, or else 50 Ω.'
)
@common.json_option
def command(file: Path, as_json: bool, **options: str | None) -> None:
    """Show a transistor's stability, gain and noise.

    FILE is its two-port Touchstone file.
    """
    asked, device = validate(_Question, options), theory.read_touchstone(file)
    with located(file):
        answer = _answer(device, asked)
    if as_json:
        common.print_json(answer)
        return
    click.echo(f"{file.name} at {engineering(asked.frequency, 'Hz')}")
    common.print_table(
        [_row(key, value) for key, value in list(answer.items())[1:-1]], text_columns=2
    )


def _answer(device: theory.Device, asked: _Question) -> dict[str, Any]:
    s = device.s_at(asked.frequency)
    noise = device.noise_at(asked.frequency) if device.has_noise_at(asked.frequency) else None
    best = complex(noise.gamma_opt) if noise else 0j
    source = best if asked.source is None else asked.source
    factors, gain = theory.stability(s), theory.available_gain(s, source)
    figure = noise.figure(source) if noise else np.nan
    answer: dict[str, Any] = {"frequency_hz": asked.frequency}
    answer |= {f"s{i + 1}{j + 1}": polar(s[i, j]) for j in (0, 1) for i in (0, 1)}
    answer |= {name: finite(value, 6) for name, value in factors._asdict().items()}
    for plane, (centre, radius) in zip(
        ("source", "load"), theory.stability_circles(s), strict=True
    ):
        answer[f"{plane}_stability_circle"] = {
            "centre": polar(complex(centre)),
            "radius": finite(radius),
        }
    answer |= {
        "unconditionally_stable": bool(factors.mu >= 1),
        "max_gain_db": finite(theory.maximum_gain(s)),
        "max_gain_is": "available" if factors.mu >= 1 else "stable",
        "nf_min_db": noise and finite(noise.nf_min),
        "gamma_opt": noise and polar(best),
        "rn_ohm": noise and finite(noise.rn),
        "gamma_source": polar(source),
        "conjugate_load": polar(complex(theory.output_reflection(s, source)).conjugate()),
        "available_gain_db": finite(gain),
        "noise_figure_db": finite(figure),
        "noise_measure": finite(theory.noise_measure(figure, gain)) if gain > 0 else None,
    }
    unknown = [name.lower() for name in device.unmeasured]
    if unknown:
        unknown += _NEED_ALL_PARAMETERS
    return answer | dict.fromkeys(unknown) | {"unmeasured": list(device.unmeasured)}


def _row(key: str, value: Any) -> tuple[str, str]:
    unit = {"db": " dB", "ohm": " Ω"}.get(key.rpartition("_")[2], "")
    label = (key.rpartition("_")[0] if unit else key).replace("_", " ")
    return label, "not known" if value is None else _text(value) + unit


def _text(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name} {_text(entry)}" for name, entry in value.items())
    if isinstance(value, list):
        return "{:.4g} @ {:.1f}°".format(*value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.4g}" if isinstance(value, float) else str(value)
