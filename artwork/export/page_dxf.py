"""Drawing pages as DXF. A page is scaled so that the object on it is at 1:1, and its dimensions
measure true in a CAD program."""

from typing import TYPE_CHECKING

from shapely.affinity import affine_transform

from artwork.core.geometry import Point
from artwork.export import cad
from artwork.sheets.page import (
    CHARACTER,
    DASHES,
    Circle,
    Dimension,
    Fill,
    Item,
    Label,
    Scaled,
    Stroke,
)

if TYPE_CHECKING:
    from ezdxf.document import Drawing as Document

_CAPITAL = 0.68  # DXF gives the height of a capital, not the size of the font
_BETWEEN_PAGES = 10.0
_WEIGHTS = (13, 18, 25, 35, 50)  # among those that DXF allows, in hundredths of a millimetre


def drawing_dxf(sheets: Scaled) -> bytes:
    """The pages of a drawing as one DXF file, each below the one before."""
    with cad.new_document() as document:
        for name, dashes in DASHES.items():
            pattern = [dash / sheets.scale * (-1) ** n for n, dash in enumerate(dashes)]
            document.linetypes.add(name.upper(), [sum(dashes) / sheets.scale, *pattern])
        _set_dimension_style(document, sheets.scale)
        x, y = sheets.origin
        for number, page in enumerate(sheets.pages):
            y += (page.size[1] + _BETWEEN_PAGES) * bool(number)
            for item in page.items:
                _add(document, item, (x, y), sheets.scale)
        (width, height), (x, y) = sheets.pages[0].size, sheets.origin
        centre = ((width / 2 - x) / sheets.scale, (height / 2 - y) / sheets.scale)
        document.set_modelspace_vport(height / sheets.scale, centre)
        return cad.content(document)


def _set_dimension_style(document: "Document", scale: float) -> None:
    sizes = {"dimtxt": Dimension.size * _CAPITAL, "dimasz": 2.0, "dimexe": 1.5, "dimgap": 0.8}
    style = {key: size / scale for key, size in sizes.items()}
    style |= {
        "dimzin": 0,
        "dimdsep": ord("."),
        "dimlfac": 1,
        "dimtad": 1,
        "dimtofl": 1,
        "dimtsz": 0,
    }
    document.dimstyles.get("Standard").update_dxf_attribs(style)


def _add(document: "Document", item: Item, origin: Point, scale: float) -> None:
    from ezdxf.enums import TextEntityAlignment

    def to_model(point: Point) -> Point:
        return round((point[0] - origin[0]) / scale, 6), round((point[1] - origin[1]) / scale, 6)

    space = document.modelspace()
    layer = item.layer if isinstance(item, Fill) else "NOTES"
    if layer not in document.layers:
        document.layers.add(layer)
    pen: dict[str, str | int] = {"layer": layer}
    if isinstance(item, Stroke | Circle):
        pen["lineweight"] = min(_WEIGHTS, key=lambda weight: abs(weight - 100 * item.width))
    match item:
        case Fill():
            matrix = [1 / scale, 0, 0, 1 / scale, -origin[0] / scale, -origin[1] / scale]
            cad.add_outlines(document, affine_transform(item.shape, matrix), layer)
        case Stroke():
            pen |= {"linetype": item.style.upper()} if item.style in DASHES else {}
            space.add_lwpolyline(map(to_model, item.points), dxfattribs=pen)
        case Circle():
            space.add_circle(to_model(item.centre), round(item.radius / scale, 6), dxfattribs=pen)
        case Label() if item.text:
            size = min(item.size, (item.room or 1e9) / ((CHARACTER - 0.05) * len(item.text)))
            text = space.add_text(
                item.text.replace("%%", "%%%%%%").replace("^", "^ "),  # DXF's own codes
                height=size * _CAPITAL / scale,
                rotation=90 * item.upright,
                dxfattribs=pen,
            )
            text.set_placement(to_model(item.at), align=TextEntityAlignment[item.align.upper()])
        case Dimension():
            beyond = item.middle > item.ends[1]
            space.add_linear_dim(
                to_model(item.on_line(item.middle)),
                to_model(item.start),
                to_model(item.end),
                location=to_model(item.on_line(item.middle)) if beyond else None,
                text=f"<> {item.tolerance}".strip(),
                angle=90 * item.upright,
                dimstyle="Standard",
                override={"dimexo": item.gap / scale, "dimdec": len(item.figure.partition(".")[2])},
                dxfattribs=pen,
            ).render()
