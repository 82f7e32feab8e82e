"""Grounding with no holes: a land that runs on to the plate's edge, and a strap over that edge."""

from typing import NamedTuple

from artwork.core.geometry import Bounds, Point
from artwork.core.pose import Heading, Pose
from synth.records import record

STRAP_LAP = 0.5  # mm of a strap that is soldered to its land
STRAP_FOOT = 1.0  # and to the floor beside the plate
STRAP_THICKNESS = 0.025
COMMON_RUN = 0.3  # mm from a device's common lead to the edge, where the placer can choose that


@record
class GroundLand:
    """A land that the placer runs on to an edge. Its pose is at the middle of its near side."""

    pose: Pose
    width: float


class Strap(NamedTuple):
    """A foil from a land, down the plate's edge, to the floor."""

    at: Point  # the middle of the land's end
    width: float
    facing: Heading  # out of the plate

    @property
    def wall(self) -> Bounds:
        """The line across the land's end, from which the foil goes down."""
        left, bottom, right, top = Pose.at(self.at, self.facing).bounds(
            (0, -self.width / 2, 0, self.width / 2)
        )
        return round(left, 6), round(bottom, 6), round(right, 6), round(top, 6)
