"""Triangles on the metal: long and thin along its edges, where charge and current crowd."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu
from scipy.spatial import Delaunay, KDTree
from shapely import MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from synth.constants import Complexes, Floats, Indices
from synth.planar import metal
from synth.planar.feeds import Feed
from synth.planar.integrals import areas, edges_of
from synth.planar.outline import Grading, Outline, points_of, trace, xy
from synth.planar.structure import TOUCHING, Chip, Structure, Via
from synth.records import record

_GRID = 1e-5  # mm
_FLAT = 1e-9  # mm; half the height of a triangle that has only rounding for an area
_VIA_SIDES = 8
# The width of an edge cell is at most these shares of the slab's height, the strip and the gap.
_OF_HEIGHT, _OF_WIDTH, _OF_GAP = 1 / 16, 1 / 8, 1 / 5
_RATIO, _LEAST_RATIO = 4, 3.4  # between the depths of one ring of nodes and the next


@record
class Mesh:
    """Points are complex numbers. Triangles run anticlockwise."""

    nodes: Complexes
    triangles: Indices
    # The nodes, moved so that the cells have the real metal's inductance, and its capacitance.
    magnetic: Complexes
    electric: Complexes
    edge_loss: Floats  # of each triangle; see `metal.edge_loss`
    grounds: BaseGeometry  # the lines from which walls go down, without the feeds' own

    @property
    def centres(self) -> Complexes:
        return np.asarray(self.nodes[self.triangles].mean(axis=1))

    def within(self, shape: BaseGeometry) -> NDArray[np.bool_]:
        """Which triangles have their centre in a shape."""
        return np.asarray(shapely.intersects_xy(shape, xy(self.centres)))


def on_line(points: Complexes, line: BaseGeometry) -> NDArray[np.bool_]:
    return np.asarray(shapely.dwithin(line, shapely.points(xy(points)), TOUCHING))


def chip_body(chip: Chip, metal: BaseGeometry) -> Polygon:
    """The sheet between a chip's lands, which just overlaps both."""
    start, end = points_of(chip.gap(metal))[[0, -1]]
    overlap = (end - start) * (TOUCHING / 8 / abs(end - start))
    axis = shapely.LineString(xy(np.array([start - overlap, end + overlap])))
    return axis.buffer(chip.width / 2, cap_style="flat")


