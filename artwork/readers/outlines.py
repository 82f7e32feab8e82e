"""Joining the curves of a drawing into outlines, whatever their order and direction.

Curves that run end to end in a ring are an outline, just as a closed polyline is. Where three
or more ends meet, or one ends on the side of another, the curves are cut where they cross, and
the faces between them are found.
"""

import math
from collections import Counter, defaultdict
from dataclasses import field
from typing import Any

import numpy as np
import shapely
from shapely import LineString, Polygon, STRtree

from artwork.core.geometry import GRID, polygons
from artwork.readers.areas import Shapes, as_array, repaired, united
from synth.records import record

_TOUCH = 10 * GRID


@record
class Region:
    """Faces that share edges. A curve that stands alone is a region of one face."""

    faces: Shapes
    borders: dict[tuple[int, int], int] = field(default_factory=dict)  # the cost of crossing each
    outer_lengths: dict[int, float] = field(default_factory=dict)  # of faces on the outside
    divider: Any = None  # a point on a line, drawn once, that has an outer face on each side
    keyhole: bool = False  # a cut, drawn there and back, leads to an inner face: that is a hole

    @property
    def outline(self) -> Any:
        return _filled(self.faces)[0] if self.borders else self.faces[0]

    def outlines(self) -> list[Any]:
        """The region's own outline, and those of the faces that are enclosed within it."""
        if not self.borders:
            return list(self.faces)
        depth = self._depths(list(self.outer_lengths))
        if self.keyhole:
            return polygons(united(self.faces[depth % 2 == 0]))
        return [area for n in np.unique(depth) for area in _filled(self.faces[depth >= n])]

    def inside_board(self) -> list[Any]:
        """The metal if the outline is a board's edge. The face with most of that edge is bare."""
        if not self.borders:
            return []
        bare = max(self.outer_lengths, key=self.outer_lengths.__getitem__)
        return polygons(united(self.faces[self._depths([bare]) % 2 == 1]))

    def _depths(self, starts: list[int]) -> Any:
        """The fewest lines that are crossed on the way from one of `starts` to each face."""
        from scipy.sparse import csr_matrix
        from scipy.sparse.csgraph import dijkstra

        costs = np.array(list(self.borders.values())) + 1e-9  # scipy takes zero for no way
        graph = csr_matrix((costs, np.array(list(self.borders)).T), (len(self.faces),) * 2)
        return np.round(dijkstra(graph, directed=False, indices=starts, min_only=True))


def join(curves: list[LineString], reach: float) -> tuple[list[Region], Shapes]:
    """The regions that `curves` enclose, and the lines that are left over.

    A free end within `reach` of another end or of a curve is taken to meet it.
    """
    lines = as_array(curves)
    closed = _is_ring(lines, reach)
    rings, lines = list(lines[closed]), _with_ends_met(lines[~closed], reach)
    # Each curve is taken once here, so that one that is drawn twice does not break its ring.
    once, copies = _counted(lines, reach)
    groups = _groups(len(once), _sharing_ends(once))
    loose: list[Any] = []
    for group in groups:
        merged = shapely.line_merge(shapely.MultiLineString(list(once[group])))
        if isinstance(merged, LineString) and merged.is_closed and len(merged.coords) > 3:
            rings.append(merged)
        else:
            loose += list(np.repeat(once[group], copies[group]))
    regions, left_over = [], []
    if loose:
        lines, rings = _with_t_joints(as_array(loose), as_array(rings), reach)
        for group in _groups(len(lines), STRtree(lines).query(lines, "dwithin", _TOUCH)):
            found, unused = _faces(lines[group], reach)
            regions += found
            left_over += unused
    areas = repaired([Polygon(ring.coords) for ring in rings])
    regions += [Region(as_array([area])) for area in areas if not area.is_empty]
    left_over += [ring for ring, area in zip(rings, areas, strict=True) if area.is_empty]
    return regions, as_array(left_over)


