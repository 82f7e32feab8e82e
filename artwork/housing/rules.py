"""What a machinist cannot make, or what would not go together: checked in three dimensions."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

from artwork.core.geometry import Point, disc
from artwork.design.hardware import rounded_up
from artwork.housing.body import Housing
from artwork.housing.compartment import COMPARTMENT
from artwork.housing.feedthroughs import HEAD
from artwork.housing.pockets import DEPTH_OVER_RADIUS
from artwork.housing.screws import SCREWS
from artwork.housing.solid import SIDES, Cut, Face, Hole, Piece, Pocket

_SLACK = 1e-6
_LEAD_RADIUS = 0.4  # of a feedthrough


@dataclass(frozen=True)
class Flaw:
    subject: str
    rule: str
    at: Point  # seen from the top
    problem: str
    thicken: tuple[Face, ...] = ()  # the walls that would mend it
    remedy: str = ""  # what else would
    measured: float | None = None
    limit: float | None = None
    advisory: bool = False


def flaws(housing: Housing) -> list[Flaw]:
    rules = (_fittings, _outer_walls, _inner_walls, _threads, _feedthroughs, _cutters, _screws)
    return [flaw for rule in rules for flaw in rule(housing)]


def _outer_walls(housing: Housing) -> Iterator[Flaw]:
    body, least = housing.body, housing.spec.table.min_wall
    for cut in body.cuts:
        box = body.box(cut)
        for face in Face:
            low, high = box[face.axis]
            left = body.size[face.axis] - high if face.far else low
            through = isinstance(cut, Hole) and cut.through and face.axis == cut.face.axis
            meant = through or (isinstance(cut, Pocket) and face in cut.open_sides)
            if left < least - _SLACK and face is not cut.face and not meant:
                problem = f"the {cut.name} {_leaves(left, f'the {face.word} face', least)}"
                rule = "thin-floor" if face is Face.BOTTOM else "thin-wall"
                thicken = (Face.BOTTOM if face is Face.TOP and cut.face.axis == 2 else face,)
                yield Flaw(cut.name, rule, _place(body, cut), problem, thicken, "", left, least)


def _inner_walls(housing: Housing) -> Iterator[Flaw]:
    body, least = housing.body, housing.spec.table.min_wall
    for index, cut in enumerate(body.cuts):
        # Pockets come first. Those of one face run into each other by design.
        opens = cut.opens if isinstance(cut, Hole) else ()
        earlier = tuple(
            other
            for other in body.cuts[:index]
            if other.name not in opens and (isinstance(cut, Hole) or other.face is not cut.face)
        )
        for other in body.neighbours(cut, earlier, least):
            left, thicken = body.between(cut, other), _parting(body, cut, other)
            which = "another" if other.name == cut.name else f"the {other.name}"
            problem = f"the {cut.name} {_leaves(left, which, least)}"
            rule = "thin-floor" if isinstance(cut, Pocket) else "thin-wall"
            remedy = "" if thicken else "Move the ports or DC pads apart, or use larger plates."
            if thicken and isinstance(cut, Hole) and cut.blind:
                remedy = "A smaller housing.thread_depth helps too."
            rule = rule if left > 0 else "break-through"
            # Where two cuts meet, their overlap says nothing of how far they must part.
            yield Flaw(cut.name, rule, _place(body, cut), problem, thicken, remedy)


def _parting(body: Piece, first: Cut, second: Cut) -> tuple[Face, ...]:
    """The walls whose growth moves two cuts apart."""
    level = [cut.face for cut in (first, second) if cut.face in SIDES]
    plumb = [cut for cut in (first, second) if isinstance(cut, Hole) and cut.face not in SIDES]
    if plumb:
        corner = _nearest_sides(body, plumb[0].at)
        return tuple(side for side in corner if all(side.axis != face.axis for face in level))
    if not level or COMPARTMENT in (first.name, second.name):
        return (Face.BOTTOM,)
    return () if first.face is second.face else tuple(level)


def _threads(housing: Housing) -> Iterator[Flaw]:
    body, connector, screw = housing.body, housing.spec.table.connector, housing.spec.flange_screw
    for hole in body.holes:
        if hole.thread and (length := hole.metal or hole.depth) < hole.thread.major - _SLACK:
            problem = (
                f"the {hole.name} has {length:.2f} mm of {hole.thread.name} thread, less than its "
                f"diameter of {hole.thread.major:g} mm."
            )
            thicken = () if hole.blind else (hole.face,)
            remedy = "Raise housing.thread_depth, or leave it out." * hole.blind
            at, limit = _place(body, hole), hole.thread.major
            yield Flaw(hole.name, "short-thread", at, problem, thicken, remedy, length, limit)
    if housing.jacks and screw.major > connector.hole_diameter:
        hole = housing.jacks[0].screws[0]
        problem = (
            f"{screw.name} screws do not pass the flange's {connector.hole_diameter:g} mm holes."
        )
        remedy = "Choose a smaller housing.connector.screw."
        yield Flaw(hole.name, "screw-size", _place(body, hole), problem, (), remedy)


def _fittings(housing: Housing) -> Iterator[Flaw]:
    body = housing.body
    for fitting in body.fittings:
        bounds, face = fitting.outline.bounds, fitting.face
        for edge in (edge for edge in Face if edge.axis != face.axis):
            index = face.plane.index(edge.axis)
            over = bounds[index + 2] - body.size[edge.axis] if edge.far else -bounds[index]
            if over > _SLACK:
                problem = f"the {fitting.name} overhangs the {edge.word} edge by {over:.2f} mm."
                at = _from_above(body, face, fitting.outline.centroid.coords[0])
                if (
                    edge is Face.BOTTOM
                    and housing.spec.table.compartment
                    and "head" in fitting.name
                ):
                    remedy = f"Give a housing.compartment_depth of at least {HEAD:g} mm."
                    yield Flaw(fitting.name, "overhang", at, problem, (), remedy)
                else:
                    yield Flaw(fitting.name, "overhang", at, problem, (edge,), "", -over, 0.0)
    flanges = {jack.flange for jack in housing.jacks}
    for first, second in combinations(body.fittings, 2):
        if first.face is not second.face or not first.outline.intersects(second.outline):
            continue
        if (shared := first.outline & second.outline).area < _SLACK:
            continue
        at = _from_above(body, first.face, shared.centroid.coords[0])
        problem = f"the {first.name} and the {second.name} collide on the {first.face.word} face."
        if second in flanges:
            apart = first.outline.centroid.distance(second.outline.centroid)
            needed = first.outline.bounds[2] - first.outline.bounds[0]
            problem += f" Their ports are {apart:.2f} mm apart, and need {needed:g} mm."
            remedy = (
                "Move the ports apart or to other edges, or use a narrower flange: a two-hole one "
                "is narrowest with housing.connector.upright = true."
            )
            yield Flaw(second.name, "collision", at, problem, (), remedy, apart, needed)
        else:
            thicken = (Face.BOTTOM,) if first in flanges else _nearest_sides(body, at)
            yield Flaw(second.name, "collision", at, problem, thicken)


def _feedthroughs(housing: Housing) -> Iterator[Flaw]:
    body, lines = housing.body, housing.floor_level + housing.spec.line_height
    for hole in (each.hole for each in housing.feedthroughs if each.pad):
        if hole.face in SIDES and hole.at[1] < lines + _LEAD_RADIUS:
            problem = f"the lead of the {hole.name} does not clear the plate."
            yield Flaw(hole.name, "collision", _place(body, hole), problem, (Face.TOP,))
    for room in (pocket for pocket in body.pockets if pocket.name == COMPARTMENT):
        for hole in (each.hole for each in housing.feedthroughs if each.pad):
            if not room.outline.contains(disc(hole.at, HEAD)):
                problem = f"the head of the {hole.name} does not fit into the compartment."
                yield Flaw(hole.name, "collision", hole.at, problem, _nearest_sides(body, hole.at))


def _cutters(housing: Housing) -> Iterator[Flaw]:
    given = housing.spec.table.cutter is not None
    slender = set()
    for pocket in housing.body.pockets:
        at, cutter, cut = _place(housing.body, pocket), pocket.cutter, pocket.depth - pocket.start
        length, width = pocket.contour.sides
        if pocket.contour.radius < cutter / 2:
            problem = (
                f"a {cutter:.3g} mm cutter cannot make the {pocket.name}, which is "
                f"{length:.2f} × {width:.2f} mm, and its corners."
            )
            remedy = "Use larger plates, or a smaller housing.cutter, or leave that out."
            yield Flaw(pocket.name, "cutter-too-large", at, problem, (), remedy)
        elif cut > cutter / 2 * DEPTH_OVER_RADIUS + _SLACK and cutter not in slender:
            slender.add(cutter)
            stiff = rounded_up(2 * cut / DEPTH_OVER_RADIUS, 0.1)
            problem = (
                f"the {pocket.name} is {cut:g} mm deep, over {DEPTH_OVER_RADIUS} times the radius "
                f"of its {cutter:.3g} mm cutter."
            )
            remedy = f"Give a housing.cutter of at least {stiff:g} mm, or a smaller depth."
            if not given:
                remedy = "No larger one fits: use larger plates, or ask for a long-reach cutter."
            rule = "cutter-too-slender"
            yield Flaw(pocket.name, rule, at, problem, (), remedy, cutter, stiff, not given)


def _screws(housing: Housing) -> Iterator[Flaw]:
    length, width, _ = housing.body.size
    for face, side in housing.unscrewed:
        flanged = any(hole.face is side for hole in housing.body.holes)
        problem = f"the {side.word} wall has no room for a {SCREWS[face]}."
        thicken = (Face.LEFT, Face.RIGHT) if flanged else (side,)
        yield Flaw(SCREWS[face], "no-room", (length / 2, width * side.far), problem, thicken)


def _leaves(thickness: float, what: str, least: float) -> str:
    if thickness <= 0:
        return f"breaks into {what}."
    return f"leaves {thickness:.2f} mm of metal to {what}, under housing.min_wall, {least:g} mm."


def _nearest_sides(body: Piece, at: Point) -> tuple[Face, Face]:
    return (
        Face.RIGHT if at[0] > body.size[0] / 2 else Face.LEFT,
        Face.BACK if at[1] > body.size[1] / 2 else Face.FRONT,
    )


def _place(body: Piece, cut: Cut) -> Point:
    (x0, x1), (y0, y1), _ = body.box(cut)
    return (x0 + x1) / 2, (y0 + y1) / 2


def _from_above(body: Piece, face: Face, on_face: tuple[float, ...]) -> Point:
    point = list(on_face)
    point.insert(face.axis, body.size[face.axis] * face.far)
    return point[0], point[1]