def triangulate(
    structure: Structure, feeds: Sequence[Feed], longest: float, fineness: float
) -> Mesh:
    """Cells of at most about `longest`. A `fineness` of 2 halves the finer ones."""
    substrate, h = structure.substrate, structure.substrate.height
    films = [film.shape - structure.metal for film in structure.films]
    chips = [chip_body(chip, structure.metal) for chip in structure.chips]
    sheets = [*films, *(body - structure.metal for body in chips)]
    # Feeds are drawn too long and then cut, so that no ring of nodes runs along their walls.
    spare = [feed.between(feed.length, feed.length + 2 * h) for feed in feeds]
    strips = [feed.between(-TOUCHING / 8, feed.length + 2 * h) for feed in feeds]
    bodies = [*(film.shape for film in structure.films), *chips]
    whole = shapely.union_all([structure.metal, *bodies, *strips], grid_size=_GRID)
    # Slits and slivers that are too thin to etch are too thin to mesh.
    for step in (0.3, -0.6, 0.3):
        whole = whole.buffer(step * TOUCHING, join_style="mitre")
    cuts = [feed.across(at) for feed in feeds for at in (0, feed.length)]
    marks = points_of(shapely.GeometryCollection([*cuts, *sheets, *structure.grounds]))
    plain = shapely.union_all(spare).buffer(TOUCHING)
    outline, grading = trace(whole, marks, plain, h, longest, fineness)

    cell = np.minimum(_OF_HEIGHT * h, np.minimum(_OF_WIDTH * outline.width, _OF_GAP * outline.gap))
    cell = np.maximum(cell / fineness, TOUCHING)
    shape = outline.shape
    rings = list(_rings(shape, outline, cell, h, longest))
    posts = [_post(via, fineness) for via in structure.vias]
    joints = [sheet.boundary & structure.metal.buffer(_GRID) for sheet in sheets]
    lines = [x.boundary for x in (shape, *rings, *posts)] + list(_overshot([*cuts, *joints]))
    lines += [x.simplify(0.02).boundary for each in structure.devices for x in each.contacts]
    fixed = shapely.union_all(lines, grid_size=_GRID)
    edges = np.r_[_segments(fixed), _inner_edges(shape, fixed, grading)]
    faces = shapely.get_parts(shapely.polygonize(np.asarray(shapely.linestrings(xy(edges)))))
    inside = shapely.point_on_surface(faces)
    kept = shape.contains(inside) & ~shapely.union_all([*spare, *posts]).contains(inside)
    nodes, triangles = _cells(faces[kept])

    grounds = shapely.union_all([*structure.grounds, *(post.boundary for post in posts)])
    walls = shapely.union_all([grounds, *(feed.across(feed.length) for feed in feeds)])
    nearest = KDTree(xy(outline.nodes)).query(xy(nodes))[1]
    shift = (metal.EDGE_SHIFT * cell + outline.bulge)[nearest]
    thicker = metal.thickness_offsets(outline.width, outline.gap, substrate)
    offsets = [shift + offset[nearest] for offset in thicker]
    magnetic, electric = _moved(nodes, triangles, offsets, walls, shapely.union_all(films))

    centres = xy(nodes[triangles].mean(axis=1))
    at_edge = ~shapely.intersects_xy(rings[0], centres)
    loss = at_edge * metal.edge_loss(cell[nearest][triangles].mean(axis=1), substrate)
    return Mesh(nodes, triangles, magnetic, electric, loss, grounds)


def back_to_back(mesh: Mesh, feeds: Sequence[Feed]) -> tuple[Mesh, list[Feed]]:
    """The cells of feeds that lie side by side, joined at their ports to their mirror image.

    Also returns the feeds of that mesh: the given ones, then their images.
    """
    own = mesh.within(shapely.union_all([feed.between(0, feed.length) for feed in feeds]))
    used, triangles = np.unique(mesh.triangles[own], return_inverse=True)
    first, triangles = feeds[0], triangles.reshape(-1, 3)
    # A node that only lies near the joint stays off it, or its cells would have no area.
    shared = np.abs(first.distance(mesh.nodes[used])) < 2 * _GRID
    twins = np.where(shared, 0, len(used)) + np.arange(len(used))

    def doubled(nodes: Complexes) -> Complexes:
        out = first.way * first.distance(nodes[used])
        return np.concatenate([nodes[used] - shared * out, nodes[used] - 2 * out])

    both = Mesh(
        doubled(mesh.nodes),
        np.r_[triangles, twins[triangles][:, ::-1]],
        doubled(mesh.magnetic),
        doubled(mesh.electric),
        np.tile(mesh.edge_loss[own], 2),
        Polygon(),
    )
    return both, [*feeds, *(Feed(f.start, -f.way, f.width, f.length) for f in feeds)]


def _rings(
    shape: BaseGeometry, outline: Outline, cell: Floats, h: float, longest: float
) -> Iterator[BaseGeometry]:
    """Ever smaller parts of the shape. The first few have a node abreast of each outline node."""
    depth, deepest = cell, min(h, longest)
    for _ in range(3):
        outer, moved = outline.nodes, outline.nodes + outline.inwards * depth
        quads = np.stack([outer, outer[outline.following], moved[outline.following], moved], axis=1)
        bands = shapely.union_all(
            shapely.convex_hull(shapely.multipoints(xy(quads))), grid_size=_GRID
        )
        parts = shapely.get_parts(shapely.difference(shape, bands, grid_size=_GRID))
        yield MultiPolygon([part for part in parts if part.area > TOUCHING * part.length])
        # Where a strip has no room for another ring, the next one runs along this one.
        deeper = np.minimum(_RATIO * depth, np.minimum(0.3 * outline.width, deepest))
        if not np.any(roomy := deeper > _LEAST_RATIO * depth):
            break
        depth = np.where(roomy, deeper, depth)