def openings(lines: Shapes, reach: float) -> list[tuple[Any, float]]:
    """The middle and the width of each gap that keeps `lines` from being an outline."""
    ends = _free_ends(lines)
    if len(ends) < 2:
        return []
    first, second = STRtree(ends).query_nearest(ends, exclusive=True, all_matches=False)
    pairs = np.unique(np.sort([first, second], axis=0), axis=1)
    gaps = shapely.shortest_line(*ends[pairs])
    noded = shapely.union_all(np.concatenate([lines, gaps]), grid_size=GRID)
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(noded)))
    rims = shapely.boundary(faces[_is_thick(faces, reach)])
    middles = shapely.centroid(gaps)
    gap, rim = STRtree(rims).query(middles, "dwithin", _TOUCH)
    # A gap that would be over a third of its outline is no gap: an L or a half circle is a line.
    narrow = gap[3 * shapely.length(gaps[gap]) <= shapely.length(rims[rim])]
    return sorted(((middles[n], gaps[n].length) for n in set(narrow)), key=lambda found: found[1])


def _ends(lines: Shapes) -> Any:
    """The coordinates of the first and last point of each line in turn."""
    points = np.stack([shapely.get_point(lines, 0), shapely.get_point(lines, -1)], axis=1)
    return shapely.get_coordinates(points.ravel())


def _free_ends(lines: Shapes) -> Shapes:
    points, counts = np.unique(_ends(lines), axis=0, return_counts=True)
    return np.asarray(shapely.points(points[counts == 1]))


def _is_ring(lines: Shapes, reach: float) -> Any:
    ends = _ends(lines)
    meet = np.hypot(*(ends[::2] - ends[1::2]).T) <= reach
    return meet & (shapely.get_num_points(lines) > 3) & (shapely.length(lines) > 4 * reach)


def _groups(count: int, pairs: Any) -> list[Any]:
    """The indices below `count`, in the groups that `pairs` of them connect."""
    if not count:
        return []
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import connected_components

    graph = coo_matrix((np.ones(len(pairs[0]), bool), tuple(pairs)), (count, count))
    labels = connected_components(graph, directed=False)[1]
    return np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])


def _sharing_ends(lines: Shapes) -> Any:
    _, first, node = np.unique(_ends(lines), axis=0, return_index=True, return_inverse=True)
    return np.array([np.arange(2 * len(lines)), first[node.ravel()]]) // 2


def _with_ends_met(lines: Shapes, reach: float) -> Shapes:
    """Move the ends that nearly meet to one point. Lines that vanish by that are dropped."""
    if not len(lines):
        return lines
    ends = _ends(lines)
    points = np.asarray(shapely.points(ends))
    pairs = STRtree(points).query(points, "dwithin", reach)
    # The ends of a short line stay apart, or a finely divided curve would shrink to a point.
    room = np.repeat(shapely.length(lines), 2) / 3
    near = np.hypot(*(ends[pairs[0]] - ends[pairs[1]]).T) <= np.maximum(room[pairs].min(0), _TOUCH)
    for group in _groups(len(ends), pairs[:, near]):
        ends[group] = min(map(tuple, ends[group]))
    coordinates, counts = shapely.get_coordinates(lines), shapely.get_num_points(lines)
    last = np.cumsum(counts) - 1
    coordinates[last - counts + 1], coordinates[last] = ends[::2], ends[1::2]
    moved = shapely.set_coordinates(lines.copy(), coordinates)
    return np.asarray(moved[shapely.length(moved) > 0])


def _counted(lines: Shapes, reach: float) -> tuple[Shapes, Any]:
    """Each different line, and how often it is drawn."""
    alike: dict[Any, list[int]] = defaultdict(list)
    copies: Counter[int] = Counter()
    for index, ends in enumerate(_ends(lines).reshape(-1, 2, 2).tolist()):
        known = alike[frozenset(map(tuple, ends))]
        same = (n for n in known if shapely.hausdorff_distance(lines[n], lines[index]) <= reach)
        if (first := next(same, index)) == index:
            known.append(index)
        copies[first] += 1
    return lines[list(copies)], np.array(list(copies.values()), int)


def _with_t_joints(lines: Shapes, rings: Shapes, reach: float) -> tuple[Shapes, list[Any]]:
    """Lengthen each free end to the curve that it nearly touches, and take in rings so touched.

    Returns those lines, and the other rings.
    """
    curves = np.concatenate([lines, rings])
    different = {line.wkb: index for index, line in enumerate(lines)}
    ends = _free_ends(lines[list(different.values())])
    end, curve = STRtree(curves).query(ends, "dwithin", reach)
    links = shapely.shortest_line(ends[end], curves[curve])
    touched = np.unique(curve[curve >= len(lines)]) - len(lines)
    closed = [shapely.LinearRing(ring.coords) for ring in rings[touched]]
    joined = [*lines, *links[shapely.length(links) > 0], *(LineString(r.coords) for r in closed)]
    return as_array(joined), list(np.delete(rings, touched))


