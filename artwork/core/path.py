"""The way a strip runs over the plate: legs at right angles."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Any

from pydantic import BeforeValidator

from artwork.core.fields import millimetres, positive_length
from artwork.core.geometry import Heading, Point
from synth.errors import InputError, suggestion

_HEADINGS = {heading.word: heading for heading in Heading}


@dataclass(frozen=True)
class Leg:
    heading: Heading
    length: float = 0.0
    stretch: float = 0.0  # its share of what the strip's length needs beyond the legs' sum
    slack: float = 0.0  # its share of what the chain needs to span the plate

    def resized(self, length: float) -> "Leg":
        return Leg(self.heading, length, self.stretch, self.slack)


@dataclass(frozen=True)
class Route:
    legs: tuple[Leg, ...]

    @staticmethod
    def straight(heading: Heading) -> "Route":
        return Route((Leg(heading, stretch=1),))

    @property
    def length(self) -> float:
        return sum(leg.length for leg in self.legs)

    @property
    def bends(self) -> int:
        return len(self.legs) - 1

    @property
    def stretches(self) -> bool:
        return any(leg.stretch for leg in self.legs)

    @property
    def slack(self) -> float:
        return sum(leg.slack for leg in self.legs)

    @property
    def advance(self) -> Point:
        return self.points((0, 0))[-1]

    def stretched(self, length: float) -> "Route":
        total = sum(leg.stretch for leg in self.legs)
        return self._plus([leg.stretch for leg in self.legs], length - self.length, total)

    def slackened(self, gap: float, total_slack: float) -> "Route":
        return self._plus([leg.slack for leg in self.legs], gap, total_slack)

    def points(self, start: Point) -> list[Point]:
        points = [start]
        for leg in self.legs:
            points.append(leg.heading.move(points[-1], leg.length))
        return points

    def words(self) -> list[str]:
        return [f"{leg.heading.word} {millimetres(leg.length)}" for leg in self.legs]

    def _plus(self, shares: list[float], amount: float, total: float) -> "Route":
        if not total:
            return self
        legs = zip(self.legs, shares, strict=True)
        return Route(tuple(leg.resized(leg.length + amount * s / total) for leg, s in legs))


def _parse(value: Any) -> Route:
    if not isinstance(value, list) or not 0 < len(value) <= 1000:
        raise InputError('a route is a list of legs. Write it like ["up 5 mm", "left"].')
    legs = tuple(_parse_leg(str(text)) for text in value)
    for before, after in pairwise(legs):
        if not before.heading.turn_to(after.heading):
            raise InputError(
                f'"{after.heading.word}" follows "{before.heading.word}". '
                "Turn a right angle from each leg to the next."
            )
    return Route(legs)


def _parse_leg(text: str) -> Leg:
    word, _, length = text.strip().partition(" ")
    if (heading := _HEADINGS.get(word.lower())) is None:
        raise InputError(f'"{word}" is not a direction. {suggestion(word, _HEADINGS)}')
    return Leg(heading, positive_length(length)) if length else Leg(heading, stretch=1)


RouteField = Annotated[Route, BeforeValidator(_parse)]
