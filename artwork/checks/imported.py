"""The checks of imported artwork. It has no parts, so each rule has one finding for all of it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from artwork.checks import connectivity, rules
from artwork.checks.finding import Finding, Inspection
from artwork.core.geometry import polygons

_ONE_PLACE = 0.5  # mm; breaches in one square of this size are counted once
# The usual remedies name a part's keys.
_REMEDIES = {
    "keep-out": "Move the area, or change the artwork.",
    "short": "Move it clear of the artwork.",
    "via-size": "Draw it larger, or lower process.min_via_diameter.",
    "via-ring": "Draw its pad larger, or lower process.min_via_ring.",
    "via-spacing": "Draw them further apart, or lower process.min_via_spacing.",
    "via-edge": "Draw it further in, or lower process.via_edge_clearance.",
}


def findings(seen: Inspection) -> list[Finding]:
    """The worst breach of each rule, with the places of the others."""
    checks = [_off_the_plate, *rules.CHECKS]
    if len(seen.circuit.extra) > 1:
        checks.append(connectivity.opens_and_shorts)
    by_name = defaultdict(list)
    for check in checks:
        for finding in sorted(check(seen), key=lambda f: (f.measured or 0, f.at)):
            by_name[finding.name].append(finding)
    return [_worst(breaches) for breaches in by_name.values()]


def _worst(breaches: list[Finding]) -> Finding:
    places = [finding.at for finding in breaches if finding.at]
    squares = {(x // _ONE_PLACE, y // _ONE_PLACE): (x, y) for x, y in reversed(places)}
    worst = breaches[0]
    others = tuple(at for at in squares.values() if at != worst.at)
    more = f" The rule is broken in {len(others) + 1:,} places." * bool(others)
    remedy = _REMEDIES.get(worst.rule, worst.remedy)
    return replace(worst, problem=worst.problem + more, remedy=remedy, elsewhere=others)


def _off_the_plate(seen: Inspection) -> Iterator[Finding]:
    assert seen.circuit.imported
    lost = seen.circuit.imported.lost
    problem = f"{lost.area:.3g} mm² of metal lies off the plate, and is not on the mask."
    for piece in polygons(lost):
        at = piece.representative_point()
        yield seen.finding("off-plate", (at.x, at.y), problem, "Correct the size or the outline.")
