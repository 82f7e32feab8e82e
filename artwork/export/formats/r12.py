"""DXF R12, for shops that take nothing newer. It cannot say that its unit is the millimetre."""

from artwork.export.cad import dxf
from artwork.product import Files, Product

GOES_TO = ("You", "DXF R12, in millimetres. Send a shop only the files of one layer.")
ON_REQUEST = True


def files(product: Product) -> Files:
    layer = product.design.shop_layer
    for artwork in product.artworks:
        yield f"{artwork.name}-r12.dxf", dxf(artwork, version="R12")
        yield f"{artwork.name}-{layer.name.lower()}-r12.dxf", dxf(artwork, [layer], "R12")
