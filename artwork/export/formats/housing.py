"""The housing: a DXF for CAM of each piece, and the machinist's drawing as PDF and DXF."""

from functools import partial

from artwork.export.cam import cam_dxf
from artwork.export.page_dxf import drawing_dxf
from artwork.product import Files, Product
from artwork.sheets.machining.sheets import housing_drawing
from artwork.sheets.page import Scaled

GOES_TO = ("Machinist", "The drawing, and a DXF file of each piece for CAM.")


def files(product: Product) -> Files:
    if (housing := product.housing) is None:
        return
    for piece in (*housing.pieces, *housing.subcarriers):
        yield f"housing{f'-{piece.name}' * (piece is not housing.body)}.dxf", cam_dxf(piece)
    yield "housing-drawing.dxf", drawing_dxf(_drawing(product))


def pdf_files(product: Product) -> Files:
    if product.housing:
        from artwork.sheets.page_pdf import pdf

        yield "housing-drawing.pdf", pdf(_drawing(product).pages, f"{product.design.name}, housing")


def _drawing(product: Product) -> Scaled:
    assert product.housing
    return product.kept(housing_drawing, partial(housing_drawing, product.design, product.housing))
