"""A GDSII file of each plate and panel, with every layer."""

from artwork.export.stream import gdsii
from artwork.product import Files, Product

GOES_TO = ("You", "Every layer, for a layout viewer. Do not send it to a mask shop.")


def files(product: Product) -> Files:
    for artwork in product.artworks:
        yield f"{artwork.name}.gds", gdsii(artwork)
