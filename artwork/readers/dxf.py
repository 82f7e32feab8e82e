"""The areas of a DXF drawing's model space. Text and dimensions are passed over."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import reduce
from itertools import count
from pathlib import Path
from typing import Any, cast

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
_CURVES = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE", "SOLID", "TRACE"}


def read(path: Path) -> list[tuple[str, BaseGeometry]]:
    from ezdxf.filemanagement import readfile

    try:
        document = readfile(path)
        # R12 has no unit, and ezdxf fills in metres for it.
        code = document.units if document.dxfversion > "AC1009" else 0
        if code not in _MM_PER_UNIT:
            raise InputError(f"its unit ($INSUNITS = {code}) is not one of plates. Use mm.")
        return list(_shapes(document.modelspace(), _MM_PER_UNIT[code]))
    except InputError:
        raise
    except Exception as error:  # ezdxf meets a damaged file with errors of many kinds
        raise InputError(f"is damaged, or is not DXF ({error}). Export it again.") from None


def _shapes(entities: Iterable[Any], scale: float) -> Iterator[tuple[str, BaseGeometry]]:
    from ezdxf.path import from_hatch, make_path

    loose = defaultdict(list)
    for layer, entity in _exploded(entities, "0", 0, count()):
        if entity.dxftype() in ("HATCH", "MPOLYGON"):
            entity.paths.all_to_line_edges(num=2048)
            outlines = [_points(path, scale) for path in from_hatch(entity)]
            yield layer, _even_odd([Polygon(points) for points in outlines if len(points) > 2])
        elif entity.dxftype() in _CURVES and len(points := _curve(entity, make_path, scale)) > 1:
            closed = len(points) > 3 and np.allclose(points[0], points[-1], rtol=0, atol=_JOIN)
            if width := _width(entity) * scale:
                line = shapely.LinearRing(points) if closed else LineString(points)
                yield layer, line.buffer(width / 2, cap_style="flat", join_style="mitre")
            elif closed:
                yield layer, Polygon(points)
            else:
                loose[layer].append(LineString(points))
    for layer, lines in loose.items():
        network = shapely.get_parts(shapely.union_all(lines, grid_size=_JOIN))
        faces, cuts, dangles, _ = shapely.polygonize_full(network)
        yield layer, _even_odd([Polygon(face.exterior) for face in shapely.get_parts(faces)])
        for line in (*shapely.get_parts(cuts), *shapely.get_parts(dangles)):
            yield layer, line.buffer(_HAIRLINE / 2)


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


def _curve(entity: Any, make_path: Any, scale: float) -> Any:
    # ezdxf's paths stand in Bézier curves for arcs, 0.03 % off: too coarse at 25 mm.
    if entity.dxftype() in ("ARC", "CIRCLE", "ELLIPSE"):
        return _points(entity, scale)
    if entity.dxftype() in ("LWPOLYLINE", "POLYLINE") and entity.has_arc:
        return _joined([_curve(piece, make_path, scale) for piece in entity.virtual_entities()])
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


def _width(entity: Any) -> float:
    """A polyline is taken to have one width."""
    if entity.dxftype() == "LWPOLYLINE":
        return float(max([entity.dxf.const_width, *(w for (w,) in entity.get_points("s"))]))
    if entity.dxftype() == "POLYLINE":
        widths = (vertex.dxf.start_width for vertex in entity.vertices)
        return float(max([entity.dxf.default_start_width, *widths]))
    return 0.0


def _even_odd(outlines: list[Polygon]) -> BaseGeometry:
    areas = (shapely.make_valid(o, method="structure", keep_collapsed=False) for o in outlines)
    return reduce(BaseGeometry.symmetric_difference, areas, cast(BaseGeometry, Polygon()))
