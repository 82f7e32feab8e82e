"""Drawing one of an amplifier's plates, so that it presents its target."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from artwork import checks
from artwork.amplifier.bias_sections import BiasSection, BiasSections, bias_ohms
from artwork.amplifier.networks import Network, networks
from artwork.amplifier.spec import AmplifierSpec
from artwork.core.circuit import Circuit, Target
from artwork.core.component import Primitive
from artwork.core.layout import Layout
from artwork.design.circuits import circuits
from artwork.design.plate import PlateTable
from artwork.mask.metal import draw
from artwork.optimise.arrange import arrange, try_place
from artwork.optimise.compensation import Compensator
from artwork.simulate.prediction import sweep
from synth.constants import Complexes, Floats
from synth.errors import UnmakeableError
from synth.optimiser import Trial, minimise
from synth.records import record
from synth.units import polar

_CLOSE_ENOUGH = 0.003  # to the target reflection
_NETWORKS_TRIED = 8


@record
class Side:
    network: str
    table: PlateTable
    circuit: Circuit
    layout: Layout
    s: Complexes  # over the specification's frequencies
    names: Counter[str]  # the designators used so far

    @property
    def bias_ohms(self) -> float:
        """The resistance that the plate puts in the DC path."""
        return bias_ohms(self.table.chain)


def sides(
    spec: AmplifierSpec,
    name: str,
    sections: BiasSections,
    bias: BiasSection,
    wanted: complex,
    target: Target,
    names: Counter[str],
) -> Iterator[Side]:
    """The plates, one for each matching network, that can be placed and that reach their target. It
    is an error if there is none."""
    options = getattr(spec.table, name)
    size, ports = options.size or spec.table.size, ["connector", "device"]
    # These parts may not be trimmed, because stability was worked out for them as they are.
    held = frozenset(part.name for part in bias.parts if part.name)

    def sized(parts: list[Primitive]) -> tuple[PlateTable, Circuit, Counter[str]]:
        numbered, way = Counter(names), 1 if name == "output" else -1
        chain = [named(part, numbered, bias.dc) for part in parts[::way]]
        lettering = {"lettering": options.lettering} if options.lettering else {}
        plate = PlateTable(ports=ports[::-way], chain=chain, size=size, **lettering)
        [circuit] = circuits(replace(spec.design, plates={name: plate}))
        return plate, replace(circuit, target=replace(target, held=held)), numbered

    def presented(parts: list[Primitive]) -> complex | None:
        """The reflection that these parts present when drawn, before any line is trimmed."""
        circuit = sized(parts)[1]
        every = frozenset(part.name for part in circuit.parts)
        if (layout := try_place(replace(circuit, target=replace(target, held=every)))) is None:
            return None
        s = sweep(layout, [circuit.frequency])
        return complex(s[0, 0, 0] if name == "output" else s[0, 1, 1])

    found, crowded, refusal = False, None, ""
    for network in networks(wanted, bias, sections, options)[:_NETWORKS_TRIED]:
        try:
            plate, circuit, numbered = sized(_compensated_parts(network, wanted, presented))
        except UnmakeableError as error:
            if network.aimed_at is None:
                raise
            # Without its remedy, since the part's value is not the user's to choose.
            cause = str(error).partition(": ")[2].partition(". Use ")[0]
            refusal = refusal or f" For one: {cause.removesuffix('.')}."
            continue
        if (layout := try_place(circuit)) is None:
            crowded = crowded or circuit
        elif (Compensator(circuit).deviation(layout) or 0) <= _CLOSE_ENOUGH:
            found, s = True, sweep(layout, spec.frequencies)
            yield Side(network.kind, plate, circuit, layout, s, numbered)
            # A lumped one takes seconds of field solving, and the next would differ little.
            if network.aimed_at and not checks.findings(draw(layout)):
                break
    if found:
        return
    if crowded:
        arrange(crowded)  # says what size would do
    kind, (magnitude, degrees) = options.network.replace("auto", "matching"), polar(wanted)
    raise UnmakeableError(
        f"{name}: no {kind} network that this process can make presents {magnitude:.3f} @ "
        f"{degrees:.1f}. Use a thinner substrate, or give amplifier."
        f"{'gamma_source' if name == 'input' else 'gamma_load'} a smaller magnitude.{refusal}"
    )


def _compensated_parts(
    network: Network, wanted: complex, presented: Callable[[list[Primitive]], complex | None]
) -> list[Primitive]:
    """The parts of a lumped network, with its ideal target shifted until the drawn one, with its
    parasitics, presents `wanted`."""
    if (aimed_at := network.aimed_at) is None:
        return network.parts

    def evaluate(x: Floats) -> Trial[list[Primitive]] | None:
        parts = aimed_at(wanted + complex(*x))
        if parts is None or (seen := presented(parts)) is None:
            return None
        return Trial(parts, np.array([(seen - wanted).real, (seen - wanted).imag]))

    bounds = np.array([(-2.0, 2.0)] * 2)
    best = minimise(evaluate, bounds, most_trials=9, good_enough=_CLOSE_ENOUGH)
    return best or network.parts


def named(part: Primitive, counts: Counter[str], dc: Mapping[str, Any]) -> Primitive:
    """The part with its designators, which run on from the input plate to the output plate, and
    with the `dc` keys if it has the DC pad."""

    def take(prefix: str) -> str:
        counts[prefix] += 1
        return f"{prefix}{counts[prefix]}"

    names = {"name": part.name or take(getattr(part, "designator", part.kind))}
    if getattr(part, "resistor", None):
        names["resistor_name"] = take("R")
    if getattr(part, "end", None) == "bypass":
        names |= {"capacitor_name": take("C"), **dc}
    return part.model_copy(update=names)
