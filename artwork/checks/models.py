"""Warnings for a layout that is outside the range in which its prediction can be trusted."""

import math
from collections.abc import Iterable, Iterator

import shapely

from artwork.core.geometry import GRID
from artwork.core.layout import Layout
from artwork.core.pose import Pose
from artwork.core.wiring import is_oblique
from artwork.mask.metal import Drawing
from artwork.parts.lands import chip_warnings
from artwork.parts.radial import MODEL_RANGE, Radial
from synth import junctions, microstrip
from synth.units import engineering, rounded


def model_warnings(drawing: Drawing) -> Iterator[str]:
    """The warnings about a plate that the fast models predict."""
    yield from _once_each(drawing.layout, _model_ranges(drawing.layout))
    yield from outside_fast_models(drawing)
    yield from _whichever_solver(drawing.layout)


def part_warnings(layout: Layout) -> Iterator[str]:
    """Those of the warnings that hold for the field solver too."""
    yield from _once_each(layout, _model_ranges(layout, strips=False))
    yield from _whichever_solver(layout)


def outside_fast_models(drawing: Drawing) -> Iterator[str]:
    """Those of the warnings that the field solver makes needless."""
    layout = drawing.layout
    ranges = (_radial_ranges, _junction_ranges, _crowded_junctions, _oblique_junctions)
    checks = (*ranges, _sharp_corners, _close_runs)
    yield from _once_each(layout, (each for check in checks for each in check(layout)))
    metal = [shape for shapes in drawing.by_part for shape in shapes]
    for extra in (extra for extra in layout.circuit.extra if not extra.levels):
        if min(extra.shape.distance(metal)) < layout.circuit.substrate.height - GRID:
            yield f"{extra.key}: it is close to the circuit, and is not in the prediction."


def _once_each(layout: Layout, warnings: Iterable[tuple[int, str]]) -> Iterator[str]:
    """Each warning at the first part that it applies to."""
    first = dict[str, str]()
    for index, warning in warnings:
        first.setdefault(warning, layout.circuit.key(index))
    yield from (f"{key}: {warning}" for warning, key in first.items())


def _whichever_solver(layout: Layout) -> Iterator[str]:
    yield from _sweep_range(layout)
    for extra in layout.circuit.extra:
        yield from (f"{extra.key}: {warning}" for warning in extra.warnings)


def _model_ranges(layout: Layout, strips: bool = True) -> Iterator[tuple[int, str]]:
    circuit = layout.circuit
    medium = circuit.medium()
    for index, part in enumerate(circuit.parts):
        if part.strip and strips:
            found = microstrip.cautions(part.strip.width, circuit.substrate, circuit.frequency)
            yield from ((index, warning) for warning in found)
        if part.body:
            yield from ((index, warning) for warning in part.body.warnings(medium))
        for chip in circuit.cells[index].mounted:
            yield from ((index, warning) for warning in chip_warnings(chip, circuit.frequency))


def _radial_ranges(layout: Layout) -> Iterator[tuple[int, str]]:
    """Radial stubs that are used far from the frequency at which they are a short."""
    circuit = layout.circuit
    swept = (circuit.sweep.start, circuit.sweep.stop) if circuit.sweep else ()
    uses = [
        ("frequency", (circuit.frequency,), 'Leave out "radius"'),
        ("sweep", swept, f"Keep plates.{circuit.name}.sweep in that range"),
        ("hold_at", circuit.hold_at, f"Keep plates.{circuit.name}.hold_at in that range"),
    ]
    for index, part in enumerate(circuit.parts):
        if not isinstance(part.body, Radial):
            continue
        short = part.body.short_frequency(circuit.sites[index], circuit.substrate)
        # The range is held as it is printed, so that its ends can be typed in.
        low, high = (float(f"{ratio * short:.2g}") for ratio in MODEL_RANGE)
        for key, frequencies, remedy in uses:
            if outside := [f for f in frequencies if not low * 0.9999 <= f <= high * 1.0001]:
                yield (
                    index,
                    f"its radial stub is a short at {rounded(short, 'Hz')} and its model's range "
                    f"is {engineering(low, 'Hz')} to {engineering(high, 'Hz')}, but {key} takes "
                    f"it to {engineering(outside[-1], 'Hz')}. {remedy}, or check it with verify.",
                )
                break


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
            # An impedance is nearly the same number of heights wide on a slab of any height.
            width = min(max(heights, 1.01 * narrowest), 0.99 * widest) * substrate.height
            other = f'width = "{width:.3g} mm"'
            if strip.z0:
                z0 = microstrip.line(width, substrate, circuit.frequency).z0
                other = f"z0 = {math.ceil(z0) if heights > widest else math.floor(z0)}"
            yield (
                index,
                f"it is {heights:.3g} substrate heights wide, and the models of its junctions were "
                f"fitted from {narrowest:g} to {widest:g}. Check it with verify, or go no "
                f"further than {other}.",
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
        first_mode = circuit.first_higher_mode
        if max(circuit.sweep.start, circuit.sweep.stop) > first_mode > circuit.frequency:
            stop = engineering(math.floor(first_mode / 1e7) * 1e7, "Hz")
            yield (
                f"plates.{circuit.name}.sweep: the prediction holds only below the first higher "
                f"mode, at {rounded(first_mode, 'Hz')}. "
                f'Give stop = "{stop}", or use a thinner substrate.'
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
    medium = layout.circuit.medium()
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
    warning = (
        "it runs beside other strip at less than one substrate height, where the prediction of "
        "their coupling is rough."
    )
    height = layout.circuit.substrate.height
    runs = [(index, run) for index, placed in enumerate(layout.parts) for run in placed.runs]
    runs = [(index, run) for index, run in runs if not run.leg.turn]
    strips = [
        shapely.LineString([run.start, run.end]).buffer(run.width / 2, cap_style="flat")
        for _, run in runs
    ]
    for i, j in shapely.STRtree(strips).query(strips, "dwithin", 0.95 * height).T if runs else ():
        (index, one), (beside, other) = runs[i], runs[j]
        if i < j and not one.heading.turn_to(other.heading) % 180:
            back = Pose.at(one.start, one.heading).inverse()
            low, high = sorted(back.point(at)[0] for at in (other.start, other.end))
            if min(one.length, high) - max(0, low) > 2 * height:
                strips_of = (layout.circuit.parts[each].strip for each in (index, beside))
                folded = layout.circuit.row and not any(s and s.route for s in strips_of)
                remedy = "A larger plate gives it room." if folded else "Check it with verify."
                yield index, f"{warning} {remedy}"
