"""A GDSII file of each plate and panel, with every layer."""

from artwork.export.stream import gdsii
from artwork.product import Files, Product


def files(product: Product) -> Files:
    for artwork in product.artworks:
        yield f"{artwork.name}.gds", gdsii(artwork)
