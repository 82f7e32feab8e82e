"""The warnings and the assumptions that go with an amplifier's figures."""

from collections.abc import Iterator
from pathlib import Path

from artwork.amplifier.on_plate import PlateAmplifier
from artwork.amplifier.ridge import arch_of
from artwork.amplifier.synthesis import Amplifier
from synth.stock import E24, nearest_stock_value
from synth.units import engineering, rounded, spans


def amplifier_warnings(amplifier: Amplifier | PlateAmplifier) -> Iterator[str]:
    spec, response = amplifier.spec, amplifier.response
    # On one plate, each transistor warns of its own file.
    files = [Path(stage.touchstone).name for stage in spec.stages if stage.touchstone]
    said = tuple(
        f"amplifier: {name}: "
        for name in files
        if spec.table.on_plate and spec.table.gamma_opt is None
    )
    yield from (warning for warning in spec.warnings if not warning.startswith(said))
    if (gain := response.gain[spec.design_row]) < 0:
        yield f"amplifier: its gain is {gain:.1f} dB. Check the frequency, and s21 against s12."
    if response.unsafe_bands:
        yield (
            "amplifier: some sources or loads can make it oscillate at "
            f"{spans(response.unsafe_bands)}. "
            'Keep both ports near 50 Ω there, or use stability = "unconditional".'
        )
    if bands := response.oscillating_bands:
        yield (
            f"amplifier: it is predicted to oscillate even between 50 Ω ends, at {spans(bands)}. "
            'Use stability = "unconditional", or another network.'
        )
    if spec.table.stability == "unconditional" and len(spec.frequencies) == 1:
        yield (
            "amplifier: stability is known at the design frequency alone. "
            'Give a "touchstone" file to have it kept over the whole band.'
        )
    if isinstance(amplifier, Amplifier):
        yield from _of_plates(amplifier)
    elif unused := ", ".join(f'"{key}"' for key in spec.table.fixing_keys):
        yield (
            f"amplifier: on one plate it chooses its own networks, and does not use {unused}. "
            'Remove those keys, or use mount = "ridge".'
        )


def _of_plates(amplifier: Amplifier) -> Iterator[str]:
    chips = (
        chip for side in amplifier.sides for part in side.layout.parts for chip in part.mounted
    )
    if odd := [
        c.name for c in chips if abs(nearest_stock_value(c.value, E24) / c.value - 1) > 0.005
    ]:
        yield (
            f"amplifier: the figures need {', '.join(odd)} at their exact values, which are not "
            "stock ones. Select the parts; or freeze the design, enter yours, and build that."
        )


def plate_assumptions(amplifier: PlateAmplifier) -> Iterator[str]:
    spec = amplifier.spec
    for number, (stage, henries) in enumerate(
        zip(spec.stages, amplifier.common_leads, strict=True), 1
    ):
        yield (
            f"Q{number} is a {stage.device_name} in the package {stage.package.name}: check its "
            f"sizes and its pins against the part in hand. Its data hold at its pins, and its "
            f"common lead is drawn with {rounded(henries, 'H')}."
        )
    yield "Chips have typical losses and parasitics. Nothing is connected to the DC pads at RF."
    if len(spec.frequencies) == 1:
        yield "The device is known at one frequency, so nothing is known of stability at others."
    if not all(stage.bias for stage in spec.stages):
        yield "The DC supply is left to you: it goes to the DC pads of the bias lines."


def assumptions(amplifier: Amplifier) -> Iterator[str]:
    table, ohms = amplifier.spec.table, amplifier.sides[1].bias_ohms
    package = table.package
    kind = (
        "A generic stripline package" if "package" not in table.model_fields_set else "The package"
    )
    yield (
        f"{kind} ({package.name}) has a body of {package.body:g} mm and signal leads "
        f"{package.signal_width:g} mm wide"
        f"{', and is turned to put them in line' * package.turned}. "
        "Check these sizes against the part in hand."
    )
    yield "The device's data hold at the edges of the two plates."
    if arch := arch_of(table):
        yield (
            f"The common lead adds {engineering(table.common_lead_inductance or 0, 'H')}: each of "
            f"the two is arched {arch.height:g} mm above the ridge, over {arch.span:g} mm."
        )
    elif table.common_lead_inductance:
        yield f"The common lead adds {engineering(table.common_lead_inductance, 'H')}."
    else:
        yield "The common lead is grounded with no inductance beyond that in the device's data."
    yield (
        "Chips are 0402 parts with typical losses and parasitics. Nothing is connected "
        "to the DC pads at RF, and the plates are at 290 K."
    )
    if len(amplifier.spec.frequencies) == 1:
        yield "The device is known at one frequency, so nothing is known of stability at others."
    if table.gamma_opt is not None and table.rn is None:
        yield f"Rn was not given, and a typical {amplifier.spec.device.noise.rn[0]:.1f} Ω is used."
    if amplifier.supply is None:
        drop = f" The output's current passes through {ohms:g} Ω on its plate." if ohms else ""
        yield f"The DC supply is left to you: it goes to the two DC pads.{drop}"
