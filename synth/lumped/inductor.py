"""The base class of loop and spiral inductors."""

from abc import abstractmethod

import numpy as np

from synth.constants import Complexes, Floats
from synth.lumped.shape import Shape
from synth.records import record


@record
class Inductor(Shape):
    """A printed inductor of one strip that turns about a centre. Lengths are in mm."""

    radius: float  # of the centre line; a spiral's at its outer end
    turns: float
    width: float
    gap: float

    @property
    def terminal_width(self) -> float:
        return self.width

    @property
    @abstractmethod
    def track(self) -> Floats:
        """The centre line of the strip that starts at the entry."""

    @property
    def centre_line(self) -> Floats:
        return self.track


def as_points(points: Complexes) -> Floats:
    """Points x + jy as rows of x and y."""
    return np.column_stack([points.real, points.imag])
