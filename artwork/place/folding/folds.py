"""The shapes that an open straight leg can be folded into."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from artwork.core.circuit import Circuit
from artwork.core.path import Leg, Path
from artwork.core.pose import Pose
from synth.records import record

LegKey = tuple[int, int]  # a part's index, and the number of a leg of its path as written

_MOST_CROSSINGS = 40


@record
class Fold:
    """A meander in one straight leg: crossings at right angles to it, to one side and the other in
    turn. One crossing is a jog, and two are a lobe."""

    crossings: int = 0
    side: int = 1  # of the first one: 1 for the left, -1 for the right
    ends_across: bool = False  # a branch ends on its last crossing
    flipped: bool = False  # a branch leaves its line on the other side

    @property
    def bends(self) -> int:
        return 2 * self.crossings - self.ends_across

    def image(self, reverse: bool) -> "Fold":
        """The mirror image of the fold. `reverse` is for a leg that runs the other way from its
        image."""
        side = self.side * (-1) ** self.crossings if reverse else -self.side
        return replace(self, side=side if self.crossings else 1)

    def legs(self, leg: Leg) -> list[Leg]:
        """The legs of the fold at zero depth, spread over the whole leg, so that it crosses nothing
        yet."""
        count, lead = self.crossings, min(leg.length / 50, 0.05)
        along = [leg.length / 2] * 2
        if count > 1:
            along = [lead, *[(leg.length - 2 * lead) / (count - 1)] * (count - 1), lead]
        legs = [Leg(leg.heading, along[0], stretch=1)]
        for number in range(count):
            across = leg.heading.turned(90 * self.side * (-1) ** number)
            legs += [Leg(across, lead / 4, stretch=1), Leg(leg.heading, along[number + 1], 1)]
        return legs[: self.bends + 1] if count else [leg]


Folds = Mapping[LegKey, Fold]


def folded(index: int, path: Path, folds: Folds) -> tuple[Path, list[int]]:
    """A part's path with its folds, and for each new leg the number of the old one."""
    if folds.get((index, 0), Fold()).flipped:
        path = path.turned(Pose(angle=180))
    legs = [
        (new, number)
        for number, leg in enumerate(path.legs)
        for new in folds.get((index, number), Fold()).legs(leg)
    ]
    return Path(tuple(leg for leg, _ in legs), path.radius), [number for _, number in legs]


def foldable_legs(circuit: Circuit, index: int) -> list[LegKey]:
    legs = circuit.wiring[index].path.legs
    keys = [(index, number) for number, leg in enumerate(legs) if leg.stretch and not leg.turn]
    return keys or ([(index, 0)] if _may_flip(circuit, index) else [])


def alternatives(circuit: Circuit, key: LegKey, fold: Fold) -> Iterator[Fold]:
    """The folds that are one step from this one, the simplest first."""
    index, number = key
    part, last = circuit.parts[index], number == len(circuit.wiring[index].path.legs) - 1
    if _may_flip(circuit, index):
        yield replace(fold, flipped=not fold.flipped)
    if part.strip is None:
        return
    if part.branch and last:
        counts = [fold.bends + change for change in (0, 1, 2, 4)]
    else:
        counts = [fold.bends + change for change in (0, 2, 4)]
    for bends in counts:
        for side in (fold.side, -fold.side) if 0 < bends <= 2 * _MOST_CROSSINGS else ():
            if (other := with_bends(replace(fold, side=side), bends)) != fold:
                yield other


def with_bends(fold: Fold, bends: int) -> Fold:
    return Fold((bends + 1) // 2, fold.side if bends else 1, bends % 2 == 1, fold.flipped)


def _may_flip(circuit: Circuit, index: int) -> bool:
    """Whether a branch may change sides. It may not if another branch, or a loop inductor, has the
    other side."""
    if not circuit.wiring[index].either_side:
        return False
    opposite, across = circuit.neighbour(index, -1)
    bodies = (circuit.parts[other].body for other in across)
    return opposite is None and not any(body and body.one_sided for body in bodies)
