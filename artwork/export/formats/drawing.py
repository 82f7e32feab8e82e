"""The dimensioned drawing of each plate: PDF, and DXF with the plate at 1:1."""

from typing import TYPE_CHECKING

from shapely.affinity import affine_transform

from artwork.export import cad
from artwork.export.dimensioned import Dimensioned, dimensioned
from artwork.export.page import Dimension, Fill, Item, Label, Stroke
from artwork.export.product import Files, Product
from artwork.geometry import Point

if TYPE_CHECKING:
    from ezdxf.document import Drawing as Document

_CAPITAL = 0.68  # DXF gives the height of a capital, not the size of the font


def files(product: Product) -> Files:
    from artwork.export.painter import pdf

    for drawing in product.drawings:
        sheets = dimensioned(product, drawing)
        yield f"{drawing.name}-drawing.pdf", pdf(sheets.pages, f"{drawing.name}, layout")
        yield f"{drawing.name}-drawing.dxf", _dxf(sheets)


def _dxf(sheets: Dimensioned) -> bytes:
    """Further pages lie below the first."""
    with cad.new_document() as document:
        for number, page in enumerate(sheets.pages):
            origin = (sheets.origin[0], sheets.origin[1] + number * page.size[1])
            for item in page.items:
                _add(document, item, origin, sheets.scale)
        (width, height), (x, y) = sheets.pages[0].size, sheets.origin
        centre = ((width / 2 - x) / sheets.scale, (height / 2 - y) / sheets.scale)
        document.set_modelspace_vport(height / sheets.scale, centre)
        return cad.content(document)


def _add(document: "Document", item: Item, origin: Point, scale: float) -> None:
    from ezdxf.enums import TextEntityAlignment

    def on_plate(point: Point) -> Point:
        return round((point[0] - origin[0]) / scale, 6), round((point[1] - origin[1]) / scale, 6)

    space = document.modelspace()
    layer = item.layer if isinstance(item, Fill) else "NOTES"
    if layer not in document.layers:
        document.layers.add(layer)
    match item:
        case Fill():
            matrix = [1 / scale, 0, 0, 1 / scale, -origin[0] / scale, -origin[1] / scale]
            cad.add_outlines(document, affine_transform(item.shape, matrix), layer)
        case Stroke():
            space.add_lwpolyline(map(on_plate, item.points), dxfattribs={"layer": layer})
        case Label():
            size = min(item.size, (item.room or 1e9) / (0.55 * len(item.text)))
            text = space.add_text(
                item.text.replace("%%", "%%%%%%").replace("^", "^ "),  # DXF's own codes
                height=size * _CAPITAL / scale,
                rotation=90 * item.upright,
                dxfattribs={"layer": layer},
            )
            text.set_placement(on_plate(item.at), align=TextEntityAlignment[item.align.upper()])
        case Dimension():
            (x, y), level = item.start, item.start[1] == item.end[1]
            base = (x, y - item.offset) if level else (x - item.offset, y)
            sizes = {
                "dimtxt": 2.2,
                "dimasz": 2.5,
                "dimexo": item.offset - 2,
                "dimexe": 1.5,
                "dimgap": 1,
            }
            style = {key: size / scale for key, size in sizes.items()}
            style |= {"dimdec": 3, "dimzin": 0, "dimdsep": ord("."), "dimlfac": 1, "dimtad": 1}
            space.add_linear_dim(
                on_plate(base),
                on_plate(item.start),
                on_plate(item.end),
                angle=0 if level else 90,
                dimstyle="Standard",
                override=style,
                dxfattribs={"layer": layer},
            ).render()
