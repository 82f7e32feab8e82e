"""A DXF file of each plate and panel, with every layer."""

from artwork.export.cad import dxf
from artwork.product import Files, Product


def files(product: Product) -> Files:
    for artwork in product.artworks:
        yield f"{artwork.name}.dxf", dxf(artwork)
