"""What a machinist cannot make, or what would not go together: checked in three dimensions."""

from collections.abc import Iterator
from itertools import combinations

from artwork.core.geometry import Point
from artwork.design.hardware import SPARK_PLUG_THREAD, rounded_up
from artwork.housing.body import Housing
from artwork.housing.compartment import COMPARTMENT
from artwork.housing.connectors import connector_key
from artwork.housing.feedthroughs import HEAD
from artwork.housing.pockets import DEPTH_OVER_RADIUS, launches_in_relief
from artwork.housing.screws import DOWEL, SCREWS
from artwork.housing.solid import SIDES, Cut, Face, Hole, Piece, Pocket, circle
from artwork.housing.subcarriers import SUBCARRIER_SCREW, thinnest_floor
from synth.records import record

_SLACK = 1e-6
_LEAD_RADIUS = 0.4  # of a feedthrough


@record
class Flaw:
    """A broken rule, and the walls that could be thickened to mend it."""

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
    """The rules that a housing breaks, apart from those of `lid_flaws`."""
    rules = (
        _fittings_have_room,
        _metal_to_faces,
        _metal_between_cuts,
        _threads_hold,
        _connectors_fit,
        _subcarriers_fit,
        _feedthroughs_fit,
        _cutters_suit,
        _walls_have_screws,
    )
    return [flaw for rule in rules for flaw in rule(housing)]


def lid_flaws(housing: Housing) -> list[Flaw]:
    """Warnings of a wall without a lid screw, and of a lid without dowels."""
    if housing.seal is None:
        return []
    found, middle = [], (housing.body.size[0] / 2, housing.body.size[1] / 2)
    for wall in housing.seal.bare_walls:
        if (Face.TOP, wall) not in housing.unscrewed:
            problem = f"the {wall.word} wall has no room for a lid screw."
            thicken = tuple(side for side in SIDES if side.axis != wall.axis)
            name = f"{wall.word} lid screw"
            found.append(Flaw(name, "no-room", middle, problem, thicken, advisory=True))
    if not any(hole.name == DOWEL for hole in housing.body.holes):
        problem = "the walls have no room for the lid's dowels."
        remedy = "A larger housing.screw_pitch helps too."
        found.append(Flaw(DOWEL, "no-room", middle, problem, SIDES, remedy, advisory=True))
    return found


def _metal_to_faces(housing: Housing) -> Iterator[Flaw]:
    """Each cut leaves `min_wall` to every face that it is not meant to open."""
    body, least = housing.body, housing.spec.table.min_wall
    for cut in body.cuts:
        box = body.box(cut)
        for face in Face:
            low, high = box[face.axis]
            left = body.size[face.axis] - high if face.far else low
            through = isinstance(cut, Hole) and cut.through and face.axis == cut.face.axis
            meant = through or (isinstance(cut, Pocket) and face in cut.open_sides)
            if left < least - _SLACK and face is not cut.face and not meant:
                problem = (
                    f"the {cut.name} {_too_little_metal(left, f'the {face.word} face', least)}"
                )
                rule = "thin-floor" if face is Face.BOTTOM else "thin-wall"
                thicken = (Face.BOTTOM if face is Face.TOP and cut.face.axis == 2 else face,)
                yield Flaw(cut.name, rule, _middle(body, cut), problem, thicken, "", left, least)


def _metal_between_cuts(housing: Housing) -> Iterator[Flaw]:
    """Two cuts leave `min_wall` between them, unless one is meant to meet the other."""
    body, least = housing.body, housing.spec.table.min_wall
    for cut, other in body.close_pairs(least):
        # Pockets come first. Those of one face run into each other by design.
        if other.name in cut.opens if isinstance(cut, Hole) else other.face is cut.face:
            continue
        if (left := body.between(cut, other)) < least - _SLACK:
            thicken = _walls_that_part(body, cut, other)
            which = "another" if other.name == cut.name else f"the {other.name}"
            problem = f"the {cut.name} {_too_little_metal(left, which, least)}"
            rule = "thin-floor" if isinstance(cut, Pocket) else "thin-wall"
            remedy = "" if thicken else "Move the ports or DC pads apart, or use larger plates."
            if thicken and isinstance(cut, Hole) and cut.blind:
                remedy = "A smaller housing.thread_depth helps too."
            rule = rule if left > 0 else "break-through"
            # Where two cuts meet, their overlap says nothing of how far they must part.
            yield Flaw(cut.name, rule, _middle(body, cut), problem, thicken, remedy)


