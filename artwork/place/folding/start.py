"""The unfolded layout from which folding starts. It decides what lies on which side of what."""

from dataclasses import replace

import numpy as np

from artwork.core.circuit import Circuit
from artwork.core.netlist import is_port
from artwork.place.closure import closed
from artwork.place.folding.fitting import Fitter, Rules
from artwork.place.plan import Course, Courses, Plan, as_written
from artwork.place.spacing import border


def starting_plan(circuit: Circuit, rules: Rules) -> Plan:
    """The circuit as written, or drawn apart if its parts then tangle less.

    Among fixtures, it is first squeezed onto its plate.
    """
    plan, alone = _unfolded(circuit, {}), replace(rules, fixtures=False)
    if apart := _drawn_apart(circuit):
        free = circuit.without_plate()
        plans = [plan, _unfolded(circuit, apart)]
        plan = min(plans, key=lambda each: round(Fitter(free, each, {}, alone).fit(None).cost, 3))
    if not (circuit.keep_outs or circuit.extra):
        return plan
    fitter = Fitter(circuit, plan, {}, alone)
    squeezed = fitter.plan(fitter.fit(circuit.size))
    courses = {
        index: _with_lengths(course, [leg.length for leg in squeezed.courses[index].path.legs])
        for index, course in plan.courses.items()
    }
    return replace(squeezed, courses=courses)


def _unfolded(circuit: Circuit, given: Courses) -> Plan:
    nodes, courses = closed(circuit, Plan(given), insist=False)
    # A loop that cannot close unfolded may have turned a leg round.
    courses = [
        _with_lengths(c, [max(x.length, 0.1) if x.stretch else x.length for x in c.path.legs])
        for c in courses
    ]
    ends = zip(courses, circuit.wiring, strict=True)
    points = [at for course, each in ends for at in course.path.points(nodes[each.nodes[0]])]
    left, bottom = np.min(points, axis=0) - border(circuit)
    width, height = np.ptp(points, axis=0) + 2 * border(circuit)
    return Plan(dict(enumerate(courses)), (-left, -bottom), (width, height))


def _drawn_apart(circuit: Circuit) -> Courses:
    """Each feed between two parts starts with a leg as long as all that lies beyond it."""
    courses = {}
    for index, (part, wiring) in enumerate(zip(circuit.parts, circuit.wiring, strict=True)):
        if part.free and wiring.path.legs[0].stretch and not any(map(is_port, wiring.nodes)):
            course = as_written(circuit, index)
            lengths = [leg.length for leg in course.path.legs]
            lengths[0] += _length_beyond(circuit, index)
            courses[index] = _with_lengths(course, lengths)
    return courses


def _length_beyond(circuit: Circuit, feed: int) -> float:
    """The length of the parts that only this feed leads to; zero if it lies in a loop."""
    near, far = circuit.wiring[feed].nodes
    seen, nodes, total = {feed}, [far], 0.0
    for node in nodes:
        for index in {index for index, _ in circuit.meetings[node]} - seen:
            seen.add(index)
            nodes += circuit.wiring[index].nodes
            part = circuit.parts[index]
            total += circuit.cells[index].length + (part.strip.length if part.strip else 0)
    return 0.0 if near in nodes else total


def _with_lengths(course: Course, lengths: list[float]) -> Course:
    return replace(course, path=course.path.with_lengths(lengths))
