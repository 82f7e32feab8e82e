"""Choosing how far a row lies from the top and the bottom edge, so that its grounds reach them."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from artwork.core.circuit import Circuit
from artwork.core.geometry import Point
from artwork.place.placer import place
from artwork.place.plan import NoRoomError, Plan, bends
from artwork.place.row.branches import A_BEND
from artwork.place.spacing import BORDER, edge_margin, round_up, spacings

_MOST_DISTANCES = 4
_IN_THE_ROW = 3.0  # how much more the run of a common lead counts than that of a branch
_OFF_CENTRE = 0.03  # the cost of each mm that a row lies off its plate's middle
_ABOVE = 1.0  # and of lying above it, so that neighbouring plates keep to the same side
_LAND = 0.8  # mm of a run that lie under a chip, or are there in any case
_NEAR_ENOUGH = 0.5  # mm of run beyond the least


def plan_near_edges(circuit: Circuit, plan: Callable[[Circuit, Point | None], Plan]) -> Plan:
    """The plan with the shortest runs and the fewest bends, of those that `plan` makes at each
    likely distance from the edges."""
    best: tuple[float, Plan] | None = None
    for tried, span in _choices(circuit):
        with suppress(NoRoomError):
            found = plan(tried, span)
            run = _spare_run(tried, found)
            cost = run + A_BEND * bends(found.courses)
            if circuit.size and found.origin:
                rise = found.origin[1] - circuit.size[1] / 2
                cost += _OFF_CENTRE * abs(rise) + _ABOVE * (rise > 0)
            if best is None or cost < best[0] - 0.01:
                best = cost, found
            if run < _NEAR_ENOUGH and bends(found.courses) <= len(circuit.strapped):
                break
    if best is None:
        raise NoRoomError
    return best[1]


def _choices(circuit: Circuit) -> Iterator[tuple[Circuit, Point | None]]:
    """A sized plate with its ports at each height, or else each span of the plate."""
    reaches = sorted({_reach(circuit, index) for index in circuit.strapped})
    reaches = [*reaches[: _MOST_DISTANCES - 1], *reaches[_MOST_DISTANCES - 1 :][-1:]]
    least = round_up(_half_height(circuit) + _margin(circuit), 0.1)
    if circuit.size is None:
        everything = (_reach(circuit, index) for index in (*circuit.branches, *circuit.strapped))
        roomy = max(*everything, least) + BORDER
        near = list(dict.fromkeys(max(reach, least) for reach in reaches))
        for below in (*near, roomy):
            yield from ((circuit, (below, above)) for above in (roomy, *near))
        return
    yield circuit, None
    if any(port.y for port in circuit.ports):
        return
    height = circuit.size[1]
    near = [max(reach, least) for reach in reaches if reach < height - least]
    for y in dict.fromkeys([*near, *(round(height - reach, 9) for reach in near)]):
        ports = tuple(port.model_copy(update={"y": y}) for port in circuit.ports)
        yield replace(circuit, ports=ports), None


def _margin(circuit: Circuit) -> float:
    return edge_margin(circuit, max(spacings(circuit))) + circuit.process.setback


def _half_height(circuit: Circuit) -> float:
    """How near the row's own parts let an edge come, on the side where they take least room."""
    bounds = [circuit.cells[index].bounds for index in circuit.trunk]
    widths = [circuit.width(index) / 2 for index in circuit.trunk]
    return max(BORDER / 2, *widths, *(min(-bottom, top) for _, bottom, _, top in bounds))


def _reach(circuit: Circuit, index: int) -> float:
    """How far from the row a part would have an edge, if it ran straight."""
    part, (_, bottom, right, top) = circuit.parts[index], circuit.cells[index].bounds
    if not part.branch:
        lands = circuit.cells[index].grounds
        reach = max(-bottom if land.pose.y < 0 else top for land in lands)
    elif part.strip and part.strip.route:
        path = circuit.wiring[index].path.stretched(part.strip.length)
        reach = max(abs(y) for _, y in path.points((0, 0))) + max(right, top, -bottom)
    else:
        reach = right + (part.strip.length if part.strip else 0)
    return round_up(reach + _margin(circuit) + 0.02, 0.1)


def _spare_run(circuit: Circuit, plan: Plan) -> float:
    """The mm by which the runs are longer than they must be."""
    layout, total = place(circuit, plan), 0.0
    for index in circuit.strapped:
        placed = layout.parts[index]
        spare = max(placed.site.to_edge) - _LAND - _margin(circuit)
        if min(placed.site.to_edge) < _LAND / 2:
            raise NoRoomError
        total += max(spare, 0) * (1 if placed.part.branch else _IN_THE_ROW)
    return total
