"""Walls and floor grow until the rules are kept, unless the design gives them."""

from collections.abc import Sequence

import shapely

from artwork.checks.finding import Finding
from artwork.core.layout import Layout
from artwork.design.hardware import rounded_up
from artwork.design.housing import HousingSpec
from artwork.housing import compartment, screws
from artwork.housing.body import Housing, housing
from artwork.housing.connectors import flange_screw
from artwork.housing.pockets import main_cutter, walled_sides
from artwork.housing.rules import Flaw, flaws
from artwork.housing.seating import Seat, row
from artwork.housing.solid import SIDES, Face

_USUAL_FLOOR, _STEP, _ROUNDS = 3.0, 0.5, 24


def house(spec: HousingSpec, layouts: Sequence[Layout]) -> tuple[Housing, list[Finding]]:
    """`layouts` are those of `spec.plates`."""
    seats = row(spec, layouts)
    cutter = main_cutter(spec, seats)
    given = dict.fromkeys(SIDES, spec.table.wall) | {Face.BOTTOM: spec.table.floor}
    walls = {face: given[face] or least for face, least in _least(spec, seats, cutter).items()}
    attempts = []
    for _ in range(_ROUNDS):
        attempt = housing(spec, seats, cutter, walls)
        attempts.append((attempt, found := flaws(attempt)))
        growth: dict[Face, float] = {}
        for flaw in found:
            short = rounded_up((flaw.limit or 0) - (flaw.measured or 0))
            for face in (face for face in flaw.thicken if face in given and not given[face]):
                growth[face] = max(growth.get(face, _STEP), short)
        if not growth:
            break
        walls = {face: wall + growth.get(face, 0) for face, wall in walls.items()}
    best, found = min(attempts, key=lambda entry: len(entry[1]))
    named = {finding.name: finding for finding in (_finding(best, f) for f in reversed(found))}
    return best, list(named.values())[::-1]


def _least(spec: HousingSpec, seats: Sequence[Seat], cutter: float) -> dict[Face, float]:
    table = spec.table
    plain = screws.rim(spec, Face.TOP) if spec.is_box else 2 * screws.mounting_inset(spec) + _STEP
    threaded = rounded_up(flange_screw(spec, "", Face.LEFT, (0, 0)).reach + table.min_wall)
    walls = dict.fromkeys(SIDES, plain)
    walls |= dict.fromkeys(walled_sides(seats), max(plain * spec.is_box, threaded))
    for bay in (
        compartment.bays(spec, seats, cutter) if table.compartment and table.feedthroughs else ()
    ):
        walls[bay.side] = max(walls[bay.side], compartment.bay_wall(spec, bay))
    # A plug's nut must clear whatever the housing is mounted on.
    under_pin = spec.pin_height + table.compartment * table.compartment_depth
    return walls | {Face.BOTTOM: max(_USUAL_FLOOR, rounded_up(table.connector.nut / 2 - under_pin))}


def _finding(housing: Housing, flaw: Flaw) -> Finding:
    """It is put down to the nearest plate, and marked in that plate's coordinates."""
    point = shapely.Point(flaw.at)
    seat = min(housing.seats, key=lambda seat: shapely.box(*seat.pocket).distance(point))
    x, y = (round(flaw.at[axis] - seat.at[axis], 6) for axis in (0, 1))
    measured = None if flaw.measured is None else round(flaw.measured, 6)
    return Finding(
        plate=seat.name,
        part="housing." + flaw.subject.replace(" ", "-"),
        key="housing",
        rule=flaw.rule,
        at=(x, y),
        problem=flaw.problem,
        remedy=f"{_thicker(housing, flaw.thicken)} {flaw.remedy}".strip(),
        measured=measured,
        limit=flaw.limit,
        advisory=flaw.advisory,
    )


def _thicker(housing: Housing, faces: Sequence[Face]) -> str:
    if not faces:
        return ""
    table = housing.spec.table
    key = {Face.TOP: "depth", Face.BOTTOM: "floor"}.get(faces[0], "wall")
    if getattr(table, key):
        return f"Raise housing.{key}, or leave it out to have it chosen."
    if key == "depth":
        return "Raise substrate.lid_height, which sets the depth, or leave it out."
    return f"No thicker {key} mends it: use larger plates, or move their ports or DC pads."
