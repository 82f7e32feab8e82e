"""Balloons: numbers and names in circles, with leaders to what they label."""

import math
from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from artwork.core.geometry import Bounds, Point
from artwork.sheets.page import Circle, Item, Label, Stroke


def balloon(
    text: str, target: Point, taken: list[BaseGeometry], room: Bounds, radius: float = 2.6
) -> Iterator[Item]:
    """A balloon in the free place nearest to `target`, with a leader that crosses as little as it
    can. The place that it takes is added to `taken`."""
    obstacles, angles = np.array(taken, object), np.radians(np.arange(15, 375, 30))
    shapely.prepare(obstacles)  # a housing's outline has thousands of points
    least, centre = math.inf, target
    for reach in np.arange(2 * radius + 0.8, 40, 2.5):
        if reach >= least:
            break  # a place costs at least its reach
        x, y = target[0] + reach * np.cos(angles), target[1] + reach * np.sin(angles)
        leaders = shapely.linestrings([[target, end] for end in zip(x, y, strict=True)])
        cost = reach + 1000.0 * ((x < room[0]) | (y < room[1]) | (x > room[2]) | (y > room[3]))
        places = shapely.STRtree(shapely.points(x, y))
        np.add.at(cost, places.query(obstacles, "dwithin", radius + 0.8)[1], 100)
        np.add.at(cost, shapely.STRtree(leaders).query(obstacles, "intersects")[1], 12)
        if cost[best := int(np.argmin(cost))] < least:
            least, centre = cost[best], (float(x[best]), float(y[best]))
    taken += [shapely.Point(centre).buffer(radius), shapely.LineString([target, centre])]
    share = 1 - radius / math.dist(target, centre)
    rim = (target[0] + (centre[0] - target[0]) * share, target[1] + (centre[1] - target[1]) * share)
    yield Stroke([target, rim], 0.1)
    yield Circle(centre, radius)
    yield Label(text, (centre[0], centre[1] - 0.95), 2.6, "center", room=2 * radius - 0.8)