def _walls_that_part(body: Piece, first: Cut, second: Cut) -> tuple[Face, ...]:
    """The walls whose growth moves two cuts apart."""
    level = [cut.face for cut in (first, second) if cut.face in SIDES]
    plumb = [cut for cut in (first, second) if isinstance(cut, Hole) and cut.face not in SIDES]
    if plumb:
        corner = _nearest_sides(body, plumb[0].at)
        return tuple(side for side in corner if all(side.axis != face.axis for face in level))
    if not level or COMPARTMENT in (first.name, second.name):
        return (Face.BOTTOM,)
    return () if first.face is second.face else tuple(level)


def _threads_hold(housing: Housing) -> Iterator[Flaw]:
    """Each thread is at least as long as its diameter."""
    body = housing.body
    for hole in (hole for hole in body.holes if hole.thread is not SPARK_PLUG_THREAD):
        if hole.thread and (length := hole.metal or hole.depth) < hole.thread.major - _SLACK:
            problem = (
                f"the {hole.name} has {length:.2f} mm of {hole.thread.name} thread, less than its "
                f"diameter of {hole.thread.major:g} mm."
            )
            thicken = () if hole.blind else (hole.face,)
            remedy = "Raise housing.thread_depth, or leave it out." * hole.blind
            at, limit = _middle(body, hole), hole.thread.major
            yield Flaw(hole.name, "short-thread", at, problem, thicken, remedy, length, limit)


def _connectors_fit(housing: Housing) -> Iterator[Flaw]:
    """Each bore is whole, each socket has its wall, and each flange passes its screws."""
    body, table = housing.body, housing.spec.table
    for seat, pocket in zip(housing.seats, body.pockets, strict=False):
        for launch in launches_in_relief(seat, pocket.contour):
            problem = (
                f"the bore of {launch.name} opens into a corner's relief, which mismatches it."
            )
            clear = launch.connector.bore / 2 + 2 * pocket.contour.radius + 0.3
            remedy = (
                f"Move its port to {clear:.1f} mm from the corner, "
                "or use a connector with a smaller bore, such as sma-bead."
            )
            remedy += " A smaller housing.cutter helps too." * bool(table.cutter)
            if not seat.spares_bores:
                remedy = "Raise housing.wall, or leave it out, so that the relief can be turned."
            at = seat.point(launch.port.at)
            yield Flaw(f"{launch.name} bore", "in-relief", at, problem, (), remedy, advisory=True)
    reported = []
    for jack in housing.jacks:
        connector, at = jack.connector, _middle(body, jack.bore)
        thread = housing.spec.flange_thread(connector)
        if connector.bead:
            needed = connector.socket + connector.bead[1] + connector.air_section
            if jack.wall < needed - 0.006:
                problem = (
                    f"{jack.name} needs a wall of {needed:.2f} mm, and has {jack.wall:.2f} mm."
                )
                name = f"{jack.name} socket"
                yield Flaw(name, "short-thread", at, problem, (jack.face,), "", jack.wall, needed)
        elif thread.major > connector.hole_diameter and connector not in reported:
            reported.append(connector)
            problem = (
                f"{thread.name} screws do not pass the flange's "
                f"{connector.hole_diameter:g} mm holes."
            )
            remedy = f"Choose a smaller {connector_key(housing.spec, jack)}.screw."
            yield Flaw(jack.screws[0].name, "screw-size", at, problem, (), remedy)


def _subcarriers_fit(housing: Housing) -> Iterator[Flaw]:
    """Each subcarrier is wide enough for a screw, and the floor thick enough for its head."""
    spec = housing.spec
    for seat, piece in zip(housing.seats, housing.subcarriers, strict=False):
        at, needed = (
            seat.point(piece.holes[0].at),
            spec.small_thread.major + 2 * spec.table.min_wall,
        )
        if min(seat.layout.size) < needed:
            problem = f"a subcarrier's screw needs a plate {needed:.1f} mm wide."
            remedy = 'Use a wider plate, or housing.attach = "epoxy".'
            yield Flaw(SUBCARRIER_SCREW, "thin-wall", at, problem, (), remedy)
        if (floor := housing.walls[Face.BOTTOM]) < (least := thinnest_floor(spec)):
            problem = f"the floor needs {least:g} mm, to sink the heads of the subcarriers' screws."
            yield Flaw(
                SUBCARRIER_SCREW, "thin-floor", at, problem, (Face.BOTTOM,), "", floor, least
            )


