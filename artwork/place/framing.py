"""Centring a circuit on its plate, with each port at the edge that it faces."""

import math
from dataclasses import replace

from artwork.core.geometry import GRID, Point, envelope
from artwork.core.layout import Layout
from artwork.core.netlist import port_node
from artwork.core.port import Port
from artwork.place.plan import Course
from artwork.place.spacing import (
    AMPLE_FEED,
    SHORTEST_FEED,
    border,
    edge_margin,
    room_for_marks,
    spacings,
)
from artwork.place.straps import runs
from synth.errors import UnmakeableError


def fit_to_plate(
    unframed: Layout, nodes: dict[str, Point], courses: list[Course]
) -> tuple[Point, dict[str, Point], list[Course]]:
    """The plate's size, with the nodes moved onto it and the feeds stretched to its edges."""
    circuit, courses = unframed.circuit, list(courses)
    (x, width), (y, height) = (_span(unframed, axis) for axis in (0, 1))
    nodes = {name: (at[0] + x, at[1] + y) for name, at in nodes.items()}
    for number, (port, (index, pin)) in enumerate(
        zip(unframed.ports, circuit.port_ends, strict=True)
    ):
        axis, at = int(not port.facing.horizontal), nodes[port_node(number)]
        way, setback = sum(port.facing.vector), circuit.process.setback
        edge = (width, height)[axis] - setback if way > 0 else setback
        lacking = (edge - at[axis]) * way
        given = circuit.ports[number].across(port.facing)
        misplaced = given is not None and abs(given - at[1 - axis]) > GRID
        lengths = [leg.length for leg in courses[index].path.legs]
        lengths[-1 if pin else 0] += lacking
        if (
            misplaced
            or (abs(lacking) > GRID and not _stretches(unframed, number))
            or min(lengths) < 0
        ):
            raise UnmakeableError(
                f"plates.{circuit.name}: port {number + 1} lies at ({at[0]:.3f}, {at[1]:.3f}) mm, "
                "not where the plate has it. End it in a feed with no length, and leave out "
                '"size" or its position.'
            )
        courses[index] = replace(courses[index], path=courses[index].path.with_lengths(lengths))
        nodes[port_node(number)] = port.facing.move(at, lacking)
    tidy = {name: (round(at[0], 11), round(at[1], 11)) for name, at in nodes.items()}
    return (width, height), tidy, courses


def _has_strap(layout: Layout, axis: int, way: int) -> bool:
    parts = (layout.parts[index] for index in layout.circuit.strapped)
    found = (run for placed in parts for run in runs(placed, layout.bounds))
    return any(run.pose.heading.vector[axis] == way for run in found)


def _stretches(layout: Layout, port: int) -> bool:
    index, pin = layout.circuit.port_ends[port]
    placed = layout.parts[index]
    return placed.part.free and bool(placed.path.legs[-pin].stretch)


def _span(layout: Layout, axis: int) -> tuple[float, float]:
    """Along one axis, how far to move the circuit, and the plate's size."""
    circuit, bounds, margin = layout.circuit, layout.bounds, border(layout.circuit)
    edges, tight, pinned = [], [], []
    for way, metal in ((-1, bounds[axis]), (1, bounds[axis + 2])):
        facing = [(n, p) for n, p in enumerate(layout.ports) if p.facing.vector[axis] == way]
        fixed = [port for n, port in facing if not _stretches(layout, n)]
        if fixed:
            edge = fixed[0].at[axis] + way * circuit.process.setback
            spare = 0.0
        elif facing:
            edge = way * max(way * metal, way * _core(layout, axis, way, facing) + margin)
            spare = AMPLE_FEED - SHORTEST_FEED - circuit.process.setback
        elif _has_strap(layout, axis, way):
            feeds = [way * port.at[axis] + port.width / 2 for port in layout.ports]
            strap = way * metal + edge_margin(circuit, max(spacings(circuit)))
            edge, spare = way * max(strap, max(feeds) + room_for_marks(circuit)), 0.0
        else:
            edge, spare = metal + way * margin, margin - circuit.substrate.height
        edges.append(edge)
        tight.append(edge - way * spare)
        pinned.append(bool(fixed))

    size = edges[1] - edges[0]
    size = round(size if all(pinned) else math.ceil(size / 0.2 - 1e-9) * 0.2, 9)
    if circuit.size:
        natural, size = size, circuit.size[axis]
        if size < tight[1] - tight[0] - GRID and not _given(layout, axis):
            raise UnmakeableError(
                f"plates.{circuit.name}: the circuit does not fit its plate. Make that "
                f'{natural:g} mm {("long", "high")[axis]}, or leave out "size".'
            )
    if any(pinned):
        return -edges[0] if pinned[0] else size - edges[1], size
    if given := _given(layout, axis):
        return given[0], size
    return round((size - tight[0] - tight[1]) / 2, 5), size


def _core(layout: Layout, axis: int, way: int, facing: list[tuple[int, Port]]) -> float:
    """How far the circuit reaches in one direction, leaving out the feeds that run to that edge."""
    feeds = {layout.circuit.port_ends[number][0] for number, _ in facing}
    boxes = [box for n, placed in enumerate(layout.parts) if n not in feeds for box in placed.boxes]
    return envelope(boxes)[axis + 1 + way] if boxes else -way * math.inf


def _given(layout: Layout, axis: int) -> list[float]:
    """The moves that would bring ports to their given positions."""
    tables = zip(layout.circuit.ports, layout.ports, strict=True)
    return [
        given - port.at[axis]
        for table, port in tables
        if not port.facing.vector[axis] and (given := table.across(port.facing)) is not None
    ]
