"""Ways to make the chain span the plate: straight, or with lines folded into lobes."""

import math
from collections.abc import Iterator
from itertools import islice, product

from artwork.core.circuit import Circuit
from artwork.core.geometry import GRID
from artwork.core.path import Leg, Path, rounding_saves
from artwork.core.pose import Heading
from artwork.place.plan import Course, Courses, as_written, at_length
from artwork.place.spacing import AMPLE_FEED, ROOMY_FEED, SHORTEST_FEED, edge_margin
from synth.errors import UnmakeableError
from synth.records import record


@record
class _Foldable:
    """A line of the trunk. Its lobes go to one side and the other in turn: n take 2n + 2 bends."""

    length: float
    pitch: float
    leads: tuple[float, float]
    shallowest: float
    deepest: dict[Heading, float]
    radius: float

    def depths(self, lobes: int, first: Heading) -> list[float]:
        return [self.deepest[first.opposite if n % 2 else first] for n in range(lobes)]

    def savings(self, lobes: int, first: Heading) -> tuple[float, float]:
        """The least and the most that its lobes take off the length of plate that it needs."""
        depths = self.depths(lobes, first)
        narrowest = sum(self.leads) + lobes * self.pitch
        rounded = (2 * lobes + 2) * rounding_saves(self.radius)
        least = 2 * lobes * self.shallowest - rounded
        most = min(2 * sum(depths) - rounded, self.length - narrowest)
        fits = least <= most and all(depth >= self.shallowest for depth in depths)
        return (least, most) if fits else (0.0, 0.0)

    def most(self, lobes: int) -> float:
        return max(self.savings(lobes, first)[1] for first in self.deepest)

    def fold(self, lobes: int, first: Heading, saving: float, lean: int, slack: float) -> Path:
        """The line's path with lobes that take `saving` mm off its span. `lean` is 0 to spread them
        along the line, and -1 or 1 to pack them at one end."""
        spare = self.length - saving - sum(self.leads) - lobes * self.pitch
        before, after = (4.0 * lobes if lean == side else 0.5 for side in (1, -1))
        shares = [before, *[1.0] * lobes, after]
        least = [self.leads[0], *[self.pitch] * lobes, self.leads[1]]
        along = [x + spare * share / sum(shares) for x, share in zip(least, shares, strict=True)]
        room = [0.0, *(d - self.shallowest + GRID for d in self.depths(lobes, first)), 0.0]
        legs, heading = [], first
        for n in range(lobes + 1):
            crossing = self.shallowest * (2 if 0 < n < lobes else 1)
            legs.append(Leg(Heading.RIGHT, along[n], slack=slack * shares[n]))
            legs.append(Leg(heading, crossing, stretch=room[n] + room[n + 1]))
            heading = heading.opposite
        return Path((*legs, Leg(Heading.RIGHT, along[-1], slack=slack * shares[-1])), self.radius)


def port_heights(circuit: Circuit) -> tuple[float, float]:
    middle = circuit.size[1] / 2 if circuit.size else 0.0
    return circuit.ports[0].y or middle, circuit.ports[1].y or middle


def trunk_plans(circuit: Circuit, spacing: float) -> Iterator[Courses]:
    """Plans for the trunk alone, in the order in which a designer would try them."""
    if circuit.size is None:
        yield _courses(circuit, _unfolded(circuit, AMPLE_FEED, spacing))
        return
    for feed in (ROOMY_FEED, SHORTEST_FEED):
        paths = _unfolded(circuit, feed, spacing)
        advances = [at_length(circuit.parts[i], path).advance[0] for i, path in paths.items()]
        excess = sum(advances) + 2 * circuit.process.setback - circuit.size[0]
        elastic = any(path.slack for path in paths.values())
        if excess > GRID:
            lines = _foldable_lines(circuit, paths, spacing)
            for folds in _folds(lines, excess, elastic):
                yield _courses(circuit, paths | folds)
        elif elastic or excess > -GRID:
            yield _courses(circuit, paths)


def _courses(circuit: Circuit, paths: dict[int, Path]) -> Courses:
    return {i: Course(path, circuit.wiring[i].mirrored) for i, path in paths.items()}


def _unfolded(circuit: Circuit, feed: float, spacing: float) -> dict[int, Path]:
    paths = {}
    for index in circuit.trunk:
        part, site = circuit.parts[index], circuit.sites[index]
        if not part.free:
            paths[index] = as_written(circuit, index).path
        else:
            covered = site.covered_before + site.covered_after
            if circuit.size is None:
                covered = sum(circuit.overhang(index, step) for step in (-1, 1))
            length = max(feed, edge_margin(circuit, spacing)) + covered
            paths[index] = Path((Leg(Heading.RIGHT, length, slack=1),))
    left, right = port_heights(circuit)
    rise = right - left - sum(path.advance[1] for path in paths.values())
    return paths if abs(rise) < GRID else paths | _jog(circuit, paths, rise, spacing)


