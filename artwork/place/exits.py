"""Turning feeds aside whose straight way to the plate's edge is barred by the circuit itself."""

from dataclasses import replace

import shapely

from artwork.core.circuit import Circuit
from artwork.core.fields import LONGEST
from artwork.core.netlist import port_node
from artwork.core.pose import Heading
from artwork.core.wiring import with_last_leg
from artwork.place.closure import closed
from artwork.place.plan import Plan


def with_clear_exits(circuit: Circuit) -> Circuit:
    """If one feed is barred, all that run along the same axis turn away from port 1 together.

    So the outputs of a tree of dividers keep equal lengths.
    """
    ends = {n: end for n, end in enumerate(circuit.port_ends) if circuit.parts[end[0]].free}
    if len(circuit.ports) < 3 or any(port.x or port.y for port in circuit.ports):
        return circuit
    nodes, courses = closed(circuit, Plan(), insist=False)
    lines = [
        shapely.LineString(course.path.points(nodes[wiring.nodes[0]]))
        for course, wiring in zip(courses, circuit.wiring, strict=True)
    ]

    def facing(port: int) -> Heading:
        index, pin = circuit.port_ends[port]
        return circuit.wiring[index].ways[pin].opposite

    def barred(port: int) -> bool:
        at, own = nodes[port_node(port)], ends[port][0]
        ray = shapely.LineString([at, facing(port).move(at, LONGEST)])
        width = circuit.width(own)
        return any(ray.distance(line) < width for i, line in enumerate(lines) if i != own)

    away, wiring = facing(0).opposite, list(circuit.wiring)
    across = [port for port in ends if facing(port).horizontal != away.horizontal]
    if not any(map(barred, across)):
        return circuit
    for index, pin in (ends[port] for port in across):
        wiring[index] = with_last_leg(wiring[index], pin, away.opposite)
    return replace(circuit, wiring=tuple(wiring))
