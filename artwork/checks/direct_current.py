"""Findings from the operating point: what heats up, what drops too much, and what has no bias."""

from collections.abc import Iterator

from artwork.checks.finding import Finding
from artwork.core.geometry import Point
from artwork.core.process import Process
from artwork.simulate.dc.circuit import Owner
from artwork.simulate.dc.operating_point import OperatingPoint
from synth.network.direct_current import GROUND
from synth.units import rounded

_SATURATED = 0.2  # V
_WIDEN = 'Give it a larger "width" or a lower "z0", or raise substrate.metal_thickness.'
_ADD_BIAS = 'Put { part = "bias" } between it and its DC block.'


def dc_findings(point: OperatingPoint, process: Process) -> Iterator[Finding]:
    yield from _unbiased(point)
    yield from (shorted := list(_shorted(point)))
    fed = (node for pad in point.circuit.pads for node in (pad.node, pad.root))
    # The currents of a short would only bury its finding under others.
    if not shorted and GROUND not in point.circuit.ohms_from(fed, resistors=False):
        yield from _overloaded(point, process)
        yield from _out_of_range(point)


def _finding(
    owner: Owner, rule: str, at: Point | None, problem: str, remedy: str, advisory: bool = False
) -> Finding:
    at = at and (round(at[0], 6), round(at[1], 6))
    return Finding(owner.plate, owner.name, owner.key, rule, at, problem, remedy, advisory=advisory)


def _unbiased(point: OperatingPoint) -> Iterator[Finding]:
    """A connector counts as a path, since a bias tee outside may feed it."""
    circuit = point.circuit
    fed = {pad.node for pad in circuit.pads} | {*circuit.connectors, *circuit.devices}
    for each in circuit.transistors:
        words = ("base", "collector") if each.bipolar else ("gate", "drain")
        for word, pin in zip(words, (each.input, each.output), strict=True):
            reached = circuit.ohms_from([pin])
            grounded = GROUND in reached
            if each.owner is None or fed & set(reached) or (grounded and word == "gate"):
                continue
            problem = f"its {word} has no DC path{', other than to ground' * grounded}."
            stops = pin == each.input and not grounded
            yield _finding(each.owner, f"dc-{word}", None, problem, _ADD_BIAS, advisory=not stops)


def _shorted(point: OperatingPoint) -> Iterator[Finding]:
    """Two supplies that only metal lies between. A short to ground is found on the drawn metal."""
    pads = [pad for pad in point.circuit.pads if pad.feed.voltage is not None]
    for number, pad in enumerate(pads):
        joined = point.circuit.ohms_from([pad.node], resistors=False)
        for other in pads[:number]:
            if other.node in joined and other.feed.voltage != pad.feed.voltage:
                problem = (
                    f"metal joins its {pad.feed.voltage:g} V to the {other.feed.voltage:g} V of "
                    f"{other.owner.name}."
                )
                remedy = 'Put { part = "capacitor", shape = "chip", value = "100 pF" } between.'
                yield _finding(pad.owner, "dc-supplies", pad.at, problem, remedy)


def _overloaded(point: OperatingPoint, process: Process) -> Iterator[Finding]:
    for flow in point.flows():
        from artwork.parts.bias import most_drop

        if flow.drop > (limit := most_drop(flow.supply)):
            problem = (
                f"at {rounded(flow.amperes, 'A')} the metal from its DC pad to its load drops "
                f"{flow.drop:.3g} V, and the limit is {limit:.3g} V."
            )
            yield _finding(flow.pad.owner, "dc-drop", flow.pad.at, problem, _WIDEN)
    for element in point.circuit.elements:
        if (owner := element.owner) is None:
            continue
        if (density := point.density(element)) > process.max_current_density:
            problem = (
                f"it carries {rounded(point.amperes(element), 'A')}, which is {density:.0f} A/mm², "
                f"over process.max_current_density of {process.max_current_density:g}."
            )
            yield _finding(owner, "dc-density", element.at, problem, _WIDEN)
        if element.rating and (watts := point.watts(element)) > element.rating:
            film = element.form == "film"
            problem = (
                f"{element.name} takes {rounded(watts, 'W')}, and "
                f"{'a film of its area' if film else f'a usual {element.form} chip'} is good for "
                f"{rounded(element.rating, 'W')}."
            )
            larger = 'a larger "width"' if film else 'a larger "package", or buy one rated for it'
            yield _finding(owner, "dc-power", element.at, problem, f"Give it {larger}.", True)


def _out_of_range(point: OperatingPoint) -> Iterator[Finding]:
    """Transistors that their circuit cuts off, or leaves no voltage."""
    for each in point.circuit.transistors:
        fed = point.circuit.pad_of(each.output)
        if (owner := each.owner or (fed and fed[0].owner)) is None:
            continue
        volts, amperes = point.volts(each.output), point.drawn.get(each.output)
        if amperes == 0:
            problem = f"{each.name} is cut off: its base gets {point.volts(each.input):.3g} V."
            remedy = f"Change the base's voltage or resistors, so that it gets {each.vbe:g} V."
            yield _finding(owner, "dc-point", None, problem, remedy)
        elif amperes and volts is not None and volts < _SATURATED:
            problem = (
                f"{each.name} is saturated: {rounded(amperes, 'A')} would leave it {volts:.3g} V."
            )
            remedy = "Raise the supply, or lower its current or the resistance in its way."
            yield _finding(owner, "dc-point", None, problem, remedy)
