"""One page for each plate and panel, which goes with it through the darkroom and the etch."""

from artwork.product import Files, Product
from artwork.sheets.traveller import traveller

GOES_TO = ("Darkroom", "It goes with the plate: the levels in order, and what to measure.")


def pdf_files(product: Product) -> Files:
    from artwork.sheets.page_pdf import pdf

    for artwork in product.artworks:
        title = f"{product.design.name}: {artwork.name}, traveller"
        yield f"{artwork.name}-traveller.pdf", pdf([traveller(product, artwork, title)], title)
