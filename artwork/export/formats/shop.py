"""GDSII and DXF of one layer alone: a shop may flatten and expose whatever it is sent."""

from artwork.export.cad import dxf
from artwork.export.product import Files, Product
from artwork.export.stream import gdsii
from artwork.geometry import Layer


def files(product: Product) -> Files:
    for artwork in product.artworks:
        for level in artwork.exposed.values():
            layer = product.design.shop_layer if level is Layer.MASK else level
            stem = f"{artwork.name}-{layer.name.lower()}"
            yield f"{stem}.gds", gdsii(artwork, [layer])
            yield f"{stem}.dxf", dxf(artwork, [layer])
