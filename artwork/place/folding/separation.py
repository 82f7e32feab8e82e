"""Keeping pieces apart by linear constraints.

Two convex pieces are apart when one lies wholly beyond the other in some direction. Choosing that
direction for each pair, from where the pieces lie now, makes the condition linear. Choosing again
after each solve lets them slide round each other. This is the compaction of chip layouts.
"""

from collections.abc import Sequence

import numpy as np

from artwork.place.folding.skeleton import Piece
from synth.constants import Floats, Indices
from synth.records import record


@record
class Gaps:
    """Forms that may not be negative, with the two pieces and the direction that each is for."""

    forms: Floats
    where: tuple[Indices, Indices, Indices]
    elastic: Floats  # 1 where the gap could be made wider


class Separation:
    def __init__(self, pieces: Sequence[Piece], spacing: float, equations: Floats) -> None:
        """Set up the pairs of pieces to keep apart. `equations` are the forms that are zero in any
        layout that fits."""
        self.parts = np.array([piece.part for piece in pieces])
        self._reach = np.array([piece.reach for piece in pieces])
        pad = np.array([piece.pad for piece in pieces])
        self._opposite = np.roll(np.arange(pad.shape[1]), pad.shape[1] // 2)
        self._pads = pad[:, None] + pad[None, :, self._opposite]

        # A gap that the equations fix cannot be widened, and is taken as it is if it is safe.
        matrix, constants = equations[:, :-1], equations[:, -1]
        inverse = np.linalg.pinv(matrix, 1e-9)
        wander = np.sin(1.0 + np.arange(len(inverse)) ** 2)
        wander -= inverse @ (matrix @ wander)
        self._fixed = np.abs(self._thin_gaps(np.append(wander, 0))) < 1e-7
        thin = self._thin_gaps(np.append(-inverse @ constants, 1))
        touching = np.array([[bool(a.joints & b.joints) for b in pieces] for a in pieces])
        nearby = (touching.astype(np.float32) @ touching.astype(np.float32) > 0)[..., None]
        safe = self._fixed & (thin > 1e-6) & (nearby | (thin > self._pads + spacing / 8))

        strips = np.array([piece.strip for piece in pieces])
        wanted = np.where(np.outer(strips, strips), spacing, spacing / 2)[..., None] + self._pads
        self._needed = np.where(safe, np.minimum(wanted, thin - 1e-6), wanted)
        self._penalty = np.where(self._fixed & ~safe, np.inf, 0.0)
        fixtures = self.parts < 0
        self._pairs = np.triu(~touching & ~np.outer(fixtures, fixtures), 1)
        self._pairs &= np.isfinite(self._penalty).any(axis=2)

    def gaps(self, x: Floats, by_centre_lines: bool) -> Gaps:
        """The constraints that keep each pair apart, in the direction that suits it best at `x`.
        Folds of zero depth are told apart by their centre lines."""
        room = self._thin_gaps(x) - (0 if by_centre_lines else self._needed)
        chosen = np.argmax(np.round(room, 7) - self._penalty, axis=2)
        first, second = np.nonzero(self._pairs)
        way = chosen[first, second]

        # A piece that lies between two others already keeps those apart.
        beyond = np.zeros((len(self._opposite), *self._pairs.shape), np.float32)
        beyond[way, first, second] = beyond[self._opposite[way], second, first] = 1
        kept = (beyond @ beyond)[way, first, second] == 0
        first, second, way = where = first[kept], second[kept], way[kept]
        forms = -self._reach[first, way] - self._reach[second, self._opposite[way]]
        forms[:, -1] -= self._needed[where]
        return Gaps(forms, where, 1.0 * ~self._fixed[where])

    def discourage(self, gaps: Gaps, violated: Indices) -> None:
        """Let the pairs that stayed too close try another direction."""
        self._penalty[tuple(axis[violated] for axis in gaps.where)] += 1e4

    def _thin_gaps(self, x: Floats) -> Floats:
        """How far one centre line lies beyond another: [first, second, direction]."""
        reach = self._reach @ x
        return np.asarray(-reach[:, None] - reach[None, :, self._opposite])
