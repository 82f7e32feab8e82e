"""The dimensioned drawing of each plate: PDF, and DXF with the plate at 1:1."""

from artwork.export.page_dxf import drawing_dxf
from artwork.product import Files, Product
from artwork.sheets.dimensioned import dimensioned

GOES_TO = ("Bench", "The dimensioned layout, to inspect the plate by. It is not a mask.")


def files(product: Product) -> Files:
    from artwork.sheets.page_pdf import pdf

    for drawing in product.drawings:
        sheets = dimensioned(product, drawing)
        yield f"{drawing.name}-drawing.pdf", pdf(sheets.pages, f"{drawing.name}, layout")
        yield f"{drawing.name}-drawing.dxf", drawing_dxf(sheets)
