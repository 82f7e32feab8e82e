"""Designs a housing: its walls and floor grow until the checks pass, unless they are given."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import shapely

from artwork.checks.finding import Finding
from artwork.core.layout import Layout
from artwork.design.hardware import rounded_up
from artwork.design.housing import HousingSpec
from artwork.housing import compartment, screws
from artwork.housing.body import Housing, unsealed_housing, with_seal
from artwork.housing.chambers import with_chambers
from artwork.housing.connectors import thinnest_wall
from artwork.housing.pockets import main_cutter, walled_sides
from artwork.housing.rules import Flaw, flaws, lid_flaws
from artwork.housing.seating import Seat, row
from artwork.housing.solid import SIDES, Face
from artwork.housing.subcarriers import thinnest_floor

_DEFAULT_FLOOR, _STEP, _MOST_ROUNDS = 3.0, 0.5, 24


def house(spec: HousingSpec, layouts: Sequence[Layout]) -> tuple[Housing, list[Finding]]:
    """The housing for the layouts of `spec.plates`, and the rules that it breaks."""
    housing, found = _grown(spec, seats := row(spec, layouts))
    if _errors(found) and spec.table.wall:
        # A given wall may not hold a turned relief. A launch that is warned of is the lesser fault.
        plain = _grown(spec, [replace(seat, spares_bores=False) for seat in seats])
        housing, found = min((housing, found), plain, key=lambda entry: _errors(entry[1]))
    housing = with_chambers(housing)
    named = {finding.name: finding for finding in (_finding(housing, f) for f in reversed(found))}
    return housing, list(named.values())[::-1]


def _grown(spec: HousingSpec, seats: Sequence[Seat]) -> tuple[Housing, list[Flaw]]:
    """Thickens the walls that the flaws name, and returns the attempt with the fewest flaws."""
    cutter = main_cutter(spec, seats)
    given = dict.fromkeys(SIDES, spec.table.wall) | {Face.BOTTOM: spec.table.floor}
    walls = {face: given[face] or least for face, least in _thinnest(spec, seats, cutter).items()}
    attempts = []
    for _ in range(_MOST_ROUNDS):
        attempt = unsealed_housing(spec, seats, cutter, walls)
        found = flaws(attempt)
        if not (growth := _growth(found, given)):
            attempt = with_seal(attempt)
            found += lid_flaws(attempt)
            # Room for a screw takes several millimetres, so smaller steps only cost time.
            growth = dict.fromkeys(_growth(found, given), 2 * _STEP)
        attempts.append((attempt, found))
        if not growth:
            break
        walls = {face: wall + growth.get(face, 0) for face, wall in walls.items()}
    best, found = min(attempts, key=lambda entry: (_errors(entry[1]), len(entry[1])))
    return best if best.seal else with_seal(best), found


def _errors(found: Sequence[Flaw]) -> int:
    return sum(not flaw.advisory for flaw in found)


def _growth(found: Sequence[Flaw], given: Mapping[Face, float | None]) -> dict[Face, float]:
    """How much thicker each wall should be, of those that the design does not give."""
    growth: dict[Face, float] = {}
    for flaw in found:
        short = rounded_up((flaw.limit or 0) - (flaw.measured or 0))
        for face in (face for face in flaw.thicken if face in given and not given[face]):
            growth[face] = max(growth.get(face, _STEP), short)
    return growth


def _thinnest(spec: HousingSpec, seats: Sequence[Seat], cutter: float) -> dict[Face, float]:
    """The thicknesses to start from: what each wall's own screws, connectors and bays need."""
    table, launches = spec.table, [launch for seat in seats for launch in seat.launches]
    plain = screws.rim(spec, Face.TOP) if spec.is_box else 2 * screws.mounting_inset(spec) + _STEP
    walls = dict.fromkeys(SIDES, plain) | dict.fromkeys(walled_sides(seats), plain * spec.is_box)
    walls[Face.BOTTOM] = max(_DEFAULT_FLOOR, thinnest_floor(spec))
    over_floor = table.compartment * table.compartment_depth + spec.pocket_depth - spec.depth
    for launch in launches:
        walls[launch.face] = max(walls[launch.face], thinnest_wall(spec, launch))
        # A plug's nut must clear whatever the housing is mounted on.
        for_nut = launch.connector.nut / 2 - spec.pin_height(launch.connector) - over_floor
        walls[Face.BOTTOM] = max(walls[Face.BOTTOM], rounded_up(for_nut))
    if table.compartment and table.feedthroughs:
        for bay in compartment.bays(spec, seats, cutter):
            walls[bay.side] = max(walls[bay.side], compartment.bay_wall(spec, bay))
    return walls


def _finding(housing: Housing, flaw: Flaw) -> Finding:
    """A flaw as a finding on the nearest plate, in that plate's coordinates."""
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
        remedy=f"{_thicken_remedy(housing, flaw.thicken)} {flaw.remedy}".strip(),
        measured=measured,
        limit=flaw.limit,
        advisory=flaw.advisory,
    )


def _thicken_remedy(housing: Housing, faces: Sequence[Face]) -> str:
    """The remedy for a flaw that thicker walls should have mended, in the design's own keys."""
    if not faces:
        return ""
    table = housing.spec.table
    key = {Face.TOP: "depth", Face.BOTTOM: "floor"}.get(faces[0], "wall")
    if getattr(table, key):
        return f"Raise housing.{key}, or leave it out to have it chosen."
    if key == "depth":
        return "Raise substrate.lid_height, which sets the depth, or leave it out."
    return f"No thicker {key} mends it: use larger plates, or move their ports or DC pads."
