"""The one placer: it puts a circuit's parts where a plan says."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from artwork.core.circuit import Circuit
from artwork.core.geometry import Point
from artwork.core.layout import Layout
from artwork.place.closure import closed
from artwork.place.framing import fit_to_plate
from artwork.place.plan import Course, Plan, metal_edges, place_part
from artwork.place.straps import strapped


def place(circuit: Circuit, plan: Plan) -> Layout:
    nodes, courses = closed(circuit, plan)
    size = plan.size or circuit.size
    if plan.origin is None:
        size, nodes, courses = fit_to_plate(_layout(circuit, nodes, courses), nodes, courses)
    layout = _layout(circuit, nodes, courses)
    if circuit.strapped and (edges := metal_edges(circuit, size, plan.span)):
        layout = Layout(circuit, tuple(strapped(placed, edges) for placed in layout.parts))
    return layout if size == circuit.size else Layout(replace(circuit, size=size), layout.parts)


def _layout(circuit: Circuit, nodes: Mapping[str, Point], courses: Sequence[Course]) -> Layout:
    parts = (
        place_part(circuit, index, course, tuple(nodes[node] for node in wiring.nodes))
        for index, (course, wiring) in enumerate(zip(courses, circuit.wiring, strict=True))
    )
    return Layout(circuit, tuple(parts))
