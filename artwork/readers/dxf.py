"""The areas of a DXF drawing's model space. Text and dimensions are passed over."""

import io
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

from artwork.readers.stream import MOST_SHAPES
from synth.errors import InputError

_SAGITTA = 5e-5  # mm between an arc and its chords
_JOIN = 1e-5  # loose lines whose ends round to the same multiple of this are joined
_HAIRLINE = 0.005  # the width given to a line that encloses nothing, so that it is compared too
_DEEPEST_BLOCK = 32
_MM_PER_UNIT = {
    **{0: 1.0, 1: 25.4, 2: 304.8, 4: 1.0, 5: 10.0, 6: 1e3, 8: 25.4e-6, 9: 0.0254},
    **{10: 914.4, 11: 1e-7, 12: 1e-6, 13: 1e-3, 14: 100.0},
}
_SUBCLASSES = {"LWPOLYLINE": "AcDbPolyline", "HATCH": "AcDbHatch"}
_UNMARKED = re.compile(r"\n *0\n(LWPOLYLINE|HATCH)\n( *8\n.*\n)(?! *(?:100|5|6|62|330)\n)")
_ANNOTATION = {"TEXT", "MTEXT", "ATTDEF", "ATTRIB", "DIMENSION", "ARC_DIMENSION", "TOLERANCE"}
_ANNOTATION |= {"LEADER", "MULTILEADER", "ACAD_TABLE", "POINT", "RAY", "XLINE", "VIEWPORT"}
_CURVES = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE", "SOLID", "TRACE"}


def read(path: Path) -> list[tuple[str, BaseGeometry]]:
    try:
        document = _document(path)
        # R12 has no unit, and ezdxf fills in metres for it.
        code = document.units if document.dxfversion > "AC1009" else 0
        if code not in _MM_PER_UNIT:
            raise InputError(f"its unit ($INSUNITS = {code}) is not one of plates. Use mm.")
        return list(_shapes(document.modelspace(), _MM_PER_UNIT[code]))
    except InputError:
        raise
    except Exception as error:  # ezdxf meets a damaged file with errors of many kinds
        raise InputError(f"is damaged, or is not DXF ({error}). Export it again.") from None


def _document(path: Path) -> Any:
    from ezdxf import filemanagement

    # KLayout writes these entities without the subclass markers that ezdxf needs.
    text = path.read_text(encoding="latin-1")
    marked, count = _UNMARKED.subn(
        lambda m: f"\n0\n{m[1]}\n100\nAcDbEntity\n{m[2]}100\n{_SUBCLASSES[m[1]]}\n", text
    )
    return filemanagement.read(io.StringIO(marked)) if count else filemanagement.readfile(path)


def _shapes(entities: Iterable[Any], scale: float) -> Iterator[tuple[str, BaseGeometry]]:
    from ezdxf.path import from_hatch

    loose = defaultdict(list)
    for layer, entity in _exploded(entities, "0", 0, count()):
        kind = entity.dxftype()
        if kind in ("HATCH", "MPOLYGON"):
            entity.paths.all_to_line_edges(num=2048)
            outlines = [_points(path, scale) for path in from_hatch(entity)]
            yield (
                layer,
                _even_odd([np.vstack([ring, ring[:1]]) for ring in outlines if len(ring)])[0],
            )
        elif kind in _CURVES:
            for shape in _drawn(entity, scale):
                if isinstance(shape, LineString):
                    loose[layer].append(np.array(shape.coords))
                else:
                    yield layer, shape
        elif kind not in _ANNOTATION:
            raise InputError(
                f"holds a {kind}, which cannot be read as an area. Explode it to lines."
            )
    for layer, lines in loose.items():
        area, left_over = _even_odd(lines)
        yield layer, area
        yield layer, left_over.buffer(_HAIRLINE / 2)


def _drawn(entity: Any, scale: float) -> list[BaseGeometry]:
    """Areas, or the line of a curve that is neither closed nor wide."""
    from ezdxf.render.trace import TraceBuilder

    if len(points := _curve(entity, scale)) < 2:
        return []
    closed = len(points) > 3 and np.allclose(points[0], points[-1], rtol=0, atol=_JOIN)
    if len(widths := _widths(entity)) > 1:
        trace = TraceBuilder.from_polyline(entity, segments=2048)
        faces = trace.faces_wcs(entity.ocs(), elevation=0)
        return [Polygon([(v.x * scale, v.y * scale) for v in face]) for face in faces]
    if width := widths.pop() * scale:
        line = shapely.LinearRing(points) if closed else LineString(points)
        return [line.buffer(width / 2, cap_style="flat", join_style="mitre")]
    return [Polygon(points) if closed else LineString(points)]


