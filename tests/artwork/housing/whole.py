"""What makes a housing whole, measured on its CAM files and its STEP file alone."""

from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import shapely
from scipy.stats import qmc

from tests.artwork.housing.machined import OUTWARDS

SIDES = ("LEFT", "RIGHT", "FRONT", "BACK")


def assert_whole_launches(body, count):
    """Each bore has metal all round it, up to the last 0.1 mm."""
    deepest = {}
    for cut in sorted(
        (c for side in SIDES for c in body.find(side, "DRILL")), key=lambda c: c.depth
    ):
        deepest[tuple(body.centre(cut).round(3))] = cut
    assert len(deepest) == count
    for bore in deepest.values():
        _, ways = body.axes(bore.face)
        angle, back = np.meshgrid(np.linspace(0, 2 * np.pi, 36), np.linspace(0.1, 0.7, 4))
        ring = (bore.diameter / 2 + 0.15) * np.exp(1j * angle.ravel())
        local = np.column_stack([ring.real, ring.imag, bore.depth - back.ravel()])
        assert body.is_metal(body.centre(bore) + local @ ways).all()
        assert not body.is_metal(body.centre(bore) + ways[2] * (bore.depth + 0.02)).any()


def lid_screws(body):
    """The walls that have a screw, and the longest way along the seam between two screws."""
    places = np.array([body.centre(cut)[:2] for cut in body.find("TOP", "TAP")])
    inset = min(places.min(), (body.size[:2] - places).min())
    seam = shapely.box(inset, inset, *(body.size[:2] - inset)).exterior
    along = np.sort(shapely.line_locate_point(seam, shapely.points(places)))
    walls = np.isclose(np.hstack([places, body.size[:2] - places]), inset, atol=1e-3).any(axis=0)
    return int(walls.sum()), np.diff(along, append=along[0] + seam.length).max()


def assert_located(body, lid):
    """Two dowels match the lid's holes, and do not when it is turned round."""
    dowels = np.array([body.centre(c)[:2] for c in body.find("TOP", "DRILL") if c.diameter < 2])
    holes = np.array([lid.centre(c)[:2] for c in lid.find("TOP", "DRILL") if c.diameter < 1.75])
    assert dowels.shape == (2, 2)
    assert holes == pytest.approx(dowels)
    assert np.abs(body.size[:2] - holes[::-1] - dowels).max() > 0.5


def read_step(content):
    """Each solid by its name, as OpenCascade's reader finds it."""
    from OCP.Bnd import Bnd_Box
    from OCP.BRepAdaptor import BRepAdaptor_Surface
    from OCP.BRepBndLib import BRepBndLib
    from OCP.BRepCheck import BRepCheck_Analyzer
    from OCP.BRepGProp import BRepGProp
    from OCP.collections import Sequence_TDF_Label
    from OCP.GeomAbs import GeomAbs_Cylinder
    from OCP.GProp import GProp_GProps
    from OCP.STEPCAFControl import STEPCAFControl_Reader
    from OCP.TCollection import TCollection_ExtendedString
    from OCP.TDataStd import TDataStd_Name
    from OCP.TDocStd import TDocStd_Document
    from OCP.TopAbs import TopAbs_FACE, TopAbs_SOLID
    from OCP.TopExp import TopExp_Explorer
    from OCP.TopoDS import TopoDS
    from OCP.XCAFDoc import XCAFDoc_DocumentTool

    Path("read.step").write_bytes(content)
    reader, document = STEPCAFControl_Reader(), TDocStd_Document(TCollection_ExtendedString("XCAF"))
    reader.ReadFile("read.step")
    assert reader.Transfer(document)
    tool, labels, solids = (
        XCAFDoc_DocumentTool.ShapeTool_s(document.Main()),
        Sequence_TDF_Label(),
        {},
    )
    tool.GetFreeShapes(labels)
    for label in labels:
        shape, name, mass, box = tool.GetShape_s(label), TDataStd_Name(), GProp_GProps(), Bnd_Box()
        assert shape.ShapeType() == TopAbs_SOLID
        assert BRepCheck_Analyzer(shape).IsValid()
        label.FindAttribute(TDataStd_Name.GetID_s(), name)
        BRepGProp.VolumeProperties_s(shape, mass)
        BRepBndLib.Add_s(shape, box)
        cylinders, faces = [], TopExp_Explorer(shape, TopAbs_FACE)
        while faces.More():
            if (surface := BRepAdaptor_Surface(TopoDS.Face(faces.Current()))).GetType() == (
                GeomAbs_Cylinder
            ):
                cylinder = surface.Cylinder()
                axis = cylinder.Axis()
                cylinders.append(
                    (*axis.Location().Coord(), *axis.Direction().Coord(), cylinder.Radius())
                )
            faces.Next()
        solids[name.Get().ToExtString()] = SimpleNamespace(
            shape=shape,
            volume=mass.Mass(),
            corner=np.array(box.CornerMin().Coord()),
            cylinders=np.reshape(cylinders, (-1, 7)),
        )
    return solids


def assert_same_piece(solid, cam):
    """Each of the DXF's holes is a cylinder of the solid, and the two have the same volume."""
    places, axes, radii = np.split(solid.cylinders, (3, 6), axis=1)
    for cut in (cut for cut in cam.cuts if cut.diameter):
        off_axis = np.cross(places - solid.corner - cam.centre(cut), OUTWARDS[cut.face])
        same = (np.abs(off_axis).max(axis=1) < 2e-3) & (np.abs(axes @ OUTWARDS[cut.face]) > 0.999)
        assert np.isclose(2 * radii[same], cut.diameter).any()
    # A tap drill goes deeper than the DXF's thread, which takes a few tenths of a percent.
    points = qmc.Sobol(3, seed=0).random_base2(15) * cam.size
    assert solid.volume == pytest.approx(cam.is_metal(points).mean() * cam.size.prod(), rel=0.008)
