"""The mirror symmetries of a circuit and of each of its blocks, which folding keeps."""

from collections.abc import Iterator, Sequence

import numpy as np

from artwork.core.circuit import Circuit
from artwork.core.geometry import Point
from artwork.place.folding.folds import Fold, Folds, LegKey
from artwork.place.plan import Course
from synth.records import record

_SAME = 1e-3  # mm


@record
class Twin:
    """Two legs that are each other's mirror image. They may be the same leg."""

    first: LegKey
    second: LegKey
    reverse: bool  # the start of one is the image of the other's end


@record
class _Leg:
    key: LegKey
    ends: tuple[complex, complex]
    like: tuple[object, ...]  # all else in which its image must agree
    feed: bool


def twins(
    circuit: Circuit, nodes: dict[str, Point], courses: Sequence[Course], whole: bool, feeds: bool
) -> list[Twin]:
    """The pairs of legs that mirror each other in each block. `whole` also looks at the plate as
    one, and `feeds` includes its free feeds."""
    legs = list(_legs(circuit, nodes, courses))
    blocks = {
        wiring.block[: cut + 1]
        for wiring in circuit.wiring
        for cut, letter in enumerate(wiring.block)
        if letter == "/"
    }
    found = []
    for block in ["", *sorted(blocks)][0 if whole else 1 :]:
        own = [leg for leg in legs if circuit.wiring[leg.key[0]].block.startswith(block)]
        own = [leg for leg in own if not leg.feed or (feeds and not block)]
        if points := [at for leg in own if not leg.feed for at in leg.ends]:
            x, y = (np.min(axis) + np.max(axis) for axis in (np.real(points), np.imag(points)))
            found += _mirrored(own, -1, x) + _mirrored(own, 1, 1j * y)
    return found


def with_images(folds: Folds, key: LegKey, fold: Fold, pairs: Sequence[Twin]) -> Folds | None:
    """The folds with a new one on a leg and on its twins; None if it breaks their symmetry."""
    images, waiting = {key: fold}, [key]
    while waiting:
        leg = waiting.pop()
        for twin in (twin for twin in pairs if twin.first == leg):
            image = images[leg].image(twin.reverse)
            if twin.second not in images:
                waiting.append(twin.second)
            if images.setdefault(twin.second, image) != image:
                return None
    return {leg: fold for leg, fold in {**folds, **images}.items() if fold != Fold()}


def evened(circuit: Circuit, pairs: Sequence[Twin]) -> Circuit:
    """The circuit with each strip as long as its longest twin.

    Compensation gives twins slightly different lengths where their surroundings differ. They are
    planned alike, and the placer then takes up the difference.
    """
    lengths = [part.strip.length if part.strip else 0.0 for part in circuit.parts]
    for twin in [*pairs] * 2:  # twice, since two mirrors join four legs
        first, second = twin.first[0], twin.second[0]
        lengths[first] = lengths[second] = max(lengths[first], lengths[second])
    return circuit.with_lengths(lengths)


def _legs(circuit: Circuit, nodes: dict[str, Point], courses: Sequence[Course]) -> Iterator[_Leg]:
    for index, (part, course) in enumerate(zip(circuit.parts, courses, strict=True)):
        points = course.path.points(nodes[circuit.wiring[index].nodes[0]])
        for number, leg in enumerate(course.path.legs):
            length = round(part.strip.length, 3) if part.strip else None
            kind = (part.kind, round(circuit.width(index), 4), length, bool(leg.stretch), leg.least)
            ends = complex(*points[number]), complex(*points[number + 1])
            yield _Leg((index, number), ends, (*kind, abs(leg.turn)), part.free)


def _mirrored(legs: list[_Leg], sign: int, shift: complex) -> list[Twin]:
    """The pairs of legs under the mirror z → sign·z* + shift. There are none unless every leg but
    the feeds has its image."""
    ends, found = np.array([leg.ends for leg in legs]), []
    for leg, image in zip(legs, sign * ends.conj() + shift, strict=True):
        matches = [
            Twin(leg.key, legs[other].key, reverse)
            for reverse in (False, True)
            for other in np.flatnonzero(abs(ends - image[:: -1 if reverse else 1]).max(1) < _SAME)
            if legs[other].like == leg.like
        ]
        if not (matches or leg.feed):
            return []
        # A leg along the mirror's axis could not fold at all if it were held to it.
        found += [twin for twin in matches[:1] if twin.reverse or twin.first != twin.second]
    return found
