"""The housing: a DXF for CAM of each piece, and the machinist's drawing as PDF and DXF."""

from artwork.export.cam import cam_dxf
from artwork.export.page_dxf import drawing_dxf
from artwork.product import Files, Product
from artwork.sheets.machining.sheets import housing_drawing

GOES_TO = ("Machinist", "The drawing, and a DXF file of each piece for CAM.")


def files(product: Product) -> Files:
    if (housing := product.housing) is None:
        return
    for piece in (*housing.pieces, *housing.subcarriers):
        yield f"housing{f'-{piece.name}' * (piece is not housing.body)}.dxf", cam_dxf(piece)
    yield "housing-drawing.dxf", drawing_dxf(housing_drawing(product.design, housing))


def pdf_files(product: Product) -> Files:
    if product.housing:
        from artwork.sheets.page_pdf import pdf

        pages = housing_drawing(product.design, product.housing).pages
        yield "housing-drawing.pdf", pdf(pages, f"{product.design.name}, housing")
