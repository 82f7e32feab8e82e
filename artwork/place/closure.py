"""Finding the positions of a circuit's nodes at which every loop closes.

At fixed headings a node's position is linear in the lengths of the legs. So a walk along a
spanning tree finds every node, and only the loops leave equations to solve. Positions are complex
numbers here, or arrays of their coefficients.
"""

from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from artwork.core.circuit import Circuit
from artwork.core.geometry import GRID, Point
from artwork.core.netlist import port_node
from artwork.core.pose import Pose
from artwork.place.plan import Course, Plan, at_length
from synth.constants import Complexes, Floats
from synth.errors import UnmakeableError

Position = TypeVar("Position", complex, Complexes)
Row = tuple[Floats, int]  # coefficients and a constant whose sum is to be zero; the part it is for

_EASY_MOVE = 1e3  # how much more readily the whole circuit moves than a leg stretches


def walk(
    circuit: Circuit, offsets: Sequence[Sequence[Position]], origin: Position
) -> tuple[dict[str, Position], list[tuple[Position, int]]]:
    """Each node's position, and for each loop its misfit and the part that closes it.

    `offsets` leads from each part's first pin to all of its pins.
    """
    nodes, misfits = {port_node(0): origin}, []
    waiting, seen = deque([port_node(0)]), set[int]()
    while waiting:
        node = waiting.popleft()
        for index, entered in circuit.meetings[node]:
            if index in seen:
                continue
            seen.add(index)
            for pin, other in enumerate(circuit.wiring[index].nodes):
                at = nodes[node] + offsets[index][pin] - offsets[index][entered]
                if other not in nodes:
                    nodes[other] = at
                    waiting.append(other)
                elif pin != entered:
                    misfits.append((at - nodes[other], index))
    if len(seen) < len(circuit.parts):
        raise UnmakeableError(
            f'plates.{circuit.name}: the circuit is in pieces. Join them by "from" and "to".'
        )
    return nodes, misfits


def pin_offsets(circuit: Circuit, index: int, course: Course) -> list[complex]:
    part = circuit.parts[index]
    if part.branch:
        return [0j]
    if part.strip:
        return [0j, complex(*course.path.advance)]
    pose = Pose(0, 0, course.path.heading.degrees, course.mirrored)
    return [complex(*pose.point(pin.pose.origin)) for pin in circuit.cells[index].pins]


def closed(
    circuit: Circuit, plan: Plan, insist: bool = True
) -> tuple[dict[str, Point], list[Course]]:
    """The nodes, and each part's course at its final length.

    Physical lengths hold exactly, and electrical ones as nearly as the loops allow. What is still
    free is shared among the open legs. Without `insist`, no length is exact and nothing is refused.
    """
    planned = [plan.course(circuit, index) for index in range(len(circuit.parts))]
    courses, origin = _at_lengths(circuit, planned), complex(*plan.origin or (0, 0))
    nodes, misfits = _walk(circuit, courses, origin)
    if circuit.size and (slack := sum(course.path.slack for course in courses)):
        gap = circuit.size[0] - circuit.process.setback - nodes[port_node(1)].real
        spanning = [replace(c, path=c.path.slackened(gap, slack)) for c in courses]
        courses = _at_lengths(circuit, spanning)
    elif misfits or plan.size:
        courses, origin = _solved(circuit, courses, origin, plan.size, insist)
    nodes, _ = _walk(circuit, courses, origin)
    if insist and plan.origin is None:
        _require_legs(circuit, courses)
    return {node: (at.real, at.imag) for node, at in nodes.items()}, courses


def _at_lengths(circuit: Circuit, courses: list[Course]) -> list[Course]:
    pairs = zip(circuit.parts, courses, strict=True)
    return [Course(at_length(part, course.path), course.mirrored) for part, course in pairs]


def _walk(
    circuit: Circuit, courses: list[Course], origin: complex
) -> tuple[dict[str, complex], list[tuple[complex, int]]]:
    return walk(circuit, [pin_offsets(circuit, *each) for each in enumerate(courses)], origin)


def port_rows(
    circuit: Circuit, nodes: dict[str, Complexes], size: tuple[Floats, Floats], one: Floats
) -> tuple[list[Row], list[Row]]:
    """The rows that hold each port to its edge, and those that hold it to its given position.

    `size` and `one` are the plate's sides and the number 1, as coefficients.
    """
    edges, positions = list[Row](), list[Row]()
    for number, (index, pin) in enumerate(circuit.port_ends):
        at, facing = nodes[port_node(number)], circuit.wiring[index].ways[pin].opposite
        out, along = (at.real, at.imag) if facing.horizontal else (at.imag, at.real)
        setback = circuit.process.setback * one
        edge = size[not facing.horizontal] - setback if sum(facing.vector) > 0 else setback
        edges.append((out - edge, index))
        if (given := circuit.ports[number].across(facing)) is not None:
            positions.append((along - given * one, index))
    return edges, positions


