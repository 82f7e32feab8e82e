"""Ways to make the chain span the plate: straight, or with lines folded into lobes."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, product

from artwork.core.circuit import Circuit
from artwork.core.geometry import GRID, Heading
from artwork.core.layout import Course, Plan, at_length
from artwork.core.path import Leg, Route
from artwork.place.spacing import AMPLE_FEED, ROOMY_FEED, SHORTEST_FEED, edge_margin
from synth.errors import UnmakeableError


@dataclass(frozen=True)
class _Foldable:
    """A line of the trunk. Its lobes go to one side and the other in turn: n take 2n + 2 bends."""

    length: float
    pitch: float
    leads: tuple[float, float]
    shallowest: float
    deepest: dict[Heading, float]

    def depths(self, lobes: int, first: Heading) -> list[float]:
        return [self.deepest[first.opposite if n % 2 else first] for n in range(lobes)]

    def savings(self, lobes: int, first: Heading) -> tuple[float, float]:
        """The least and the most that its lobes take off the length of plate that it needs."""
        depths = self.depths(lobes, first)
        narrowest = sum(self.leads) + lobes * self.pitch
        least, most = 2 * lobes * self.shallowest, min(2 * sum(depths), self.length - narrowest)
        fits = least <= most and all(depth >= self.shallowest for depth in depths)
        return (least, most) if fits else (0.0, 0.0)

    def most(self, lobes: int) -> float:
        return max(self.savings(lobes, first)[1] for first in self.deepest)

    def fold(self, lobes: int, first: Heading, saving: float, lean: int, slack: float) -> Route:
        """`lean` is 0 to spread the lobes along the line, and -1 or 1 to pack them at one end."""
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
        return Route((*legs, Leg(Heading.RIGHT, along[-1], slack=slack * shares[-1])))


def trunk_plans(circuit: Circuit, spacing: float) -> Iterator[Plan]:
    """Plans for the trunk alone, those that a designer would try first coming first."""
    if circuit.size is None:
        yield _as_plan(_unfolded(circuit, AMPLE_FEED, spacing))
        return
    for feed in (ROOMY_FEED, SHORTEST_FEED):
        routes = _unfolded(circuit, feed, spacing)
        advances = [at_length(circuit.parts[i], route).advance[0] for i, route in routes.items()]
        excess = sum(advances) + 2 * circuit.process.setback - circuit.size[0]
        elastic = any(route.slack for route in routes.values())
        if excess > GRID:
            lines = _foldable_lines(circuit, routes, spacing)
            for folds in _folds(lines, excess, elastic):
                yield _as_plan(routes | folds)
        elif elastic or excess > -GRID:
            yield _as_plan(routes)


def _as_plan(routes: dict[int, Route]) -> Plan:
    return {index: Course(route) for index, route in routes.items()}


def _unfolded(circuit: Circuit, feed: float, spacing: float) -> dict[int, Route]:
    routes = {}
    for index in circuit.trunk:
        part, site = circuit.parts[index], circuit.sites[index]
        if part.strip is None:
            routes[index] = Route((Leg(Heading.RIGHT, circuit.footprints[index].length),))
        elif part.strip.length:
            routes[index] = part.strip.route or Route.straight(Heading.RIGHT)
        else:
            covered = site.covered_before + site.covered_after
            if circuit.size is None:
                covered = sum(circuit.overhang(index, step) for step in (-1, 1))
            length = max(feed, edge_margin(circuit, spacing)) + covered
            routes[index] = Route((Leg(Heading.RIGHT, length, slack=1),))
    left, right = circuit.port_heights()
    rise = right - left - sum(route.advance[1] for route in routes.values())
    return routes if abs(rise) < GRID else routes | _jog(circuit, routes, rise, spacing)


def _jog(
    circuit: Circuit, routes: dict[int, Route], rise: float, spacing: float
) -> dict[int, Route]:
    """Two bends that bring the chain to the height of port 2: in a feed, else in a line."""
    across = Leg(Heading.UP if rise > 0 else Heading.DOWN, abs(rise))
    for index in sorted(routes, key=lambda i: (bool(routes[i].slack), i), reverse=True):
        strip = circuit.parts[index].strip
        if strip is None or strip.route or abs(rise) < strip.width:
            continue
        leads = _leads(circuit, index, spacing)
        if routes[index].slack:
            bare = routes[index].length / 2
            first, last = (Leg(Heading.RIGHT, lead + bare, slack=0.5) for lead in leads)
        elif strip.length >= sum(leads) + abs(rise):
            first, last = (Leg(Heading.RIGHT, lead, stretch=1) for lead in leads)
        else:
            continue
        return {index: Route((first, across, last))}
    raise UnmakeableError(
        f"plates.{circuit.name}: the chain must shift by {abs(rise):.3f} mm to reach port 2, which "
        "needs a feed or a longer line that is narrower than that. Add one, or move a port."
    )


def _leads(circuit: Circuit, index: int, spacing: float) -> tuple[float, float]:
    """The shortest legs that keep a part's bends clear of its neighbours."""
    site, bare = circuit.sites[index], circuit.width(index) / 2 + edge_margin(circuit, spacing)
    return bare + site.covered_before, bare + site.covered_after


def _foldable_lines(
    circuit: Circuit, routes: dict[int, Route], spacing: float
) -> dict[int, _Foldable]:
    assert circuit.size
    lines, y = {}, circuit.port_heights()[0]
    for index, route in routes.items():
        strip = circuit.parts[index].strip
        if strip and strip.length and not strip.route and not route.bends:
            inset = edge_margin(circuit, spacing) + strip.width / 2
            lines[index] = _Foldable(
                length=strip.length,
                pitch=strip.width + spacing,
                leads=_leads(circuit, index, spacing),
                shallowest=strip.width + spacing / 2,
                deepest={Heading.UP: circuit.size[1] - y - inset, Heading.DOWN: y - inset},
            )
        y += route.advance[1]
    return lines


def _folds(lines: dict[int, _Foldable], excess: float, elastic: bool) -> Iterator[dict[int, Route]]:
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
    """The fewest lobes that save enough, then one and two more, which can be shallower."""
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
    """Every choice for the first `free` folded lines; further lines repeat the pattern."""
    for sides in product((Heading.DOWN, Heading.UP), repeat=min(count, free)):
        yield tuple(islice(sides * count, count))
