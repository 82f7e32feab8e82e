"""The one loop: place, predict, adjust, place again."""

import math
from dataclasses import replace

from artwork.core.circuit import Circuit
from artwork.core.geometry import GRID
from artwork.core.layout import Layout, Plan, place
from artwork.optimise.compensation import Compensator
from artwork.place.framing import framed
from artwork.place.planner import NoRoomError, bends, plan
from artwork.place.spacing import BORDER, edge_margin, envelope, spacings
from synth.errors import UnmakeableError

_ROUNDS = 6
_MOST_STRAIN = 20  # degrees that closing a loop may add to a strip, or take off it


def arrange(textbook: Circuit) -> Layout:
    if (layout := fitted(textbook)) is None:
        raise UnmakeableError(f"plates.{textbook.name}: {_size_advice(textbook)}")
    _require_whole_corners(layout)
    return layout


def fitted(textbook: Circuit, squeeze: bool = True) -> Layout | None:
    try:
        return _settle(textbook, squeeze)
    except NoRoomError:
        return None


def _settle(textbook: Circuit, squeeze: bool) -> Layout:
    """Folds change the lengths that are needed, and lengths change the folds."""
    if not textbook.chained:
        layout = framed(Compensator(textbook).adjusted({}))
        _require_lengths(layout)
        return layout
    compensator, leeway = Compensator(textbook), min(spacings(textbook)) / 20
    planned_for, chosen = textbook, plan(textbook, squeeze)
    for round_ in range(_ROUNDS):
        circuit = compensator.adjusted(chosen)
        growth = [a - b for a, b in zip(_lengths(circuit), _lengths(planned_for), strict=True)]
        if max(growth) < leeway and (round_ or min(growth) > -leeway):
            break
        # After the first round lengths only grow, so that two plans cannot take turns.
        planned_for = _longer_of(circuit, planned_for) if round_ else circuit
        previous, chosen = chosen, plan(planned_for, squeeze)
        if not bends(chosen) and _headings(chosen) == _headings(previous):
            break
    return place(circuit if circuit.size else _sized_to_fit(circuit, chosen), chosen)


def _lengths(circuit: Circuit) -> list[float]:
    return [part.strip.length if part.strip else 0.0 for part in circuit.parts]


def _headings(chosen: Plan) -> dict[int, object]:
    return {index: [leg.heading for leg in course.route.legs] for index, course in chosen.items()}


def _longer_of(circuit: Circuit, other: Circuit) -> Circuit:
    parts = (
        replace(part, strip=replace(part.strip, length=max(part.strip.length, length)))
        if part.strip
        else part
        for part, length in zip(circuit.parts, _lengths(other), strict=True)
    )
    return replace(circuit, parts=tuple(parts))


def _sized_to_fit(circuit: Circuit, chosen: Plan) -> Circuit:
    layout = place(circuit, chosen)
    _, bottom, _, top = envelope(box for placed in layout.parts for box in placed.boxes)
    border = max(BORDER, 3 * edge_margin(circuit, max(spacings(circuit))))
    length = layout.ports[1].at[0] + circuit.process.setback
    if any(course.route.slack for course in chosen.values()):
        length = _round_up(length, 0.1)
    return replace(
        circuit, size=(round(length, 9), _round_up(2 * (max(top, -bottom) + border), 0.2))
    )


def _round_up(value: float, step: float) -> float:
    return round(math.ceil(value / step - 1e-9) * step, 9)


def _require_lengths(layout: Layout) -> None:
    for index, placed in enumerate(layout.parts):
        if (strip := placed.part.strip) and strip.degrees:
            strain = strip.degrees * (placed.route.length / strip.length - 1)
            if abs(strain) > _MOST_STRAIN:
                raise UnmakeableError(
                    f"{layout.circuit.key(index)}: its loop closes only if it is "
                    f"{abs(strain):.0f}° "
                    f"{'longer' if strain > 0 else 'shorter'}. Give the longer side of the loop a "
                    '"route" with bends, like ["down", "right", "up"].'
                )


def _require_whole_corners(layout: Layout) -> None:
    for index, placed in enumerate(layout.parts):
        legs, width = placed.route.legs, layout.circuit.width(index)
        for number, leg in enumerate(legs if placed.route.bends else ()):
            needed = width if 0 < number < len(legs) - 1 else width / 2
            if leg.length < needed - 2e-3:
                raise UnmakeableError(
                    f"{layout.circuit.key(index)}: leg {number + 1} of the route comes to "
                    f"{leg.length:.3f} mm, and its corners need {needed:.3f} mm. "
                    "Lengthen it, or shorten the other legs."
                )


def _size_advice(circuit: Circuit) -> str:
    if (unbounded := fitted(_without_fixtures(circuit))) is None:
        names = ", ".join(circuit.parts[index].name for index in circuit.branches[:8])
        return (
            f"on a plate of any size, a branch ({names}) is too close to another or to an end of "
            'the chain. Put a feed or a longer line beside it, or change its "side".'
        )
    assert circuit.size
    natural = unbounded.size
    width, height = circuit.size
    problem = f"the circuit does not fit a plate of {width:g} × {height:g} mm."
    has_feed = any(part.feed and part.strip and not part.strip.length for part in circuit.parts)
    if not has_feed and natural[0] < width - GRID:
        return (
            f"the chain is {natural[0]:.3f} mm long, and does not span a plate of {width:g} mm. "
            'Add { part = "feed" }, or leave out "size".'
        )
    growth = max(1, natural[0] / width, natural[1] / height)
    longest = _round_up(width * growth, 0.1) if has_feed else natural[0]
    large = (longest, _round_up(height * growth, 0.1))
    if not fitted(replace(circuit, size=large)):
        return (
            f"{problem} Move its keep-out areas, extra metal or ports; "
            f"without them it fits {natural[0]:g} × {natural[1]:g} mm."
        )
    # Bisects for a size that holds the circuit at a comfortable spacing.
    small, advice = circuit.size, large
    for _ in range(4):
        x, y = (_round_up((a + b) / 2, 0.1) for a, b in zip(small, advice, strict=True))
        if fitted(replace(circuit, size=(x, y)), squeeze=False):
            advice = (x, y)
        else:
            small = (x, y)
    one_way = sorted([(advice[0], height), (width, advice[1])], key=math.prod)
    advice = next((s for s in one_way if fitted(replace(circuit, size=s), squeeze=False)), advice)
    return f'{problem} It fits with size = ["{advice[0]:.12g} mm", "{advice[1]:.12g} mm"].'


def _without_fixtures(circuit: Circuit) -> Circuit:
    left, right = (port.model_copy(update={"y": None}) for port in circuit.ports)
    return replace(circuit, size=None, ports=(left, right), keep_outs=(), loose=())
