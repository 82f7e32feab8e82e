"""Warnings for a layout that is outside the range in which its prediction can be trusted."""

from collections.abc import Iterator

import shapely

from artwork.core.geometry import GRID
from artwork.core.layout import Layout
from artwork.core.pose import Pose
from artwork.core.wiring import is_oblique
from artwork.mask.metal import Drawing
from artwork.parts.lands import chip_warnings
from synth import junctions, microstrip
from synth.medium import Medium
from synth.units import rounded


def model_warnings(drawing: Drawing) -> Iterator[str]:
    """The warnings about a plate's models. Each is given once, at the first part that it applies
    to."""
    layout, first = drawing.layout, dict[str, str]()
    for index, warning in [
        *_model_ranges(layout),
        *_junction_ranges(layout),
        *_crowded_junctions(layout),
        *_oblique_junctions(layout),
        *_sharp_corners(layout),
        *_close_runs(layout),
    ]:
        first.setdefault(warning, layout.circuit.key(index))
    yield from (f"{key}: {warning}" for warning, key in first.items())

    yield from _sweep_range(layout)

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


def _junction_ranges(layout: Layout) -> Iterator[tuple[int, str]]:
    """Bends, steps, tees and crosses of strips, against the range that they were fitted on."""
    circuit, (narrowest, widest) = layout.circuit, junctions.FITTED_WIDTHS
    substrate = circuit.substrate
    joined = {index for index, placed in enumerate(layout.parts) if any(placed.path.corners)}
    for ends in circuit.meetings.values():
        widths = {round(circuit.width(index), 3) for index, _ in ends}
        joined |= {index for index, _ in ends if len(ends) > 2 or len(widths) > 1}
    highest = junctions.highest_frequency(substrate)
    for index in sorted(joined):
        if (strip := circuit.parts[index].strip) is None:
            continue
        if not narrowest <= round(heights := strip.width / substrate.height, 2) <= widest:
            other = "a thicker" if heights > widest else "a thinner"
            yield (
                index,
                f"it is {heights:.2g} substrate heights wide, and the models of its junctions were "
                f"fitted from {narrowest:g} to {widest:g}. Check it with verify, or use another "
                f"width or {other} substrate.",
            )
        if circuit.frequency > highest:
            yield (
                index,
                f"the models of junctions were fitted up to {rounded(highest, 'Hz')} on this "
                "substrate. Check it with verify, or use a thinner substrate.",
            )


def _sweep_range(layout: Layout) -> Iterator[str]:
    circuit = layout.circuit
    if circuit.sweep:
        widest = max(map(circuit.width, range(len(circuit.parts))))
        surface_wave, transverse = microstrip.higher_modes(widest, circuit.substrate)
        first_mode = min(surface_wave, float(transverse))
        if max(circuit.sweep.start, circuit.sweep.stop) > first_mode > circuit.frequency:
            yield (
                f"plates.{circuit.name}.sweep: the prediction holds only below the first higher "
                f"mode, at {rounded(first_mode, 'Hz')}. End the sweep there, or use a thinner "
                "substrate."
            )


def _crowded_junctions(layout: Layout) -> Iterator[tuple[int, str]]:
    warning = (
        "it is shorter than the junctions at its ends, so their models overlap and the prediction "
        "is rough. Lengthen it, or use narrower stubs or a thinner substrate."
    )
    for index, placed in enumerate(layout.parts):
        if placed.path.length < placed.site.covered_before + placed.site.covered_after:
            yield index, warning


def _sharp_corners(layout: Layout) -> Iterator[tuple[int, str]]:
    medium = Medium(layout.circuit.substrate, layout.circuit.frequency)
    warning = (
        "a corner this sharp in a strip this wide may be more than 0.02 from its prediction. "
        'Give the turn a "radius", or make it two corners of up to 90°.'
    )
    for index, placed in enumerate(layout.parts):
        if any(junctions.too_sharp(medium, run.width, run.corners[1]) for run in placed.runs):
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
