"""The geometry of single DXF entities, seen from above and in the units of the drawing.

`size` is the length of one such unit in millimetres. It sets how finely curves are divided.
ezdxf's own paths are not used: they stand in Bézier curves for arcs, which is 0.03 % off, and
they round the corners of a spline.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

from artwork.readers.areas import angles, direction, repaired, strip_ring, united
from artwork.readers.contents import SAGITTA
from artwork.readers.nesting import depths, distinct
from synth.constants import Floats

KINDS = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE"}
KINDS |= {"SOLID", "TRACE", "HATCH", "MPOLYGON"}

_SAME = 1e-5  # mm between points that count as one
_LONGEST_MITRE = 5  # half widths
_OUTERMOST, _WHOLE = 1, 2  # the hatch styles that fill only the outer band, and everything


def geometry(entity: Any, size: float) -> BaseGeometry:
    """The area of an entity that is filled or wide, or else its line. It may be empty."""
    kind = entity.dxftype()
    if kind == "LINE":
        return _line([entity.dxf.start, entity.dxf.end])
    if kind == "SPLINE":
        return _line(_spline_entity(entity, size))
    if kind == "ELLIPSE":
        return _line(_ellipse(entity.construction_tool(), size))
    if kind == "POLYLINE" and entity.is_3d_polyline:
        points = [vertex.dxf.location for vertex in _on_curve(entity)]
        return _line(points + points[:1] * entity.is_closed)
    # The other kinds lie in a plane of their own, which a mirrored copy has upside down.
    plane = entity.ocs()
    axes = np.array([plane.ux.xyz, plane.uy.xyz])[:, :2] if plane.transform else np.eye(2)
    return shapely.transform(_in_own_plane(entity, size), lambda points: points @ axes)


def _in_own_plane(entity: Any, size: float) -> BaseGeometry:
    kind, dxf = entity.dxftype(), entity.dxf
    if kind in ("ARC", "CIRCLE"):
        start, end = (dxf.start_angle, dxf.end_angle) if kind == "ARC" else (0, 360)
        return _line(_arc(dxf.center, abs(dxf.radius), start, end, size))
    if kind in ("SOLID", "TRACE"):
        return united(repaired([_polygon(_xy(entity.vertices()))]))
    if kind in ("HATCH", "MPOLYGON"):
        return _hatch(entity, size)
    return _polyline(entity, size)


def _xy(points: Any) -> Floats:
    xy = np.array([(point[0], point[1]) for point in points], float).reshape(-1, 2)
    if not (abs(xy) < 1e15).all():
        raise ValueError("a coordinate is not a finite number")
    return xy


def _line(points: Any) -> LineString:
    xy = _xy(points)
    return LineString(xy if len(xy) and np.ptp(xy, axis=0).any() else None)


def _polygon(points: Floats) -> Polygon:
    return Polygon(points if len(points) > 2 else None)


def _arc(centre: Any, radius: float, start: float, end: float, size: float) -> Floats:
    """Anticlockwise from `start` to `end`, in degrees."""
    from ezdxf.math import arc_angle_span_deg

    if not radius:
        return np.zeros((0, 2))
    sweep = math.radians(arc_angle_span_deg(start, end))
    return _xy([centre]) + radius * direction(angles(math.radians(start), sweep, radius * size))


def _ellipse(ellipse: Any, size: float) -> Floats:
    axes = _xy([ellipse.major_axis, ellipse.minor_axis])
    if not (radius := np.hypot(*axes.T).max()):
        return np.zeros((0, 2))
    turn = angles(ellipse.start_param, ellipse.param_span, radius * size)
    return _xy([ellipse.center]) + direction(turn) @ axes


def _spline_entity(entity: Any, size: float) -> Floats:
    if len(entity.control_points):
        return _spline(entity.construction_tool(), size)
    points = _xy(entity.fit_points)
    if len(points) > 2 and entity.closed:
        return _closed_spline(points, size)
    return _spline(entity.construction_tool(), size) if len(points) > 1 else points


def _spline(spline: Any, size: float) -> Floats:
    """The points of one of ezdxf's B-splines, with a point at each knot for its corners."""
    from scipy.interpolate import BSpline

    knots, degree = np.array(spline.knots()), spline.degree
    weights = np.array(spline.weights() or [1.0] * spline.count)[:, None]
    weighted = BSpline(knots, np.c_[_xy(spline.control_points) * weights, weights], degree)

    def curve(t: Floats) -> Floats:
        # The curve is evaluated just short of its end, where a repeated knot leaves no span.
        values = weighted(np.minimum(t, np.nextafter(knots[spline.count], -np.inf)))
        return np.asarray(values[:, :2] / values[:, 2:])

    # The curve does not reach the outer knots of a periodic spline.
    return _divided(curve, np.unique(knots[degree : spline.count + 1]), size)


def _closed_spline(points: Floats, size: float) -> Floats:
    """The periodic cubic through `points`, with chord lengths for its parameter as in AutoCAD."""
    from scipy.interpolate import CubicSpline

    points = points[np.hypot(*(points - np.roll(points, -1, axis=0)).T) * size > _SAME]
    points = np.vstack([points, points[:1]])
    knots = np.r_[0, np.cumsum(np.hypot(*np.diff(points, axis=0).T))]
    return _divided(CubicSpline(knots, points, bc_type="periodic"), knots, size)


