"""The dimensioned drawing of each plate: PDF, and DXF with the plate at 1:1."""

from artwork.export.dimensioned import dimensioned
from artwork.export.drafting import drawing_dxf
from artwork.export.product import Files, Product


def files(product: Product) -> Files:
    from artwork.export.painter import pdf

    for drawing in product.drawings:
        sheets = dimensioned(product, drawing)
        yield f"{drawing.name}-drawing.pdf", pdf(sheets.pages, f"{drawing.name}, layout")
        yield f"{drawing.name}-drawing.dxf", drawing_dxf(sheets)