def _segments(lines: BaseGeometry) -> Complexes:
    """The two ends of each straight piece of some lines."""
    coordinates, line = shapely.get_coordinates(shapely.get_parts(lines), return_index=True)
    points = coordinates @ (1, 1j)
    return np.asarray(np.column_stack([points[:-1], points[1:]])[line[:-1] == line[1:]])


def _inner_edges(shape: BaseGeometry, lines: BaseGeometry, grading: Grading) -> Complexes:
    """Edges to further nodes, wherever the `lines` leave more room than the grading allows."""
    x0, y0, x1, y1 = shape.bounds
    centres, found = np.array([complex(x0 + x1, y0 + y1) / 2]), []
    side = grading.longest * 2.0 ** math.ceil(math.log2(max(x1 - x0, y1 - y0) / grading.longest))
    shapely.prepare([shape, lines])
    while len(centres):  # the centres of a quadtree's squares
        centres = centres[shapely.dwithin(shape, shapely.points(xy(centres)), 0.71 * side)]
        small = side <= 1.2 * (sizes := grading.at(centres))
        room = shapely.distance(lines, shapely.points(xy(centres[small])))
        found.append(centres[small][room > 0.35 * sizes[small]])
        centres = (
            centres[~small, None] + side / 4 * np.array([1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j])
        ).ravel()
        side /= 2
    added = np.concatenate(found)
    added = added[shapely.intersects_xy(shape, xy(added))]
    # Far corners keep the flat triangles of the convex hull away from the metal.
    around = complex(x0 + x1, y0 + y1) / 2 + 2 * math.hypot(x1 - x0, y1 - y0) * 1j ** np.arange(4)
    points = np.r_[around, added, np.unique(points_of(lines))]
    edges, _ = edges_of(Delaunay(xy(points)).simplices.astype(np.intp))
    ends = points[edges[edges[:, 0] >= len(around)]]
    ends = ends[shapely.intersects_xy(shape, xy(ends.mean(axis=1)))]
    shrunk = ends + 1e-4 * (ends[:, ::-1] - ends)
    # An edge that lies along a line may miss it by a rounding error, and so seem clear of it.
    clear = ~shapely.dwithin(lines, shapely.linestrings(xy(shrunk)), 1e-11)
    return np.asarray(ends[clear])


def _post(via: Via, fineness: float) -> Polygon:
    """A regular polygon with the via's inductance: its logarithmic capacity is the radius."""
    n = 4 * max(2, round(_VIA_SIDES * fineness / 4))
    per_side = math.gamma(1 / n) / (2 ** (1 + 2 / n) * math.sqrt(math.pi) * math.gamma(0.5 + 1 / n))
    radius = via.diameter / 2 / (per_side * 2 * math.sin(math.pi / n))
    return Polygon(xy(complex(*via.at) + radius * np.exp(2j * np.pi * (np.arange(n) + 0.5) / n)))


def _overshot(lines: Sequence[BaseGeometry]) -> Iterator[BaseGeometry]:
    """The straight pieces of some lines, a little longer, so that they surely cut the outline."""
    for line in shapely.get_parts(lines):
        points = points_of(line.simplify(TOUCHING / 4))
        for start, end in pairwise(points):
            if (length := abs(end - start)) > TOUCHING:
                extra = (end - start) * (TOUCHING / 2 / length)
                yield shapely.LineString(xy(np.array([start - extra, end + extra])))


