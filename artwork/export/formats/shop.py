"""A GDSII and a DXF file for each mask layer alone, since a shop may expose all that it is sent."""

from artwork.core.geometry import Layer
from artwork.export.cad import dxf
from artwork.export.stream import gdsii
from artwork.product import Files, Product

GOES_TO = ("Mask shop", "One layer a file, at 1:1. Send either the GDSII or the DXF.")


def files(product: Product) -> Files:
    for artwork in product.artworks:
        for level in artwork.exposed.values():
            layer = product.design.shop_layer if level is Layer.MASK else level
            stem = f"{artwork.name}-{layer.name.lower()}"
            yield f"{stem}.gds", gdsii(artwork, [layer])
            yield f"{stem}.dxf", dxf(artwork, [layer])
