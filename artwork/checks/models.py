"""Where a layout leaves the ground on which its prediction can be trusted."""

from collections.abc import Iterator

import shapely

from artwork.core.geometry import GRID
from artwork.core.layout import Layout
from artwork.core.pose import Pose
from artwork.core.wiring import is_oblique
from artwork.mask.metal import Drawing
from artwork.parts.lands import chip_warnings
from synth import microstrip
from synth.medium import Medium


def model_warnings(drawing: Drawing) -> Iterator[str]:
    """Each warning is given once, at the first place that it applies to."""
    layout, first = drawing.layout, dict[str, str]()
    for index, warning in [
        *_model_ranges(layout),
        *_crowded_junctions(layout),
        *_oblique_junctions(layout),
        *_close_runs(layout),
    ]:
        first.setdefault(warning, layout.circuit.key(index))
    yield from (f"{key}: {warning}" for warning, key in first.items())

    metal = [shape for shapes in drawing.by_part for shape in shapes]
    for extra in layout.circuit.extra:
        yield from (f"{extra.key}: {warning}" for warning in extra.warnings)
        if extra.levels:
            continue
        if min(extra.shape.distance(metal)) < layout.circuit.substrate.height - GRID:
            yield f"{extra.key}: it is close to the circuit, and is not in the prediction."


def _model_ranges(layout: Layout) -> Iterator[tuple[int, str]]:
    circuit = layout.circuit
    medium = Medium(circuit.substrate, circuit.frequency)
    for index, part in enumerate(circuit.parts):
        if part.strip:
            found = microstrip.cautions(part.strip.width, circuit.substrate, circuit.frequency)
            yield from ((index, warning) for warning in found)
        if part.body:
            yield from ((index, warning) for warning in part.body.warnings(medium))
        for chip in circuit.cells[index].mounted:
            yield from ((index, warning) for warning in chip_warnings(chip, circuit.frequency))


def _crowded_junctions(layout: Layout) -> Iterator[tuple[int, str]]:
    warning = (
        "it is shorter than the junctions at its ends, so their models overlap and the prediction "
        "is rough. Lengthen it, or use narrower stubs or a thinner substrate."
    )
    for index, placed in enumerate(layout.parts):
        if placed.path.length < placed.site.covered_before + placed.site.covered_after:
            yield index, warning


def _oblique_junctions(layout: Layout) -> Iterator[tuple[int, str]]:
    warning = (
        "it meets other parts at a slant, and the models of tees and crosses hold at right angles. "
        "Check it with verify, or let it leave at a right angle and then turn."
    )
    wiring = layout.circuit.wiring
    for ends in layout.circuit.meetings.values():
        if is_oblique([wiring[index].ways[pin] for index, pin in ends]):
            yield ends[-1][0], warning


def _close_runs(layout: Layout) -> Iterator[tuple[int, str]]:
    remedy = "A larger plate gives it room." if layout.circuit.row else "Check it with verify."
    warning = (
        "it runs beside other strip at less than one substrate height, where the prediction of "
        f"their coupling is rough. {remedy}"
    )
    height = layout.circuit.substrate.height
    runs = [(index, run) for index, placed in enumerate(layout.parts) for run in placed.runs]
    runs = [(index, run) for index, run in runs if not run.leg.turn]
    strips = [
        shapely.LineString([run.start, run.end]).buffer(run.width / 2, cap_style="flat")
        for _, run in runs
    ]
    for i, j in shapely.STRtree(strips).query(strips, "dwithin", 0.95 * height).T if runs else ():
        (index, one), (_, other) = runs[i], runs[j]
        if i < j and not one.heading.turn_to(other.heading) % 180:
            back = Pose.at(one.start, one.heading).inverse()
            low, high = sorted(back.point(at)[0] for at in (other.start, other.end))
            if min(one.length, high) - max(0, low) > 2 * height:
                yield index, warning