def _solved(
    circuit: Circuit, courses: list[Course], origin: complex, size: Point | None, insist: bool
) -> tuple[list[Course], complex]:
    """The courses and the origin that close the loops. The unknowns are the changes of the open
    legs, and the move of the whole circuit."""
    open_legs = [
        (index, number, leg)
        for index in circuit.trunk
        for number, leg in enumerate(courses[index].path.legs)
        if leg.stretch
    ]
    count = len(open_legs) + 2
    move_x, move_y, one = np.eye(3, count + 1, count - 2)
    offsets: list[list[Complexes]] = [
        [np.asarray(at * one) for at in pin_offsets(circuit, *each)] for each in enumerate(courses)
    ]
    lengths: dict[int, Floats] = {}
    for column, (index, _, leg) in enumerate(open_legs):
        offsets[index][1][column] = complex(*leg.chord())
        lengths.setdefault(index, np.zeros(count + 1))[column] = 1
    nodes, misfits = walk(
        circuit, offsets, np.asarray(origin * one + move_x + 1j * move_y, complex)
    )

    exact: list[Row] = [
        (row, index) for misfit, index in misfits for row in (misfit.real, misfit.imag)
    ]
    if size:
        edges, positions = port_rows(circuit, nodes, (size[0] * one, size[1] * one), one)
        exact += edges + positions
    involved, electrical = np.any([row[:-1] != 0 for row, _ in exact], axis=0), list[Row]()
    for index, row in lengths.items():
        strip = circuit.parts[index].strip
        if strip and strip.length and row[:-1] @ involved:
            (electrical if strip.degrees or not insist else exact).append((row, index))
            involved |= row[:-1] != 0

    ease = np.array([*(np.sqrt(leg.stretch) for *_, leg in open_legs), _EASY_MOVE, _EASY_MOVE])
    free = np.zeros((count, np.count_nonzero(involved)))
    free[involved] = np.diag(ease[involved])
    spare = np.array([leg.length - (leg.least or -np.inf) for *_, leg in open_legs])
    for _ in range(count):
        x, still_free, missed = _satisfy(exact, np.zeros(count), free)
        if insist and missed.max() > GRID / 10:
            worst = exact[int(np.argmax(np.round(missed, 9)))][1]
            raise UnmakeableError(
                f"{circuit.key(worst)}: the loop that it lies in does not close. Give a strip in "
                'it a "route" whose legs have no lengths, or correct the lengths.'
            )
        x, *_ = _satisfy(electrical, x, still_free)
        # A planned leg that has come to its least length stays there.
        left = np.where(involved[:-2], spare + x[:-2], np.inf)
        if left.min(initial=0) > -GRID:
            break
        column = int(left.argmin())
        exact.append((np.eye(1, count + 1, column)[0] + spare[column] * one, open_legs[column][0]))

    legs = [[leg.length for leg in course.path.legs] for course in courses]
    for (index, number, _), change in zip(open_legs, x.tolist(), strict=False):
        legs[index][number] += change
    pairs = zip(courses, legs, strict=True)
    return [replace(c, path=c.path.with_lengths(new)) for c, new in pairs], origin + complex(
        *x[-2:]
    )


def _satisfy(rows: list[Row], x: Floats, free: Floats) -> tuple[Floats, Floats, Floats]:
    """The solution that best meets `rows` by the least move along `free`, the directions that are
    still free, and each row's residual."""
    whole = np.reshape([row for row, _ in rows], (len(rows), len(x) + 1))
    matrix, constants = whole[:, :-1], whole[:, -1]
    left, sizes, right = np.linalg.svd(matrix @ free)
    rank = int(np.sum(sizes > 1e-8))
    x = x - free @ right[:rank].T @ (left[:, :rank].T @ (matrix @ x + constants) / sizes[:rank])
    return x, free @ right[rank:].T, np.abs(matrix @ x + constants)


def _require_legs(circuit: Circuit, courses: list[Course]) -> None:
    for index, course in enumerate(courses):
        for leg in course.path.legs:
            if leg.stretch and leg.length < 100 * GRID:
                raise UnmakeableError(
                    f"{circuit.key(index)}: its loop closes only if its leg going "
                    f"{leg.heading.word} is {leg.length:.3f} mm long. Change its route or its "
                    "length.",
                )