def _jog(circuit: Circuit, paths: dict[int, Path], rise: float, spacing: float) -> dict[int, Path]:
    """The paths with two bends added that bring the chain to the height of port 2. They go in a
    feed if they can, and otherwise in a line."""
    for index in sorted(paths, key=lambda i: (bool(paths[i].slack), i), reverse=True):
        strip = circuit.parts[index].strip
        if strip is None or strip.route or (abs(rise) < strip.width and not strip.bend_radius):
            continue
        leads, across = _leads(circuit, index, spacing), _step_aside(rise, strip.bend_radius)
        if paths[index].slack:
            bare = paths[index].length / 2
            first, last = (Leg(Heading.RIGHT, lead + bare, slack=0.5) for lead in leads)
        elif strip.length >= sum(leads) + sum(leg.length for leg in across):
            first, last = (Leg(Heading.RIGHT, lead, stretch=1) for lead in leads)
        else:
            continue
        return {index: Path((first, *across, last), strip.bend_radius)}
    if circuit.ports[1].y is None:
        return {}  # the port lies where the chain ends
    raise UnmakeableError(
        f"plates.{circuit.name}: the chain must shift by {abs(rise):.3f} mm to reach port 2, which "
        "needs a feed or a longer line that is narrower than that. Add one, or move a port."
    )


def _step_aside(rise: float, radius: float) -> list[Leg]:
    """A leg across, or two arcs if the step is too small for two rounded right angles."""
    if abs(rise) >= 2.02 * radius:
        return [Leg(Heading.UP if rise > 0 else Heading.DOWN, abs(rise))]
    angle = math.acos(1 - abs(rise) / (2 * radius))
    turn = math.copysign(math.degrees(angle), rise)
    return [
        Leg(Heading.RIGHT, radius * angle, turn=turn),
        Leg(Heading.of(turn), radius * angle, turn=-turn),
    ]


def _leads(circuit: Circuit, index: int, spacing: float) -> tuple[float, float]:
    """The shortest legs that keep a part's bends clear of its neighbours."""
    corner = max(circuit.width(index) / 2, circuit.wiring[index].path.radius)
    site, bare = circuit.sites[index], corner + edge_margin(circuit, spacing)
    return bare + site.covered_before, bare + site.covered_after


def _foldable_lines(
    circuit: Circuit, paths: dict[int, Path], spacing: float
) -> dict[int, _Foldable]:
    assert circuit.size
    lines, y = {}, port_heights(circuit)[0]
    for index, path in paths.items():
        strip = circuit.parts[index].strip
        if strip and strip.length and not strip.route and not path.bends:
            inset = edge_margin(circuit, spacing) + strip.width / 2
            lines[index] = _Foldable(
                length=strip.length,
                pitch=max(strip.width + spacing, 2.02 * strip.bend_radius),
                leads=_leads(circuit, index, spacing),
                shallowest=max(strip.width + spacing / 2, 2.02 * strip.bend_radius),
                deepest={Heading.UP: circuit.size[1] - y - inset, Heading.DOWN: y - inset},
                radius=strip.bend_radius,
            )
        y += path.advance[1]
    return lines


def _folds(lines: dict[int, _Foldable], excess: float, elastic: bool) -> Iterator[dict[int, Path]]:
    for extra, lobes in enumerate(_lobe_counts(lines, excess)):
        for lean in (0, -1, 1):
            for sides in _first_sides(len(lobes), 1 if extra or lean else 3):
                firsts = dict(zip(lobes, sides, strict=True))
                ranges = {i: lines[i].savings(lobes[i], firsts[i]) for i in lobes}
                least, most = (sum(column) for column in zip(*ranges.values(), strict=True))
                possible = all(high for _, high in ranges.values()) and most >= excess
                if not possible or (least > excess and not elastic):
                    continue
                share = (excess - least) / (most - least) if excess > least else 0.0
                yield {
                    i: lines[i].fold(
                        lobes[i], firsts[i], low + share * (high - low), lean, float(not elastic)
                    )
                    for i, (low, high) in ranges.items()
                }


def _lobe_counts(lines: dict[int, _Foldable], excess: float) -> Iterator[dict[int, int]]:
    """The numbers of lobes to try in each line: the fewest that save enough, then one and two more,
    which can be shallower."""
    lobes, saved, offered = dict.fromkeys(lines, 0), 0.0, 0

    def gain(index: int) -> float:
        return lines[index].most(lobes[index] + 1) - lines[index].most(lobes[index])

    while offered < 3:
        growing = [index for index in lines if lines[index].most(lobes[index] + 1)]
        if not growing:
            return
        # A line's first lobe takes four bends, and each further one two.
        best = max(growing, key=lambda i: (gain(i) * (2 if lobes[i] else 1), lines[i].length))
        saved += gain(best)
        lobes[best] += 1
        if saved >= excess:
            offered += 1
            yield {index: count for index, count in lobes.items() if count}


def _first_sides(count: int, free: int) -> Iterator[tuple[Heading, ...]]:
    """The sides on which the folded lines start. Every choice is tried for the first `free` lines,
    and further lines repeat the pattern."""
    for sides in product((Heading.DOWN, Heading.UP), repeat=min(count, free)):
        yield tuple(islice(sides * count, count))
