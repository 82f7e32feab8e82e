"""Raises the cavity's lowest resonance as a designer would, before an absorber is needed."""

from collections.abc import Iterator
from dataclasses import replace

import shapely
from shapely.geometry.base import BaseGeometry

from artwork.core.geometry import Bounds
from artwork.housing import bosses
from artwork.housing.body import Housing, with_ridge_partitions
from artwork.housing.bosses import Boss, length_axis
from artwork.housing.cavity import box_resonance
from artwork.housing.seating import Seat
from synth.errors import InputError

# The rows of bosses along a plate and across it, in the order in which they are tried.
_ROWS = ((0, 1), (1, 0), (0, 2), (2, 0), (0, 3), (2, 1), (2, 2), (2, 3))
_LOWEST_BOSS = 1.0
_SMALLEST_CHAMBER = 4.0
_AROUND_PARTITION = 3.0  # for the cutter, between it and another boss


def with_chambers(housing: Housing) -> Housing:
    """The box with partitions on its ridges, and then with bosses under its lid, as far as it
    needs them. Bosses add vias to a plate, so only a transistor's plate gets them unasked."""
    spec, table = housing.spec, housing.spec.table
    if not spec.is_box:
        return housing
    needed = not table.absorber and housing.resonates_too_low
    if needed if table.partition is None else table.partition:
        housing = with_ridge_partitions(housing)
    along, across = bool(table.boss), bool(table.partition) and not housing.partitioned
    asked = (along or across) if table.partitions is None else table.partitions
    if asked and (obstacle := _obstacle(housing)):
        raise InputError(f"{obstacle}, or leave out boss, partition and partitions.")
    if table.partitions is not None:
        given = tuple(bosses.given_partitions(table.partitions, housing.seats))
        return replace(housing, bosses=given) if given else housing
    if along or across:
        return _as_asked(housing, along, across)
    active = [seat for seat in housing.seats if seat.active]
    if not (needed and spec.requested and active):
        return housing
    # Where the gain ends too high for any chambers, they should at least clear the band.
    for_band = replace(housing, spec=replace(spec, gain_ends=0.0))
    found = divided(housing, active) or divided(for_band, active)
    return replace(found, spec=spec) if found else housing


def divided(housing: Housing, seats: list[Seat]) -> Housing | None:
    """The box with the fewest bosses over these plates that it needs, if any are enough."""
    if not housing.resonates_too_low or _obstacle(housing):
        return None
    trials = _trials(housing, seats, hopeful=True)
    return next((trial for trial in trials if not trial.resonates_too_low), None)


def _obstacle(housing: Housing) -> str:
    """Why its lid can have no bosses, and the start of the remedy; or nothing."""
    if bosses.boss_height(housing.spec) < _LOWEST_BOSS:
        height = housing.spec.substrate.lid_height
        return f"the lid is {height:.2f} mm above the plates, too low for a boss. Raise the depth"
    if housing.seats[0].layout.circuit.process.ground == "edge":
        return 'a boss stands on a row of vias. Set process.ground = "via"'
    return ""


def _as_asked(housing: Housing, along: bool, across: bool) -> Housing:
    """The box with the kinds of boss that the design insists on: the fewest that are enough, or
    else the best."""
    tried = []
    for trial in _trials(housing, list(housing.seats), hopeful=False):
        kinds = {boss.across for boss in trial.bosses}
        if (True in kinds or not across) and (False in kinds or not along):
            if not trial.resonates_too_low:
                return trial
            tried.append(trial)
    if not tried:
        key = "boss" if along else "partition"
        raise InputError(
            f"{key}: no plate has bare room for one. Use a larger plate, or leave {key} out."
        )
    # More vias are only worth their cost where they do much more.
    best = max(trial.resonance or 0 for trial in tried)
    return next(trial for trial in tried if (trial.resonance or 0) > 0.9 * best)


def _trials(housing: Housing, seats: list[Seat], hopeful: bool) -> Iterator[Housing]:
    """The box with more and more under its lid. With `hopeful`, only those that might be enough
    if their chambers were closed."""
    spec, table = housing.spec, housing.spec.table
    taken = [bosses.occupied(spec, seat, housing.feedthroughs) for seat in seats]
    tried: list[list[Bounds]] = [[]]
    for along, across in _ROWS:
        if (along and table.boss is False) or (across and table.partition is False):
            continue
        closed = (
            box_resonance((*_chamber(seat, along, across), housing.cavity[2]), spec.substrate)
            for seat in seats
        )
        if hopeful and 1.2 * min(closed, default=0) < spec.resonance_above:
            continue
        found = [b for pair in zip(seats, taken, strict=True) for b in _rows(*pair, along, across)]
        if (places := [boss.bounds for boss in found]) not in tried:
            tried.append(places)
            yield replace(housing, bosses=tuple(found))


def _chamber(seat: Seat, along: int, across: int) -> tuple[float, float]:
    """The length and the width of one of a plate's equal chambers."""
    width, length = sorted(seat.layout.size)
    return length / (across + 1), width / (along + 1)


def _rows(seat: Seat, taken: BaseGeometry, along: int, across: int) -> Iterator[Boss]:
    axis, (length, width) = length_axis(seat), _chamber(seat, along, across)
    partitions = list(bosses.dividing(seat, taken, 1 - axis, across * (length > _SMALLEST_CHAMBER)))
    yield from partitions
    blocks = [shapely.box(*boss.on_plate) for boss in partitions]
    around = shapely.buffer(blocks, _AROUND_PARTITION, join_style="mitre")
    taken = shapely.union_all([taken, *around])
    yield from bosses.dividing(seat, taken, axis, along * (width > _SMALLEST_CHAMBER))
