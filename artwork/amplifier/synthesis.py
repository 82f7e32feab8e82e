"""Choosing resistors, terminations and networks until the drawn amplifier does what was asked."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import field, replace

import numpy as np
from numpy.typing import NDArray

from artwork import checks
from artwork.amplifier.bias_sections import BiasSection, BiasSections, bias_ohms
from artwork.amplifier.response import Response
from artwork.amplifier.sides import Side, sides
from artwork.amplifier.spec import AmplifierSpec
from artwork.amplifier.supply import Supply, bias_keys, solved_supply
from artwork.core.circuit import Target
from artwork.design.model import Design
from artwork.mask.metal import draw
from artwork.simulate.prediction import sweep
from synth.amplifier import Noise, from_s, output_reflection
from synth.amplifier.gain import flip_ports, input_reflection, joined
from synth.amplifier.noise import behind_passive
from synth.amplifier.stabiliser import Stabiliser
from synth.amplifier.terminations import Goal, choose
from synth.errors import UnmakeableError, located
from synth.records import record
from synth.substrate import Substrate
from synth.units import engineering

SIDES = ("input", "output")
_LEAST_K = 1.02  # of the drawn amplifier
_ROUNDS = 8


@record
class Amplifier:
    spec: AmplifierSpec
    sides: tuple[Side, Side]
    targets: tuple[complex, complex]  # the source and the load that the transistor should see
    response: Response
    supply: Supply | None
    conflicts: Mapping[str, str] = field(default_factory=dict)  # of each missed goal, by its figure

    def as_plates(self) -> Design:
        """The same design, with two ordinary plates in place of [amplifier]."""
        design, plates = self.spec.design, {side.layout.name: side.table for side in self.sides}
        return replace(design, amplifier=None, plates={**plates, **design.plates})

    def predicted_on(self, substrate: Substrate) -> "Amplifier":
        """The same metal and parts, with their response on another substrate."""
        if substrate == self.spec.design.substrate:
            return self
        spec = replace(self.spec, design=replace(self.spec.design, substrate=substrate))
        first, last = (
            replace(side, s=sweep(side.layout.on(substrate), spec.frequencies))
            for side in self.sides
        )
        return replace(self, spec=spec).with_sides(first, last)

    def with_sides(self, first: Side, last: Side) -> "Amplifier":
        return replace(self, sides=(first, last), response=Response(self.spec, first.s, last.s))


def synthesise(spec: AmplifierSpec) -> Amplifier:
    table, options = spec.table, [BiasSections(spec, side) for side in SIDES]
    goal = spec.goal
    if spec.noise and goal.noise_limit is not None and goal.noise_limit <= spec.noise.nf_min:
        raise UnmakeableError(f"noise_limit: give more than NFmin, {spec.noise.nf_min:.2f} dB.")
    stabiliser = _stabiliser(spec, options) if table.stability == "unconditional" else None
    least_k = np.full(len(spec.frequencies), _LEAST_K + 0.02)
    for _ in range(_ROUNDS):
        pair = (0, 0)
        if stabiliser:
            if (found := stabiliser.best(least_k)) is None:
                break
            pair, goal = found, replace(goal, fair_gain=stabiliser.fair_gain)
        amplifier = _amplifier(
            spec, goal, options, (options[0].option(pair[0]), options[1].option(pair[1]))
        )
        response, settled = amplifier.response, True
        if goal.noise_limit is not None and table.noise_limit is not None:
            # The networks' losses add noise that the choice of source did not know of.
            over = response.noise_figure[spec.design_row] - table.noise_limit
            if over > 0:
                goal, settled = replace(goal, noise_limit=goal.noise_limit - over - 0.005), False
                stabiliser = stabiliser and replace(stabiliser, goal=goal)
        if stabiliser:
            # Bends and coupling move the resonances: ask for more where the drawing fell short.
            for row in np.flatnonzero(_unsafe(response)):
                more = np.clip(1.2 * (_LEAST_K - response.stability.k[row]), 0.02, 1)
                least_k[row], settled = stabiliser.k(pair)[row] + more, False
        if settled:
            return amplifier
    raise UnmakeableError(_why_not(spec, goal))


def _why_not(spec: AmplifierSpec, goal: Goal) -> str:
    table = spec.table
    if goal.noise_limit != spec.goal.noise_limit:
        return f'no drawn amplifier reaches {table.noise_limit:g} dB. Raise "noise_limit".'
    remedy = (
        "Leave out gamma_source and gamma_load, or use"
        if table.gamma_load or table.gamma_source
        else "Use"
    )
    top = engineering(spec.frequencies[-1], "Hz")
    return (
        f"no resistors were found that make it stable up to {top}. {remedy} "
        'stability = "conditional", or another "common_lead_inductance".'
    )


def _stabiliser(spec: AmplifierSpec, options: list[BiasSections]) -> Stabiliser:
    wanted = (spec.table.gamma_source, spec.table.gamma_load)
    choices = (options[0].choices, options[1].choices)
    goal = spec.goal if spec.noise else Goal("gain")
    return Stabiliser(spec.s, spec.design_row, spec.noise, goal, *choices, wanted)


def _amplifier(
    spec: AmplifierSpec,
    goal: Goal,
    options: list[BiasSections],
    chosen: tuple[BiasSection, BiasSection],
) -> Amplifier:
    table, row = spec.table, spec.design_row
    with located("bias"):
        dc = bias_keys(table.bias, (bias_ohms(chosen[0].parts), bias_ohms(chosen[1].parts)))
    chosen = (replace(chosen[0], dc=dc.input), replace(chosen[1], dc=dc.output))
    source, load = _terminations(spec, goal, *chosen)
    first = _best(
        sides(spec, "input", options[0], chosen[0], source, Target(1, source), Counter()),
        lambda side: Response(spec, side.s, chosen[1].sweep),
    )
    looking_back = complex(output_reflection(spec.s[row], first.s[row, 1, 1]))
    # Behind resistors the transistor hardly sees the network, so aim at the connector's match.
    hidden = chosen[1].resistive and table.gamma_load is None
    target = Target(1, 0j, looking_back) if hidden else Target(0, load)
    last = _best(
        sides(spec, "output", options[1], chosen[1], load, target, first.names),
        lambda side: Response(spec, first.s, side.s),
    )
    if hidden:
        load = complex(last.s[row, 0, 0])
    return assembled(spec, first, last, (source, load))


def assembled(
    spec: AmplifierSpec, first: Side, last: Side, targets: tuple[complex, complex]
) -> Amplifier:
    with located("bias"):
        layouts = (first.layout, last.layout)
        bias = spec.table.bias
        dc = solved_supply(bias, layouts, spec.device_name) if bias else None
    return Amplifier(spec, (first, last), targets, Response(spec, first.s, last.s), dc)


def _terminations(
    spec: AmplifierSpec, goal: Goal, ahead: BiasSection, behind: BiasSection
) -> tuple[complex, complex]:
    """The source and load reflections that the transistor should see. Stabilising resistors count
    as part of the device while these are chosen."""
    table, s, noise = spec.table, spec.s[spec.design_row], spec.noise
    with_output = behind.resistive and table.gamma_load is None
    with_input = ahead.resistive and table.gamma_source is None
    if with_output:
        s = joined(s, behind.s)
    if with_input:
        s, chain = joined(flip_ports(ahead.s), s), from_s(flip_ports(ahead.s), "abcd")
        if noise:
            noise = Noise.of(behind_passive(chain, noise.correlation))
    stabilised = table.stability == "unconditional"
    source, load = choose(s, noise, goal, table.gamma_source, table.gamma_load, stabilised)
    return (
        complex(input_reflection(ahead.s, source)) if with_input else source,
        complex(input_reflection(behind.s, load)) if with_output else load,
    )


def _unsafe(response: Response) -> NDArray[np.bool_]:
    """True at each frequency where the amplifier is less stable than was asked."""
    if response.spec.table.stability == "conditional":
        return response.oscillating
    k, mu, _, _ = response.stability
    return np.asarray((k < _LEAST_K) | (mu < 1) | response.oscillating)


def _best(candidates: Iterator[Side], response: Callable[[Side], Response]) -> Side:
    """The first candidate that passes the checks and is stable enough, or else the one that comes
    closest."""
    flawed = []
    for side in candidates:
        flaws = (bool(checks.findings(draw(side.layout))), int(_unsafe(response(side)).sum()))
        if not any(flaws):
            return side
        flawed.append((flaws, side))
    return min(flawed, key=lambda entry: entry[0])[1]
