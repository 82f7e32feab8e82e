"""The housing: a DXF for CAM of each piece, and the machinist's drawing as PDF and DXF."""

from artwork.export.cam import cam_dxf
from artwork.export.page_dxf import drawing_dxf
from artwork.product import Files, Product
from artwork.sheets.machining.sheets import housing_drawing

GOES_TO = ("Machinist", "The drawing, and a DXF file of each piece for CAM.")


def files(product: Product) -> Files:
    if (housing := product.housing) is None:
        return
    from artwork.sheets.page_pdf import pdf

    for piece in (*housing.pieces, *housing.subcarriers):
        yield f"housing{f'-{piece.name}' * (piece is not housing.body)}.dxf", cam_dxf(piece)
    sheets = housing_drawing(product.design, housing)
    yield "housing-drawing.pdf", pdf(sheets.pages, f"{product.design.name}, housing")
    yield "housing-drawing.dxf", drawing_dxf(sheets)
