"""The DXF for CAM: one piece at 1:1, with a layer for each face, operation and depth."""

from collections.abc import Iterator

from artwork.core.geometry import Point
from artwork.design.hardware import rounded_up
from artwork.export import cad
from artwork.housing.contours import Contour, rounded
from artwork.housing.solid import Face, Piece

_COLOURS = dict(zip(Face, (7, 5, 1, 3, 6, 4), strict=True))  # AutoCAD's numbers
_BETWEEN_FACES = 10.0

_Operation = tuple[Face, str, float, Contour | tuple[Point, float]]


def cam_dxf(piece: Piece) -> bytes:
    """A piece's faces side by side, in third-angle projection. Each has its outline as PROFILE."""
    with cad.new_document() as document:
        space = document.modelspace()
        for face, operation, depth, shape in _operations(piece):
            layer = f"{face.name}_{operation}_{depth:.2f}"
            if layer not in document.layers:
                document.layers.add(layer, color=_COLOURS[face])
            if isinstance(shape, Contour):
                hand = -1 if face.mirrored else 1
                points = [
                    (*_in_file((x, y), face, piece), bulge * hand) for x, y, bulge in shape.vertices
                ]
                space.add_lwpolyline(points, "xyb", close=True, dxfattribs={"layer": layer})
            else:
                centre, diameter = shape
                space.add_circle(_in_file(centre, face, piece), diameter / 2, {"layer": layer})
        document.set_modelspace_vport(2 * sum(piece.size), (piece.size[0] / 2, 0))
        return cad.content(document)


def _in_file(point: Point, face: Face, piece: Piece) -> Point:
    """Where a point of a face lies in the file."""
    length, width, height = (
        rounded_up(side + _BETWEEN_FACES, _BETWEEN_FACES) for side in piece.size
    )
    left, bottom = {
        Face.TOP: (0, 0),
        Face.LEFT: (-width, -height),
        Face.FRONT: (0, -height),
        Face.RIGHT: (length, -height),
        Face.BACK: (length + width, -height),
        Face.BOTTOM: (0, -(height + width) * (Face.TOP in piece.worked_faces)),
    }[face]
    x, y = face.seen(point, piece.size)
    return round(float(left + x), 6) + 0.0, round(float(bottom + y), 6) + 0.0


def _operations(piece: Piece) -> Iterator[_Operation]:
    """The face, the operation's name, the depth, and the contour or the circle."""
    for face in piece.worked_faces:
        yield face, "PROFILE", piece.size[face.axis], rounded((0, 0, *face.extent(piece.size)), 0)
    for pocket in piece.pockets:
        yield pocket.face, "POCKET", pocket.depth, pocket.contour
        yield from ((pocket.face, "ISLAND", pocket.depth, island) for _, island in pocket.islands)
    for hole in piece.holes:
        operation = f"TAP_{hole.thread.name}" if hole.thread else "DRILL"
        yield hole.face, operation, hole.depth, (hole.at, hole.diameter)
        if hole.counterbore:
            yield hole.face, "POCKET", hole.counterbore[1], (hole.at, hole.counterbore[0])
