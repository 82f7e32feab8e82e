"""Where the joints of a circuit lie, so that every loop closes."""

import numpy as np

from artwork.core.circuit import Circuit
from artwork.core.geometry import GRID, Frame, Point
from artwork.core.path import Leg, Route
from artwork.place.spacing import AMPLE_FEED
from synth.constants import Floats
from synth.errors import UnmakeableError

Row = tuple[dict[int, float], float, int]  # coefficients, their sum, and the part that asks for it


def closed(circuit: Circuit) -> tuple[dict[str, Point], list[Route]]:
    """The joints, and each part's route. Physical lengths hold exactly, and electrical ones as
    nearly as the loops allow; what is still free is shared evenly among a strip's open legs."""
    joints = list(dict.fromkeys(end.joint for ends in circuit.wiring for end in ends))
    column = {joint: 2 * number for number, joint in enumerate(joints)}
    exact: list[Row] = [({0: 1}, 0, 0), ({1: 1}, 0, 0)]
    electrical, even = list[Row](), list[Row]()
    count, open_legs = 2 * len(joints), list[dict[int, int]]()
    for index, (part, ends) in enumerate(zip(circuit.parts, circuit.wiring, strict=True)):
        route = _given_route(circuit, index)
        legs = [number for number, leg in enumerate(route.legs) if leg.stretch]
        open_legs.append(own := {number: count + n for n, number in enumerate(legs)})
        count += len(legs)
        for end, advance in zip(ends[1:], _advances(circuit, index, route), strict=False):
            for axis in (0, 1):
                row = {own[n]: -float(route.legs[n].heading.value[axis]) for n in legs}
                for joint, sign in ((end.joint, 1), (ends[0].joint, -1)):
                    row[column[joint] + axis] = row.get(column[joint] + axis, 0) + sign
                exact.append((row, advance[axis], index))
        if part.strip and legs:
            rest = part.strip.length - route.length if part.strip.length else AMPLE_FEED * len(legs)
            even += [({unknown: 1}, rest / len(legs), index) for unknown in own.values()]
            if part.strip.length:
                rows = electrical if part.strip.degrees else exact
                rows.append((dict.fromkeys(own.values(), 1.0), rest, index))

    x, free = np.zeros(count), np.eye(count)
    for rows in (exact, electrical, even):
        x, free, missed = _satisfy(rows, x, free)
        if rows is exact and np.abs(missed).max() > GRID / 10:
            raise UnmakeableError(
                f"{circuit.key(rows[int(np.argmax(np.round(np.abs(missed), 9)))][2])}: the loop "
                'that it lies in does not close. Give a strip in it a "route" whose legs have no '
                "lengths, or correct the lengths."
            )
    if free.shape[1]:
        raise UnmakeableError(
            f'plates.{circuit.name}: the circuit is in pieces. Join them by "from" and "to".'
        )
    x = np.round(x, 9)
    routes = [_filled(circuit, index, own, x) for index, own in enumerate(open_legs)]
    return {joint: (float(x[n]), float(x[n + 1])) for joint, n in column.items()}, routes


def _given_route(circuit: Circuit, index: int) -> Route:
    if (strip := circuit.parts[index].strip) and strip.route:
        return strip.route
    length = 0.0 if circuit.parts[index].branch else circuit.footprints[index].length
    return Route((Leg(circuit.wiring[index][0].inwards, length),))


def _advances(circuit: Circuit, index: int, route: Route) -> list[Point]:
    """From its first terminal to each of the others, but for its open legs."""
    part = circuit.parts[index]
    if part.strip or part.branch:
        return [route.advance]
    frame = Frame((0, 0), route.legs[0].heading, bool(part.mirrored))
    return [frame.point(at) for at in circuit.footprints[index].terminals[1:]]


def _satisfy(rows: list[Row], x: Floats, free: Floats) -> tuple[Floats, Floats, Floats]:
    """Least squares within the directions that are `free`. Returns those that still are."""
    matrix = np.zeros((len(rows), len(x)))
    for number, (coefficients, _, _) in enumerate(rows):
        matrix[number, list(coefficients)] = list(coefficients.values())
    wanted = np.array([value for _, value, _ in rows], float)
    left, sizes, right = np.linalg.svd(matrix @ free)
    rank = int(np.sum(sizes > 1e-9))
    x = x + free @ right[:rank].T @ (left[:, :rank].T @ (wanted - matrix @ x) / sizes[:rank])
    return x, free @ right[rank:].T, matrix @ x - wanted


def _filled(circuit: Circuit, index: int, own: dict[int, int], x: Floats) -> Route:
    legs = list(_given_route(circuit, index).legs)
    for number, unknown in own.items():
        if x[unknown] < 100 * GRID:
            raise UnmakeableError(
                f"{circuit.key(index)}: its loop closes only if its leg going "
                f"{legs[number].heading.word} is {x[unknown]:.3f} mm long. Change its route or its "
                "length."
            )
        legs[number] = Leg(legs[number].heading, float(x[unknown]))
    return Route(tuple(legs))
