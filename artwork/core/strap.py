"""Grounding with no holes: a land that runs on to the plate's edge, and a strap over that edge."""

from dataclasses import dataclass
from typing import NamedTuple

from artwork.core.geometry import Point
from artwork.core.pose import Heading, Pose

STRAP_LAP = 0.5  # mm of a strap that is soldered to its land
STRAP_FOOT = 1.0  # and to the floor beside the plate
STRAP_THICKNESS = 0.025


@dataclass(frozen=True)
class GroundLand:
    """A land that the placer runs on to an edge. Its pose is at the middle of its near side."""

    pose: Pose
    width: float
    turns: bool = True  # it may run to either side, as well as straight on


class Strap(NamedTuple):
    """A foil from a land, down the plate's edge, to the floor."""

    at: Point  # the middle of the land's end
    width: float
    facing: Heading  # out of the plate
