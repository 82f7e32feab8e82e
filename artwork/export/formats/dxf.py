"""A DXF file of each plate and panel, with every layer."""

from artwork.export.cad import dxf
from artwork.product import Files, Product

GOES_TO = ("You", "Every layer, for a CAD program. Do not send it to a mask shop.")


def files(product: Product) -> Files:
    for artwork in product.artworks:
        yield f"{artwork.name}.dxf", dxf(artwork)
