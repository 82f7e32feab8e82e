"""Choosing how far a row lies from the top and the bottom edge, so that its grounds reach them."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from artwork.core.circuit import Circuit
from artwork.core.geometry import GRID, Point
from artwork.core.strap import COMMON_RUN
from artwork.place.placer import place
from artwork.place.plan import NoRoomError, Plan, bends
from artwork.place.row.branches import A_BEND
from artwork.place.spacing import BORDER, edge_margin, room_for_marks, round_up, spacings

_MOST_DISTANCES = 4
_IN_THE_ROW = 10.0  # how much more the run of a common lead counts than that of a branch
_OFF_CENTRE = 0.03  # the cost of each mm that a row lies off its plate's middle
_ABOVE = 1.0  # and of lying above it, so that neighbouring plates keep to the same side
_LAND = 0.8  # mm of a run that lie under a chip, or are there in any case
_NEAR_ENOUGH = 0.5  # mm of run beyond the least

Choice = tuple[Circuit, Point | None]  # with its ports' height, or with a span for its plate


def plan_near_edges(circuit: Circuit, plan: Callable[[Circuit, Point | None], Plan]) -> Plan:
    """The plan with the shortest runs and the fewest bends, of those that `plan` makes at each
    likely distance from the edges. A common lead has its own distance, if the rest then fits."""
    least = round_up(_nearest_edge(circuit), 0.1)
    reaches = {index: max(_reach(circuit, index), least) for index in circuit.strapped}
    if in_row := [reach for index, reach in reaches.items() if index in circuit.trunk]:
        with suppress(NoRoomError):
            return _best(_choices(circuit, set(reaches.values()), max(in_row)), plan)
    return _best(_choices(circuit, set(reaches.values())), plan)


def _best(choices: Iterable[Choice], plan: Callable[[Circuit, Point | None], Plan]) -> Plan:
    best: tuple[float, Plan] | None = None
    for tried, span in choices:
        with suppress(NoRoomError):
            found = plan(tried, span)
            run = _spare_run(tried, found)
            cost = run + A_BEND * bends(found.courses)
            if tried.size and found.origin:
                rise = found.origin[1] - tried.size[1] / 2
                cost += _OFF_CENTRE * abs(rise) + _ABOVE * (rise > 0)
            if best is None or cost < best[0] - 0.01:
                best = cost, found
            if run < _NEAR_ENOUGH and bends(found.courses) <= len(tried.strapped):
                break
    if best is None:
        raise NoRoomError
    return best[1]


def _choices(circuit: Circuit, reaches: set[float], below: float = 0.0) -> Iterator[Choice]:
    """A sized plate with its ports at each height, or else each span of the plate. `below` fixes
    the distance to the bottom edge."""
    near = sorted(reaches)
    near = [*near[: _MOST_DISTANCES - 1], *near[_MOST_DISTANCES - 1 :][-1:]]
    if circuit.size is None:
        roomy = max([*reaches, *(_reach(circuit, index) for index in circuit.branches)]) + BORDER
        for each in [below] if below else [*near, roomy]:
            yield from ((circuit, (each, above)) for above in (roomy, *near[::-1]))
        return
    height, fixed = circuit.size[1], any(port.y for port in circuit.ports)
    if fixed or not below:
        yield circuit, None
    heights = [below] if below else [*near, *(round(height - reach, 9) for reach in near)]
    for y in dict.fromkeys(() if fixed else heights):
        if min(y, height - y) > _nearest_edge(circuit) - GRID:
            ports = tuple(port.model_copy(update={"y": y}) for port in circuit.ports)
            yield replace(circuit, ports=ports), None


def _margin(circuit: Circuit) -> float:
    return edge_margin(circuit, max(spacings(circuit))) + circuit.process.setback


def _nearest_edge(circuit: Circuit) -> float:
    """How near the row's own parts let an edge come, on the side where they take least room. A
    common lead is worth a row that is closer than usual."""
    others = [index for index in circuit.trunk if index not in circuit.strapped]
    bounds = [circuit.cells[index].bounds for index in others]
    widths = [circuit.width(index) / 2 for index in circuit.trunk]
    usual = BORDER / 2 * (others == circuit.trunk)
    own = max(usual, *widths, *(min(-low, top) for _, low, _, top in bounds)) + _margin(circuit)
    return max(own, circuit.reference_width / 2 + room_for_marks(circuit))


def _reach(circuit: Circuit, index: int) -> float:
    """How far from the row a part would have an edge, if it ran straight."""
    part, (_, bottom, right, top) = circuit.parts[index], circuit.cells[index].bounds
    if not part.branch:
        lands = circuit.cells[index].grounds
        reach = max(abs(land.pose.y) for land in lands) + COMMON_RUN + circuit.process.setback
        return round_up(reach - 0.05, 0.1)
    if part.strip and part.strip.route:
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
        runs, branch = placed.site.to_edge, placed.part.branch
        if min(runs) < (_LAND / 2 if branch else COMMON_RUN - 0.06):
            raise NoRoomError
        spare = max(runs) - (_LAND + _margin(circuit) if branch else COMMON_RUN + 0.05)
        total += max(spare, 0) * (1 if branch else _IN_THE_ROW)
    return total
