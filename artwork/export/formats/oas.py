"""An OASIS file of each plate and panel, with every layer."""

from artwork.export.stream import oasis
from artwork.product import Files, Product

GOES_TO = ("You", "Every layer, as OASIS.")
ON_REQUEST = True


def files(product: Product) -> Files:
    for artwork in product.artworks:
        yield f"{artwork.name}.oas", oasis(artwork)