def _cells(faces: NDArray[np.object_]) -> tuple[Complexes, Indices]:
    """The nodes and triangles of some polygons. Nodes that all but touch become one."""
    pieces = shapely.get_parts(shapely.constrained_delaunay_triangles(faces))
    corners = np.asarray(shapely.get_coordinates(pieces) @ (1, 1j), complex).reshape(-1, 4)[:, :3]
    points, triangles = np.unique(corners, return_inverse=True)
    close = KDTree(xy(points)).query_pairs(TOUCHING / 2, output_type="ndarray").T
    links = sparse.coo_array((np.ones(close.shape[1]), close), shape=(len(points),) * 2)
    groups = connected_components(links, directed=False)[1]
    leaders = np.unique(groups, return_index=True)[1]
    triangles = leaders[groups][triangles.reshape(-1, 3)]
    triangles = triangles[np.all(triangles != np.roll(triangles, 1, axis=1), axis=1)]
    triangles = _without_flat(points, triangles)
    triangles = np.where(areas(points[triangles])[:, None] < 0, triangles[:, ::-1], triangles)
    used, triangles = np.unique(triangles, return_inverse=True)
    return points[used], triangles.reshape(-1, 3)


def _without_flat(points: Complexes, triangles: Indices) -> Indices:
    """A triangle whose corners lie in line goes, and the one beyond its longest side is split at
    its middle corner."""
    for _ in range(len(triangles)):
        corners = points[triangles]
        sides = np.abs(np.roll(corners, 1, axis=1) - np.roll(corners, -1, axis=1))
        if not (flat := np.flatnonzero(np.abs(areas(corners)) < _FLAT * sides.max(axis=1))).size:
            break
        worst = flat[np.argmax(sides[flat].max(axis=1))]
        middle, *ends = np.roll(triangles[worst], -np.argmax(sides[worst]))
        triangles = np.delete(triangles, worst, axis=0)
        beyond = np.isin(triangles, ends).sum(axis=1) == 2
        halves = [np.where(triangles[beyond] == end, middle, triangles[beyond]) for end in ends]
        triangles = np.concatenate([triangles[~beyond], *halves])
        triangles = triangles[np.all(triangles != np.roll(triangles, 1, axis=1), axis=1)]
    return triangles


def _moved(
    nodes: Complexes,
    triangles: Indices,
    offsets: Sequence[Floats],
    walls: BaseGeometry,
    films: BaseGeometry,
) -> Iterator[Complexes]:
    """The nodes, for each set of offsets by which the free edges of metal move outwards.

    Inner nodes follow as a stretched membrane would, so that thin cells keep their shape.
    """
    _, sides = edges_of(triangles)
    owner, side = np.nonzero(np.bincount(sides.ravel())[sides] == 1)
    ends = np.stack([triangles[owner, side], triangles[owner, (side + 1) % 3]])
    chord = nodes[ends[1]] - nodes[ends[0]]
    normals = xy(-1j * chord / np.abs(chord))
    free = ~on_line(nodes[ends].mean(axis=0), walls)
    held, pull = np.zeros((len(nodes), 2, 2)), np.zeros((len(nodes), 2, 1))
    for end in ends:
        np.add.at(held, end, normals[:, :, None] * normals[:, None, :])
        np.add.at(pull, end, (normals * free[:, None])[..., None])
    outwards = (np.linalg.pinv(held, rcond=0.02, hermitian=True) @ pull)[..., 0] @ (1, 1j)

    resistive = triangles[shapely.intersects_xy(films, xy(nodes[triangles].mean(axis=1)))].ravel()
    outwards[resistive] = 0  # a film keeps its squares

    opposite = nodes[np.roll(triangles, 1, axis=1)] - nodes[np.roll(triangles, -1, axis=1)]
    local = (opposite[:, :, None] * opposite[:, None, :].conj()).real
    local /= areas(nodes[triangles])[:, None, None]
    places = (np.repeat(triangles, 3, axis=1).ravel(), np.tile(triangles, 3).ravel())
    stiffness = sparse.csr_array((local.ravel(), places))
    inner = np.setdiff1d(np.arange(len(nodes)), np.r_[ends.ravel(), resistive])
    membrane = splu(stiffness[inner][:, inner].tocsc())
    for offset in offsets:
        move = offset * outwards
        move[inner] = -membrane.solve(xy(stiffness[inner] @ move)) @ (1, 1j)
        yield nodes + move