def _is_thick(faces: Shapes, reach: float) -> Any:
    """Which faces are more than slivers between two copies of a line."""
    return 4 * shapely.area(faces) > reach * shapely.length(faces)


def _filled(faces: Shapes) -> list[Any]:
    return [Polygon(part.exterior) for part in polygons(united(faces))]


def _faces(lines: Shapes, reach: float) -> tuple[list[Region], list[Any]]:
    """The regions of connected lines, and the parts of those lines that enclose nothing."""
    edges = shapely.get_parts(shapely.union_all(lines, grid_size=GRID))
    edges = shapely.set_precision(edges, 0)
    faces = shapely.get_parts(shapely.polygonize(edges))
    # The middle of an edge's first chord tells which faces and which lines it belongs to.
    probes = shapely.centroid(
        shapely.shortest_line(shapely.get_point(edges, 0), shapely.get_point(edges, 1))
    )
    sides = defaultdict(list)
    for edge, face in STRtree(shapely.boundary(faces)).query(probes, "dwithin", GRID / 100).T:
        sides[edge].append(int(face))
    drawn = np.bincount(STRtree(lines).query(probes, "dwithin", GRID)[0], minlength=len(edges))
    seams, unused = _seams(edges, drawn), ~np.isin(np.arange(len(edges)), list(sides))
    cuts = unused & seams & _ties(edges, unused, faces)
    stray = _merged(edges[unused & ~cuts])

    inner = {edge: (two[0], two[1]) for edge, two in sides.items() if len(two) == 2}
    groups = _groups(len(faces), np.array(list(inner.values()), int).reshape(-1, 2).T)
    where = {int(face): (g, n) for g, group in enumerate(groups) for n, face in enumerate(group)}
    borders: list[dict[tuple[int, int], int]] = [{} for _ in groups]
    outer: list[dict[int, float]] = [defaultdict(float) for _ in groups]
    for edge, touching in sides.items():
        if edge not in inner:
            group, face = where[touching[0]]
            outer[group][face] += edges[edge].length
    dividers, thick = {}, _is_thick(faces, reach)
    for edge, (a, b) in inner.items():
        (group, first), (_, second) = where[min(a, b)], where[max(a, b)]
        cost = int(not seams[edge] and thick[a] and thick[b])
        borders[group][first, second] = min(cost, borders[group].get((first, second), 1))
        if cost and first in outer[group] and second in outer[group]:
            dividers[group] = edges[edge].interpolate(0.5, normalized=True)
    regions = [
        Region(faces[group], borders[n], outer[n], dividers.get(n), bool(cuts.any()))
        for n, group in enumerate(groups)
    ]
    return regions, [line for line in stray if line.length > reach]


def _merged(edges: Shapes) -> Shapes:
    return np.asarray(shapely.get_parts(shapely.line_merge(shapely.MultiLineString(list(edges)))))


def _ties(edges: Shapes, unused: Any, faces: Shapes) -> Any:
    """Which edges are part of an `unused` line that runs within a face, from rim to rim."""
    lines = _merged(edges[unused])
    ends = shapely.points(_ends(lines))
    on_rim = shapely.dwithin(shapely.GeometryCollection(list(shapely.boundary(faces))), ends, GRID)
    within = np.isin(np.arange(len(lines)), STRtree(faces).query(lines, "covered_by")[0])
    ties = lines[on_rim[::2] & on_rim[1::2] & within]
    return np.isin(np.arange(len(edges)), STRtree(edges).query(ties, "covers")[1])


def _seams(edges: Shapes, drawn: Any) -> Any:
    """Which edges are shared by two outlines that abut, given how often each is drawn.

    That can be told only if the lines are whole outlines. An even number then meet at each node.
    """
    drawn = drawn // max(math.gcd(*drawn.tolist()), 1)
    nodes = np.unique(_ends(edges), axis=0, return_inverse=True)[1].ravel()
    whole = not (np.bincount(nodes, np.repeat(drawn, 2)) % 2).any()
    return (drawn % 2 == 0) & whole
