"""A housing as STEP, by OpenCascade, from the same pieces as the CAM files and the drawing.

Import this only where it is used: OpenCascade is optional, and takes a second to load.
"""

import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut
from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_MakeEdge,
    BRepBuilderAPI_MakeFace,
    BRepBuilderAPI_MakePolygon,
    BRepBuilderAPI_MakeWire,
    BRepBuilderAPI_Transform,
)
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox, BRepPrimAPI_MakePrism, BRepPrimAPI_MakeRevol
from OCP.collections import List_TopoDS_Shape
from OCP.GC import GC_MakeArcOfCircle
from OCP.gp import gp_Ax1, gp_Dir, gp_Pnt, gp_Trsf, gp_Vec
from OCP.Message import Message, Message_Gravity
from OCP.ShapeUpgrade import ShapeUpgrade_UnifySameDomain
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from OCP.XCAFDoc import XCAFDoc_DocumentTool

from artwork.housing.body import Housing
from artwork.housing.solid import Hole, Piece, Pocket, Size
from synth.errors import UnmakeableError

Shape = Any  # OpenCascade's TopoDS_Shape, which has no type information

_OUTSIDE = 1.0  # a tool starts this far outside its face
_SAME_POINT = 1e-5


def housing_step(housing: Housing) -> bytes:
    """The pieces, the plates and any absorber as named solids, assembled, in millimetres."""
    document = TDocStd_Document(TCollection_ExtendedString("XCAF"))
    shapes = XCAFDoc_DocumentTool.ShapeTool_s(document.Main())
    for piece, at in _assembled(housing):
        move = gp_Trsf()
        move.SetTranslation(gp_Vec(*at))
        label = shapes.AddShape(BRepBuilderAPI_Transform(solid(piece), move, True).Shape(), False)
        TDataStd_Name.Set_s(label, TCollection_ExtendedString(piece.name, True))
    for printer in Message.DefaultMessenger_s().Printers():
        printer.SetTraceLevel(Message_Gravity.Message_Fail)  # or it prints its statistics
    writer, stream = STEPCAFControl_Writer(), io.BytesIO()
    writer.Transfer(document)
    writer.WriteStream(stream)
    # Without its time, the same design gives the same file.
    return re.sub(
        rb"'\d{4}-\d\d-\d\dT[\d:]+'", b"'1970-01-01T00:00:00'", stream.getvalue(), count=1
    )


def solid(piece: Piece) -> Shape:
    """A block less its cuts. A tapped hole is as its tap drill leaves it."""
    shape = BRepPrimAPI_MakeBox(*piece.size).Shape()
    # A spark plug's thread lies in its socket, and removes no more than that does.
    holes = [hole for hole in piece.holes if not (hole.thread and hole.opens and not hole.metal)]
    pockets = [_pocket(piece, pocket) for pocket in piece.pockets]
    for tools in (pockets, [_hole(piece, hole) for hole in holes]):
        shape = _cut(shape, tools) if tools else shape
    merged = ShapeUpgrade_UnifySameDomain(shape)
    merged.Build()
    solids, explorer = [], TopExp_Explorer(merged.Shape(), TopAbs_SOLID)
    while explorer.More():
        solids.append(explorer.Current())
        explorer.Next()
    if len(solids) != 1 or not BRepCheck_Analyzer(solids[0]).IsValid():
        raise UnmakeableError(
            f"step: the housing's {piece.name} is not one valid solid. Remove any waiver of a "
            'housing\'s finding, or build without the format "step".'
        )
    return solids[0]


def _assembled(housing: Housing) -> Iterator[tuple[Piece, Size]]:
    """Each solid, with the place of its lower left corner."""
    spec, height = housing.spec, housing.body.size[2]
    for piece in housing.pieces:
        level = {"lid": height - piece.proud, "cover": -piece.size[2]}.get(piece.name, 0.0)
        yield piece, (0.0, 0.0, level)
    for seat, piece in zip(housing.seats, housing.subcarriers, strict=False):
        yield piece, (*seat.at, housing.floor_level - piece.size[2])
    for seat in housing.seats:
        plate = Piece(f"plate {seat.name}", (*seat.layout.size, spec.substrate.height))
        yield plate, (*seat.at, housing.floor_level + spec.table.plating + spec.table.bond)
    names = Counter[str]()
    for sheet in housing.absorbers:
        names[sheet.name] += 1
        name = sheet.name + f", {names[sheet.name]}" * (names[sheet.name] > 1)
        yield Piece(name, sheet.size), (*sheet.bounds[:2], height - sheet.thickness)


def _cut(shape: Shape, tools: list[Shape]) -> Shape:
    arguments, removed = List_TopoDS_Shape(), List_TopoDS_Shape()
    arguments.Append(shape)
    for tool in tools:
        removed.Append(tool)
    operation = BRepAlgoAPI_Cut()
    operation.SetArguments(arguments)
    operation.SetTools(removed)
    operation.SetFuzzyValue(_SAME_POINT)
    operation.Build()
    return operation.Shape()


def _point(piece: Piece, cut: Pocket | Hole, u: float, v: float, depth: float) -> Any:
    """The point at a depth under a point of the cut's face."""
    place, face = [float(u), float(v)], cut.face
    place.insert(face.axis, piece.size[face.axis] - depth if face.far else depth)
    return gp_Pnt(*place)


def _pocket(piece: Piece, pocket: Pocket) -> Shape:
    if pocket.islands:
        standing = [replace(pocket, contour=island, islands=()) for _, island in pocket.islands]
        whole = _pocket(piece, replace(pocket, islands=()))
        return _cut(whole, [_pocket(piece, island) for island in standing])
    wire, vertices = BRepBuilderAPI_MakeWire(), pocket.contour.vertices
    for (x0, y0, bulge), (x1, y1, _) in zip(vertices, (*vertices[1:], vertices[0]), strict=True):
        middle = ((x0 + x1 + bulge * (y1 - y0)) / 2, (y0 + y1 - bulge * (x1 - x0)) / 2)
        points = [_point(piece, pocket, *at, pocket.depth) for at in ((x0, y0), middle, (x1, y1))]
        curve = [GC_MakeArcOfCircle(*points).Value()] if bulge else points[::2]
        wire.Add(BRepBuilderAPI_MakeEdge(*curve).Edge())
    outwards = gp_Vec(*(_point(piece, pocket, 0, 0, at) for at in (pocket.depth, -_OUTSIDE)))
    return BRepPrimAPI_MakePrism(BRepBuilderAPI_MakeFace(wire.Wire()).Face(), outwards).Shape()


def _hole(piece: Piece, hole: Hole) -> Shape:
    """Half of a hole's section, turned about its axis."""
    if hole.through:
        hole = replace(hole, depth=hole.depth + _OUTSIDE)
    radius, (u, v) = hole.diameter / 2, hole.at
    mouth = [(radius, -_OUTSIDE)]
    if hole.counterbore:
        diameter, depth = hole.counterbore
        mouth = [(diameter / 2, -_OUTSIDE), (diameter / 2, depth), (radius, depth)]
    section = BRepBuilderAPI_MakePolygon()
    for across, depth in ((0.0, -_OUTSIDE), *mouth, (radius, hole.drilled), (0.0, hole.reach)):
        section.Add(_point(piece, hole, u, v - across, depth))
    section.Close()
    direction = gp_Dir(*(float(axis == hole.face.axis) for axis in range(3)))
    axis = gp_Ax1(_point(piece, hole, u, v, 0), direction)
    return BRepPrimAPI_MakeRevol(BRepBuilderAPI_MakeFace(section.Wire()).Face(), axis).Shape()
