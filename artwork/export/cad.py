"""Writing DXF in millimetres at 1:1, with the same bytes on every run."""

import io
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from shapely.geometry.base import BaseGeometry

from artwork.core.geometry import Layer, without_holes
from artwork.mask.metal import Artwork

if TYPE_CHECKING:
    from ezdxf.document import Drawing as Document

_COLOURS = {Layer.MASK: 1, Layer.FINISHED: 2, Layer.VIA: 4}  # AutoCAD's red, yellow and cyan


def dxf(
    artwork: Artwork, layers: Collection[Layer] = tuple(Layer), version: str = "R2010"
) -> bytes:
    """A DXF file of these layers of the artwork, as closed polylines."""
    with new_document(version) as document:
        for layer, shape in artwork.layers.items():
            if layer in layers:
                document.layers.add(layer.name, color=_COLOURS.get(layer, 7))
                add_outlines(document, shape, layer.name)
        document.set_modelspace_vport(1.2 * max(artwork.size), [side / 2 for side in artwork.size])
        return content(document)


@contextmanager
def new_document(version: str = "R2010") -> Iterator["Document"]:
    """An empty DXF document in millimetres, which is written with no time stamp or random id."""
    import ezdxf
    from ezdxf.document import Drawing
    from ezdxf.filemanagement import new

    # Despite its name, this is ezdxf's only way to leave out the time and random ids.
    options = ezdxf.options  # type: ignore[attr-defined]
    before, options.write_fixed_meta_data_for_testing = (
        options.write_fixed_meta_data_for_testing,
        True,
    )
    try:
        # R12 has no unit, and `new` logs a warning whichever it is given. Unit 4 is mm.
        yield Drawing.new(version) if version == "R12" else new(version, units=4)
    finally:
        options.write_fixed_meta_data_for_testing = before


def add_outlines(document: "Document", shape: BaseGeometry, layer: str) -> None:
    """Add a shape to a layer as closed polylines, split so that none has a hole."""
    space = document.modelspace()
    add = space.add_polyline2d if document.acad_release == "R12" else space.add_lwpolyline
    for polygon in without_holes(shape):
        points = [(round(x, 6), round(y, 6)) for x, y in polygon.exterior.coords[:-1]]
        add(points, close=True, dxfattribs={"layer": layer})


def content(document: "Document") -> bytes:
    """The bytes of a DXF document."""
    # ezdxf orders the classes that it adds by their hashes, which differ between processes.
    document.classes.add_required_classes(document.dxfversion)
    document.classes.classes = dict(sorted(document.classes.classes.items()))
    document.write(stream := io.StringIO())
    return document.encode(stream.getvalue())
