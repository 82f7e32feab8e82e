"""Drawing one of an amplifier's plates, so that it presents its target."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from artwork import checks
from artwork.amplifier.feeds import Entry, Feed, Feeds
from artwork.amplifier.networks import Network, networks
from artwork.amplifier.spec import AmplifierSpec
from artwork.core.circuit import Circuit, Target
from artwork.core.fields import millimetres
from artwork.core.layout import Layout
from artwork.design.circuits import circuits
from artwork.design.plate import PlateTable
from artwork.design.reader import validate
from artwork.mask.metal import draw
from artwork.optimise.arrange import arrange, fitted
from artwork.optimise.compensation import Compensator
from artwork.simulate.prediction import sweep
from synth.constants import Complexes
from synth.errors import UnmakeableError
from synth.units import polar

_CLOSE_ENOUGH = 0.003  # to the target reflection
_NETWORKS_TRIED = 8


@dataclass(frozen=True)
class Side:
    network: str
    table: dict[str, Any]  # as a design file would hold it
    circuit: Circuit
    layout: Layout
    s: Complexes  # over the brief's frequencies
    feed: Feed
    names: Counter[str]  # the designators used so far


def sides(
    brief: AmplifierSpec,
    name: str,
    feeds: Feeds,
    feed: Feed,
    wanted: complex,
    target: Target,
    names: Counter[str],
) -> Iterator[Side]:
    """The networks that can be placed and reach their target: at least one, or an error."""
    options = getattr(brief.table, name)
    size, ports = options.size or brief.table.size, ["connector", "device"]
    # Stability was worked out for these as they are.
    held = frozenset(entry["name"] for entry in feed.entries if "name" in entry)

    def sized(entries: list[Entry]) -> tuple[dict[str, Any], Circuit, Counter[str]]:
        numbered, way = Counter(names), 1 if name == "output" else -1
        chain = [_named(entry, numbered) for entry in entries[::way]]
        plate: dict[str, Any] = {"ports": ports[::-way], "chain": chain}
        plate |= {"size": [millimetres(side) for side in size]} if size else {}
        [circuit] = circuits(replace(brief.design, plates={name: validate(PlateTable, plate)}))
        return plate, replace(circuit, target=replace(target, held=held)), numbered

    def presented(entries: list[Entry]) -> complex | None:
        """Before any line is trimmed."""
        circuit = sized(entries)[1]
        every = frozenset(part.name for part in circuit.parts)
        if (layout := fitted(replace(circuit, target=replace(target, held=every)))) is None:
            return None
        s = sweep(layout, [circuit.frequency])
        return complex(s[0, 0, 0] if name == "output" else s[0, 1, 1])

    found, crowded, refusal = False, None, ""
    for network in networks(wanted, feed, feeds, options)[:_NETWORKS_TRIED]:
        try:
            plate, circuit, numbered = sized(_absorbed(network, wanted, presented))
        except UnmakeableError as error:
            if network.aimed_at is None:
                raise
            refusal = refusal or f" For one: {str(error).partition(': ')[2]}"
            continue
        if (layout := fitted(circuit)) is None:
            crowded = crowded or circuit
        elif (Compensator(circuit).deviation(layout) or 0) <= _CLOSE_ENOUGH:
            found, s = True, sweep(layout, brief.frequencies)
            yield Side(network.kind, plate, circuit, layout, s, feed, numbered)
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
        f"{degrees:.1f}. Allow other networks, or use a thinner substrate or a milder "
        f"termination.{refusal}"
    )


def _absorbed(
    network: Network, wanted: complex, presented: Callable[[list[Entry]], complex | None]
) -> list[Entry]:
    """Broyden's method: aims the ideal network off, until the drawn one presents `wanted`."""
    entries, aim, slopes = network.entries, wanted, np.eye(2)
    step = previous = None
    for _ in range(8 if network.aimed_at else 0):
        if (seen := presented(entries)) is None or abs(seen - wanted) < _CLOSE_ENOUGH:
            break
        miss = np.array([(seen - wanted).real, (seen - wanted).imag])
        if step is not None:
            slopes += np.outer(miss - previous - slopes @ step, step) / (step @ step)
        step, previous = -np.linalg.solve(slopes, miss), miss
        assert network.aimed_at
        while (moved := network.aimed_at(aim + complex(*step))) is None:
            if np.hypot(*(step := step / 2)) < 1e-3:
                return entries
        entries, aim = moved, aim + complex(*step)
    return entries


def _named(entry: Entry, counts: Counter[str]) -> Entry:
    """Designators run on from the input plate to the output plate."""

    def take(prefix: str) -> str:
        counts[prefix] += 1
        return f"{prefix}{counts[prefix]}"

    prefix = {"capacitor": "C", "inductor": "L", "resistor": "R"}.get(
        entry["part"], str(entry["part"])
    )
    named = entry | {"name": entry.get("name") or take(prefix)}
    if "resistor" in entry:
        named["resistor_name"] = take("R")
    if entry["part"] == "bias" or entry.get("end") == "bypass":
        named["capacitor_name"] = take("C")
    return named
