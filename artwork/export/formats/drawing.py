"""The dimensioned drawing of each plate: PDF, and DXF with the plate at 1:1."""

from functools import partial

from artwork.export.page_dxf import drawing_dxf
from artwork.mask.metal import Drawing
from artwork.product import Files, Product
from artwork.sheets.dimensioned import dimensioned
from artwork.sheets.page import Scaled

GOES_TO = ("Bench", "The dimensioned layout, to inspect the plate by. It is not a mask.")


def files(product: Product) -> Files:
    for drawing in product.drawings:
        yield f"{drawing.name}-drawing.dxf", drawing_dxf(_sheets(product, drawing))


def pdf_files(product: Product) -> Files:
    from artwork.sheets.page_pdf import pdf

    for drawing in product.drawings:
        pages = _sheets(product, drawing).pages
        yield f"{drawing.name}-drawing.pdf", pdf(pages, f"{drawing.name}, layout")


def _sheets(product: Product, drawing: Drawing) -> Scaled:
    return product.kept((dimensioned, drawing.name), partial(dimensioned, product, drawing))