def _exploded(
    entities: Iterable[Any], inherited: str, depth: int, seen: "count[int]"
) -> Iterator[tuple[str, Any]]:
    """Blocks are replaced by their content. What a block holds on layer 0 takes the block's."""
    if depth > _DEEPEST_BLOCK:
        raise InputError("its blocks contain themselves. Mend the hierarchy.")
    for entity in entities:
        copies = entity.mcount if entity.dxftype() == "INSERT" else 1
        if next(seen) > MOST_SHAPES / 10 or copies > MOST_SHAPES / 10:
            raise InputError(f"flattens to over {MOST_SHAPES // 10:,} shapes. Export a part of it.")
        layer = inherited if (own := entity.dxf.get("layer", "0")) == "0" else own
        if entity.dxftype() != "INSERT":
            yield layer, entity
            continue
        for insert in entity.multi_insert() if copies > 1 else [entity]:
            yield from _exploded(insert.virtual_entities(), layer, depth + 1, seen)


def _curve(entity: Any, scale: float) -> Any:
    from ezdxf.path import make_path

    # ezdxf's paths stand in Bézier curves for arcs, 0.03 % off: too coarse at 25 mm.
    if entity.dxftype() in ("ARC", "CIRCLE", "ELLIPSE"):
        return _points(entity, scale)
    if entity.dxftype() in ("LWPOLYLINE", "POLYLINE") and entity.has_arc:
        return _joined([_curve(piece, scale) for piece in entity.virtual_entities()])
    return _points(make_path(entity), scale)


def _joined(pieces: list[Any]) -> Any:
    """Pieces in order, each turned to follow the last: arcs always run anticlockwise."""

    def distance(point: Any, piece: Any) -> float:
        return float(np.hypot(*(piece[[0, -1]] - point).T).min())

    if len(pieces) > 1 and distance(pieces[0][-1], pieces[1]) > _JOIN:
        pieces[0] = pieces[0][::-1]
    points = list(pieces[0])
    for piece in pieces[1:]:
        follows = distance(points[-1], piece[:1]) <= distance(points[-1], piece[-1:])
        points += list(piece if follows else piece[::-1])[1:]
    return np.array(points)


def _points(curve: Any, scale: float) -> Any:
    return np.array([(v.x, v.y) for v in curve.flattening(_SAGITTA / scale)]) * scale


def _widths(entity: Any) -> set[float]:
    """Those that a polyline's segments start and end with."""
    if entity.dxftype() == "LWPOLYLINE":
        usual, pairs = (entity.dxf.const_width,) * 2, entity.get_points("se")
    elif entity.dxftype() == "POLYLINE":
        usual = (entity.dxf.default_start_width, entity.dxf.default_end_width)
        pairs = [(vertex.dxf.start_width, vertex.dxf.end_width) for vertex in entity.vertices]
    else:
        return {0.0}
    segments = pairs if entity.is_closed else pairs[:-1]
    return {float(width) for pair in segments for width in (pair if any(pair) else usual)}


def _even_odd(lines: list[Any]) -> tuple[BaseGeometry, BaseGeometry]:
    """What lines enclose an odd number of times, and those of them that enclose nothing."""
    pairs = [np.stack([line[:-1], line[1:]], axis=1) for line in lines]
    ends = np.round(np.concatenate([np.zeros((0, 2, 2)), *pairs]) / _JOIN) * _JOIN
    segments = np.asarray(shapely.linestrings(ends))
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(shapely.union_all(segments))))
    whole = shapely.union_all(faces)
    rims = shapely.STRtree(shapely.boundary(faces))
    bounding = np.zeros(len(segments), bool)
    bounding[rims.query(shapely.points(ends.mean(axis=1)), "dwithin", _JOIN)[0]] = True
    (x0, y0), (x1, y1) = ends[bounding].transpose(1, 2, 0)

    def is_inside(face: Polygon) -> bool:
        x, y = face.representative_point().coords[0]
        to_the_right = ((x0 - x) * (y1 - y) - (x1 - x) * (y0 - y)) * (y1 - y0) > 0
        return bool(np.sum(((y0 > y) != (y1 > y)) & to_the_right) % 2)

    area = shapely.union_all([face for face in faces if is_inside(face)])
    return area, shapely.union_all(segments[~bounding]) - whole
