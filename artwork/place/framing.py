"""Putting a circuit on its plate, with each port at the edge that it faces."""

import math
from dataclasses import replace

from artwork.core.circuit import Circuit
from artwork.core.geometry import GRID, Point
from artwork.core.layout import Layout, Placed, Port
from artwork.core.path import Route
from artwork.place.closure import closed
from artwork.place.spacing import AMPLE_FEED, BORDER, SHORTEST_FEED, envelope
from synth.errors import UnmakeableError


def framed(circuit: Circuit) -> Layout:
    joints, routes = closed(circuit)
    loose = _layout(circuit, joints, routes)
    (x, width), (y, height) = (_span(loose, axis) for axis in (0, 1))
    joints = {name: (at[0] + x, at[1] + y) for name, at in joints.items()}
    for number, (port, (index, end)) in enumerate(zip(loose.ports, circuit.port_ends, strict=True)):
        axis, joint = int(not port.facing.horizontal), circuit.wiring[index][end].joint
        way, setback = sum(port.facing.value), circuit.process.setback
        edge = (width, height)[axis] - setback if way > 0 else setback
        lacking = (edge - joints[joint][axis]) * way
        given = circuit.ports[number].across(port.facing)
        misplaced = given is not None and abs(given - joints[joint][1 - axis]) > GRID
        if misplaced or (abs(lacking) > GRID and not _stretches(loose, number)):
            raise UnmakeableError(
                f"plates.{circuit.name}: port {number + 1} lies at ({joints[joint][0]:.3f}, "
                f"{joints[joint][1]:.3f}) mm, not where the plate has it. End it in a feed with no "
                'length, and leave out "size" or its position.'
            )
        legs, at = list(routes[index].legs), -1 if end else 0
        legs[at] = legs[at].resized(legs[at].length + lacking)
        routes[index], joints[joint] = Route(tuple(legs)), port.facing.move(joints[joint], lacking)
    joints = {name: (round(at[0], 9), round(at[1], 9)) for name, at in joints.items()}
    return _layout(replace(circuit, size=(width, height)), joints, routes)


def _layout(circuit: Circuit, joints: dict[str, Point], routes: list[Route]) -> Layout:
    parts = []
    for index, (part, ends) in enumerate(zip(circuit.parts, circuit.wiring, strict=True)):
        at = tuple(joints[end.joint] for end in ends)
        site, footprint = circuit.sites[index], circuit.footprints[index]
        parts.append(Placed(part, site, footprint, routes[index], at[0], bool(part.mirrored), at))
    return Layout(circuit, tuple(parts))


def _stretches(layout: Layout, port: int) -> bool:
    index, end = layout.circuit.port_ends[port]
    strip = layout.circuit.parts[index].strip
    return bool(strip and strip.route and not strip.length and strip.route.legs[-end].stretch)


def _span(layout: Layout, axis: int) -> tuple[float, float]:
    """Along one axis: how far to move the circuit, and the plate's size."""
    circuit = layout.circuit
    bounds = envelope(box for placed in layout.parts for box in placed.boxes)
    border = max(BORDER, 3 * circuit.substrate.height, 2 * circuit.process.via_edge_clearance)
    edges, tight, pinned = [], [], []
    for way, metal in ((-1, bounds[axis]), (1, bounds[axis + 2])):
        facing = [(n, p) for n, p in enumerate(layout.ports) if p.facing.value[axis] == way]
        fixed = [port for n, port in facing if not _stretches(layout, n)]
        if fixed:
            edge = fixed[0].at[axis] + way * circuit.process.setback
            spare = 0.0
        elif facing:
            edge = way * max(way * metal, way * _core(layout, axis, way, facing) + border)
            spare = AMPLE_FEED - SHORTEST_FEED - circuit.process.setback
        else:
            edge, spare = metal + way * border, border - circuit.substrate.height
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
    """How far the circuit reaches one way, but for the feeds that run out there."""
    feeds = {layout.circuit.port_ends[number][0] for number, _ in facing}
    boxes = [box for n, placed in enumerate(layout.parts) if n not in feeds for box in placed.boxes]
    return envelope(boxes)[axis + 1 + way] if boxes else -way * math.inf


def _given(layout: Layout, axis: int) -> list[float]:
    """The moves that would bring ports to their given positions."""
    tables = zip(layout.circuit.ports, layout.ports, strict=True)
    return [
        given - port.at[axis]
        for table, port in tables
        if not port.facing.value[axis] and (given := table.across(port.facing)) is not None
    ]
