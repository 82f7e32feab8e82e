"""The dimensioned drawing of each plate: PDF, and DXF with the plate at 1:1."""

from artwork.export.page_dxf import drawing_dxf
from artwork.product import Files, Product
from artwork.sheets.dimensioned import dimensioned

GOES_TO = ("Bench", "The dimensioned layout, to inspect the plate by. It is not a mask.")


def files(product: Product) -> Files:
    for drawing in product.drawings:
        yield f"{drawing.name}-drawing.dxf", drawing_dxf(dimensioned(product, drawing))


def pdf_files(product: Product) -> Files:
    from artwork.sheets.page_pdf import pdf

    for drawing in product.drawings:
        pages = dimensioned(product, drawing).pages
        yield f"{drawing.name}-drawing.pdf", pdf(pages, f"{drawing.name}, layout")
