"""A strip's `route` as people write it, and the path that it describes."""

import math
from collections.abc import Mapping
from typing import Annotated, Any

from artwork.core.fields import Takes, millimetres, positive_length, within
from artwork.core.path import Leg, Path
from artwork.core.pose import HEADINGS, Heading
from artwork.core.table import numbers_allowed
from synth import units
from synth.errors import InputError, located, suggestion
from synth.records import public_record, record

MOST_STEPS = 1000
_SHARPEST = 150  # degrees of a mitred corner

_angle = within(units.ANGLE, -360, 360, "an angle from -360 deg to 360 deg")


@public_record
class Straight:
    """A straight leg. With no length the placer gives it one; with no heading it runs on."""

    length: float | str | None = None
    heading: Heading | float | str | None = None
    least: float | None = None  # to which folding may shorten it, in mm


@public_record
class Turn:
    """A turn to the left, in degrees: a corner, or an arc if it has a radius.

    With the radius "auto", the strip's length decides it.
    """

    angle: float | str
    radius: float | str | None = None


@record
class _Step:
    """A straight or a turn, with its quantities read."""

    length: float | None = None  # along it
    heading: Heading | None = None
    turn: float = 0.0
    arc: bool = False
    least: float | None = None


@record
class Route:
    steps: tuple[_Step, ...]

    @property
    def heading(self) -> Heading | None:
        """The way that it starts, if it says so."""
        return self.steps[0].heading

    @property
    def relative(self) -> bool:
        """Whether it names no direction, and so turns with its part."""
        return not any(step.heading for step in self.steps)

    @property
    def length(self) -> float | None:
        """The sum of its legs; None if one of them is open."""
        legs = self._legs(self.heading or Heading.RIGHT)
        return None if any(leg.stretch for leg in legs) else sum(leg.length for leg in legs)

    def path(self, heading: Heading, radius: float) -> Path:
        path = Path(self._legs(heading), radius)
        for before, after, turn in zip(path.legs, path.legs[1:], path.corners, strict=False):
            if abs(turn) > _SHARPEST:
                raise InputError(
                    f'route: "{after.heading.word}" follows "{before.final.word}". A corner turns '
                    f'by at most {_SHARPEST}°: put a leg between them, or give a turn a "radius".'
                )
            if turn and (before.turn or after.turn):
                raise InputError(
                    f'route: a corner from "{before.final.word}" to "{after.heading.word}" adjoins '
                    "an arc. Put a straight leg between them, or change the arc's turn."
                )
        return path

    def _legs(self, heading: Heading) -> tuple[Leg, ...]:
        legs: list[Leg] = []
        for step, following in zip(self.steps, [*self.steps[1:], None], strict=True):
            if step.turn and not step.arc:
                heading = heading.turned(step.turn)
                if following is None or following.turn or _differs(following.heading, heading):
                    legs.append(Leg(heading, stretch=1))
                continue
            length, stretch = step.length or 0.0, float(step.length is None)
            leg = Leg(step.heading or heading, length, stretch, turn=step.turn, least=step.least)
            if legs and not (leg.turn or legs[-1].turn or legs[-1].heading.turn_to(leg.heading)):
                last = legs.pop()
                leg = Leg(leg.heading, last.length + length, max(last.stretch, stretch))
            legs.append(leg)
            heading = leg.final
        return tuple(legs)


def _differs(named: Heading | None, heading: Heading) -> bool:
    return bool(named and named.turn_to(heading))


def heading_of(value: Any) -> Heading:
    """Read a direction's word, or an angle from the x axis."""
    if isinstance(value, Heading):
        return value
    if isinstance(value, str) and value.strip().isalpha():
        if (word := value.strip().lower()) not in HEADINGS:
            raise InputError(
                f'"{value}" is not a direction. Use "right", "up", "left", "down", or an angle '
                'like "45 deg".'
            )
        return HEADINGS[word]
    return Heading.of(_angle(value))


def route_of(value: Any) -> Route:
    if isinstance(value, Route):
        return value
    if not isinstance(value, list | tuple) or not 0 < len(value) <= MOST_STEPS:
        raise InputError('a route is a list of legs. Write it like ["up 5 mm", "left"].')
    steps: list[_Step] = []
    for number, entry in enumerate(value, 1):
        with located(f"entry {number}"):
            steps += _read(entry)
    if steps[0].turn and not steps[0].arc:
        raise InputError('a route cannot start with a corner. Put a leg first, or give a "radius".')
    return Route(tuple(steps))


def _read(entry: Any) -> list[_Step]:
    if isinstance(entry, Straight | Turn):
        with numbers_allowed():
            return [_step(entry)]
    if isinstance(entry, Mapping):
        known = ("turn", "radius", "length", "heading")
        for key in entry.keys() - set(known):
            raise InputError(f'unknown key "{key}". {suggestion(key, known)}')
        if "radius" in entry and "turn" not in entry:
            raise InputError('"radius" belongs to a "turn". Add one, like turn = "90 deg".')
        turns = [_step(Turn(entry["turn"], entry.get("radius")))] if "turn" in entry else []
        if turns and entry.keys() <= {"turn", "radius"}:
            return turns
        if "radius" in entry:
            raise InputError('an arc has only a "turn" and a "radius". Give the leg its own entry.')
        return [*turns, _step(Straight(entry.get("length"), entry.get("heading")))]
    word, _, length = str(entry).strip().partition(" ")
    if word.lower() not in HEADINGS:
        raise InputError(f'"{word}" is not a direction. {suggestion(word, HEADINGS)}')
    return [_step(Straight(length or None, word))]


def _step(given: Straight | Turn) -> _Step:
    if isinstance(given, Straight):
        length = None if given.length is None else positive_length(given.length)
        heading = None if given.heading is None else heading_of(given.heading)
        return _Step(length, heading, least=given.least)
    if abs(turn := _angle(given.angle)) < 1e-3:
        raise InputError("it turns by no angle. Remove it.")
    if given.radius is None:
        if abs(turn) > _SHARPEST:
            raise InputError(f'a corner turns by at most {_SHARPEST}°. Give it a "radius".')
        return _Step(turn=turn)
    if given.radius == "auto":
        return _Step(turn=turn, arc=True)
    return _Step(positive_length(given.radius) * math.radians(abs(turn)), turn=turn, arc=True)


def route_along(path: Path) -> Route:
    """The route that fixes every leg of a path. The part's heading starts it, if it cannot."""
    path, steps = path.as_drawn(), list[_Step]()
    for leg, corner in zip(path.legs, [0, *path.corners], strict=True):
        named = leg.heading if leg.heading.square and not leg.turn else None
        if corner and not named:
            steps.append(_Step(turn=corner))
        steps.append(_Step(leg.length, named, leg.turn, bool(leg.turn)))
    return Route(tuple(steps))


def written_route(route: Route) -> list[str | dict[str, str]]:
    """The route as a design file holds it."""
    return [_written(step) for step in route.steps]


def _written(step: _Step) -> str | dict[str, str]:
    if step.turn:
        keys = {"turn": f"{step.turn:.12g} deg"}
        radius = "auto"
        if step.length:
            radius = millimetres(step.length / math.radians(abs(step.turn)))
        return keys | {"radius": radius} if step.arc else keys
    length = millimetres(step.length) if step.length else ""
    if step.heading and step.heading.square:
        return f"{step.heading.word} {length}".strip()
    keys = {"heading": step.heading.word if step.heading else "", "length": length}
    return {key: text for key, text in keys.items() if text}


RouteField = Annotated[Route, Takes("a list of legs and turns", route_of, written_route)]
