"""Where a layout leaves the ground on which its prediction can be trusted."""

from collections.abc import Iterator

import shapely

from artwork.core.geometry import GRID
from artwork.core.layout import Layout
from artwork.mask.metal import Drawing
from artwork.parts.lands import chip_cautions
from synth import microstrip
from synth.medium import Medium


def cautions(drawing: Drawing) -> Iterator[str]:
    """Each is said once, at the first place that it applies to."""
    layout, first = drawing.layout, dict[str, str]()
    for index, caution in [
        *_model_ranges(layout),
        *_crowded_junctions(layout),
        *_close_runs(layout),
    ]:
        first.setdefault(caution, layout.circuit.key(index))
    yield from (f"{key}: {caution}" for caution, key in first.items())

    metal = [shape for shapes in drawing.by_part for shape in shapes]
    for loose in layout.circuit.loose:
        if loose.levels:
            continue
        if min(loose.shape.distance(metal)) < layout.circuit.substrate.height - GRID:
            yield f"{loose.key}: it is close to the circuit, and is not in the prediction."


def _model_ranges(layout: Layout) -> Iterator[tuple[int, str]]:
    circuit = layout.circuit
    medium = Medium(circuit.substrate, circuit.frequency)
    for index, part in enumerate(circuit.parts):
        if part.strip:
            found = microstrip.cautions(part.strip.width, circuit.substrate, circuit.frequency)
            yield from ((index, caution) for caution in found)
        if part.body:
            yield from ((index, caution) for caution in part.body.cautions(medium))
        for chip in circuit.footprints[index].mounted:
            yield from ((index, caution) for caution in chip_cautions(chip, circuit.frequency))


def _crowded_junctions(layout: Layout) -> Iterator[tuple[int, str]]:
    caution = (
        "it is shorter than the junctions at its ends, so their models overlap and the prediction "
        "is rough. Lengthen it, or use narrower stubs or a thinner substrate."
    )
    for index, placed in enumerate(layout.parts):
        if placed.route.length < placed.site.covered_before + placed.site.covered_after:
            yield index, caution


def _close_runs(layout: Layout) -> Iterator[tuple[int, str]]:
    remedy = "A larger plate gives it room." if layout.circuit.chained else "Check it with verify."
    caution = (
        "it runs beside other strip at less than one substrate height, where the prediction of "
        f"their coupling is rough. {remedy}"
    )
    height = layout.circuit.substrate.height
    runs = [(index, run) for index, placed in enumerate(layout.parts) for run in placed.runs]
    strips = [
        shapely.LineString([run.start, run.end]).buffer(run.width / 2, cap_style="flat")
        for _, run in runs
    ]
    for i, j in shapely.STRtree(strips).query(strips, "dwithin", 0.95 * height).T if runs else ():
        (index, one), (_, other) = runs[i], runs[j]
        if i < j and one.heading.horizontal == other.heading.horizontal:
            axis, a, b = int(not one.heading.horizontal), strips[i].bounds, strips[j].bounds
            if min(a[axis + 2], b[axis + 2]) - max(a[axis], b[axis]) > 2 * height:
                yield index, caution