def _divided(curve: Any, knots: Floats, size: float) -> Floats:
    """Halve the spans between `knots` until each chord lies close to the curve."""
    t = np.unique(np.linspace(knots[:-1], knots[1:], 5))
    for _ in range(12):
        points, middles = curve(t), (t[:-1] + t[1:]) / 2
        off = np.hypot(*(curve(middles) - (points[:-1] + points[1:]) / 2).T) * size > SAGITTA
        if not off.any():
            break
        t = np.union1d(t, middles[off])
    return np.asarray(curve(t))


def _on_curve(polyline: Any) -> list[Any]:
    """The vertices of a POLYLINE, without the control frame that a spline-fitted one keeps."""
    frame = 16
    return [v for v in polyline.vertices if not v.dxf.flags & frame] or list(polyline.vertices)


def _polyline(entity: Any, size: float) -> BaseGeometry:
    from ezdxf.render.trace import TraceBuilder

    if entity.dxftype() == "LWPOLYLINE":
        rows, usual = entity.get_points("xybse"), [entity.dxf.const_width] * 2
    else:
        entity.vertices[:] = _on_curve(entity)
        rows = [vertex.format("xybse") for vertex in entity.vertices]
        usual = [entity.dxf.default_start_width, entity.dxf.default_end_width]
    points, headings = _bulged([row[:3] for row in rows], entity.is_closed, size)
    if len(points) < 2:
        return LineString()
    segments = rows if entity.is_closed else rows[:-1]
    widths = {abs(width) for row in segments for width in (row[3:] if any(row[3:]) else usual)}
    if widths == {0}:
        return _line(points)
    if len(widths) == 1:
        closed = math.dist(points[0], points[-1]) * size < _SAME
        rings = [strip_ring(points, headings, widths.pop(), _LONGEST_MITRE, closed)]
    else:
        rings = [_xy(face) for face in TraceBuilder.from_polyline(entity, segments=2048).faces()]
    # Rounding makes the edges of neighbouring pieces agree, so that they leave no cracks.
    decimals = 9 + round(math.log10(size))
    return united(repaired([Polygon(ring.round(decimals)) for ring in rings]))


def _bulged(rows: list[Any], closed: bool, size: float) -> tuple[Floats, Floats]:
    """The points of a polyline of (x, y, bulge) rows, and each chord's heading at its two ends."""
    points, headings = list(_xy(rows[:1])), []
    for (x0, y0, bulge), (x1, y1, _) in pairwise([*rows, *rows[:1] * closed]):
        chord, heading = math.hypot(x1 - x0, y1 - y0), math.atan2(y1 - y0, x1 - x0)
        if chord * size < _SAME / 100:
            continue
        if abs(bulge) * chord * size < _SAME / 100:
            headings.append((heading, heading))
        else:
            sweep = 4 * math.atan(bulge)
            radius = chord / (2 * math.sin(sweep / 2))  # negative for a turn to the right
            # Finer than the centre line needs, because the outer edge of a wide arc is longer.
            tangents = angles(heading - sweep / 2, sweep, 2 * abs(radius) * size)
            spokes = radius * direction(tangents - math.pi / 2)
            points += list(spokes[1:-1] - spokes[0] + np.array([x0, y0]))
            headings += pairwise(tangents)
        points.append(np.array([x1, y1]))
    return _xy(points), np.array(headings)


def _hatch(entity: Any, size: float) -> BaseGeometry:
    """What the boundaries enclose an odd number of times, as far as the hatch's style goes."""
    loops = [_polygon(points) for path in entity.paths for points in _loops(path, size)]
    areas = distinct(repaired(loops), _SAME / size)
    style = entity.dxf.hatch_style if entity.dxftype() == "HATCH" else 0
    if style in (_OUTERMOST, _WHOLE):
        areas = areas[depths(areas, _SAME / size) <= (style == _OUTERMOST)]
    while len(areas) > 1:  # in pairs, which is far quicker than one by one
        half = len(areas) // 2
        pairs = shapely.symmetric_difference(areas[:half], areas[half : 2 * half])
        areas = np.concatenate([pairs, areas[2 * half :]])
    return united(areas)


def _loops(path: Any, size: float) -> Iterator[Floats]:
    """The rings of one boundary path. Its edges may run either way, and form several rings."""
    if not hasattr(path, "edges"):
        yield _bulged(path.vertices, True, size)[0]
        return
    pieces = [points for edge in path.edges if len(points := _edge(edge, size)) > 1]
    while pieces:
        ring = [pieces.pop(0)]
        while pieces:
            start, end = ring[0][0], ring[-1][-1]
            gaps = [math.dist(end, piece[side]) for piece in pieces[:1] for side in (0, -1)]
            if min(gaps) * size > _SAME:
                gaps = [math.dist(end, piece[side]) for piece in pieces for side in (0, -1)]
                if math.dist(start, end) < min(gaps):
                    break
            index, backwards = divmod(int(np.argmin(gaps)), 2)
            ring.append(pieces.pop(index)[:: -1 if backwards else 1])
        yield np.vstack(ring)


def _edge(edge: Any, size: float) -> Floats:
    from ezdxf.math import BSpline, fit_points_to_cad_cv

    if edge.type.name == "LINE":
        return _xy([edge.start, edge.end])
    if edge.type.name == "SPLINE":
        if not edge.control_points:
            return _spline(fit_points_to_cad_cv(edge.fit_points), size)
        knots, weights = edge.knot_values or None, edge.weights or None
        return _spline(BSpline(edge.control_points, edge.degree + 1, knots, weights), size)
    if edge.type.name == "ARC":
        points = _arc(edge.center, abs(edge.radius), edge.start_angle, edge.end_angle, size)
    else:
        points = _ellipse(edge.construction_tool(), size)
    return points if edge.ccw else points[::-1]