def _fittings_have_room(housing: Housing) -> Iterator[Flaw]:
    """Flanges and heads stay on their face, and off each other."""
    body = housing.body
    for fitting in body.fittings:
        bounds, face = fitting.outline.bounds, fitting.face
        for edge in (edge for edge in Face if edge.axis != face.axis):
            index = face.plane.index(edge.axis)
            over = bounds[index + 2] - body.size[edge.axis] if edge.far else -bounds[index]
            if over > _SLACK:
                problem = f"the {fitting.name} overhangs the {edge.word} edge by {over:.2f} mm."
                at = _seen_from_top(body, face, fitting.outline.centroid.coords[0])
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
        at = _seen_from_top(body, first.face, shared.centroid.coords[0])
        problem = f"the {first.name} and the {second.name} collide on the {first.face.word} face."
        if second in flanges:
            apart = first.outline.centroid.distance(second.outline.centroid)
            needed = sum(f.outline.bounds[2] - f.outline.bounds[0] for f in (first, second)) / 2
            problem += f" Their ports are {apart:.2f} mm apart, and need {needed:g} mm."
            remedy = (
                "Move the ports apart or to other edges, or use a narrower flange: a two-hole one "
                "is narrowest with housing.connector.upright = true."
            )
            yield Flaw(second.name, "collision", at, problem, (), remedy, apart, needed)
        else:
            thicken = (Face.BOTTOM,) if first in flanges else _nearest_sides(body, at)
            yield Flaw(second.name, "collision", at, problem, thicken)


def _feedthroughs_fit(housing: Housing) -> Iterator[Flaw]:
    """Each feedthrough's lead clears the plate, and its head fits into the compartment."""
    body, lines = housing.body, housing.floor_level + housing.spec.line_height
    for hole in (each.hole for each in housing.feedthroughs if each.pad):
        if hole.face in SIDES and hole.at[1] < lines + _LEAD_RADIUS:
            problem = f"the lead of the {hole.name} does not clear the plate."
            yield Flaw(hole.name, "collision", _middle(body, hole), problem, (Face.TOP,))
    for room in (pocket for pocket in body.pockets if pocket.name == COMPARTMENT):
        for hole in (each.hole for each in housing.feedthroughs if each.pad):
            if not room.outline.contains(circle(hole.at, HEAD)):
                problem = f"the head of the {hole.name} does not fit into the compartment."
                yield Flaw(hole.name, "collision", hole.at, problem, _nearest_sides(body, hole.at))


def _cutters_suit(housing: Housing) -> Iterator[Flaw]:
    """Each cutter fits its pocket's corners, and is stiff enough for its depth."""
    given = housing.spec.table.cutter is not None
    slender = set()
    for pocket in housing.body.pockets:
        at, cutter, cut = _middle(housing.body, pocket), pocket.cutter, pocket.depth - pocket.start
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
                remedy = (
                    "No larger one fits: use larger plates, move their ports from the corners, "
                    "or ask for a long-reach cutter."
                )
            rule = "cutter-too-slender"
            yield Flaw(pocket.name, rule, at, problem, (), remedy, cutter, stiff, not given)


def _walls_have_screws(housing: Housing) -> Iterator[Flaw]:
    """The front and the back have room for the screws of the lid and the cover."""
    length, width, _ = housing.body.size
    for face, side in housing.unscrewed:
        flanged = any(hole.face is side for hole in housing.body.holes)
        problem = f"the {side.word} wall has no room for a {SCREWS[face]}."
        thicken = (Face.LEFT, Face.RIGHT) if flanged else (side,)
        yield Flaw(SCREWS[face], "no-room", (length / 2, width * side.far), problem, thicken)


def _too_little_metal(thickness: float, what: str, least: float) -> str:
    if thickness <= 0:
        return f"breaks into {what}."
    return f"leaves {thickness:.2f} mm of metal to {what}, under housing.min_wall, {least:g} mm."


def _nearest_sides(body: Piece, at: Point) -> tuple[Face, Face]:
    """The two sides that meet at the corner nearest to a point."""
    return (
        Face.RIGHT if at[0] > body.size[0] / 2 else Face.LEFT,
        Face.BACK if at[1] > body.size[1] / 2 else Face.FRONT,
    )


def _middle(body: Piece, cut: Cut) -> Point:
    (x0, x1), (y0, y1), _ = body.box(cut)
    return (x0 + x1) / 2, (y0 + y1) / 2


def _seen_from_top(body: Piece, face: Face, on_face: tuple[float, ...]) -> Point:
    """The x and y of a point on any face."""
    point = list(on_face)
    point.insert(face.axis, body.size[face.axis] * face.far)
    return point[0], point[1]
