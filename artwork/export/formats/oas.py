"""OASIS with every layer."""

from artwork.export.product import Files, Product
from artwork.export.stream import oasis

ON_REQUEST = True


def files(product: Product) -> Files:
    for artwork in product.artworks:
        yield f"{artwork.name}.oas", oasis(artwork)
