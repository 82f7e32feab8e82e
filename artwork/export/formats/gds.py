"""GDSII with every layer."""

from artwork.export.product import Files, Product
from artwork.export.stream import gdsii


def files(product: Product) -> Files:
    for artwork in product.artworks:
        yield f"{artwork.name}.gds", gdsii(artwork)
