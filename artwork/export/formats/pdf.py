"""Photomask sheets, one file for each scale."""

from artwork.export.legend import legend
from artwork.export.poster import poster
from artwork.export.product import Files, Product
from artwork.export.sheets import sheets


def files(product: Product) -> Files:
    from artwork.export.painter import pdf

    mask = product.design.mask
    for artwork in product.artworks:
        for scale in dict.fromkeys(mask.scales):
            words = legend(product, artwork, scale)
            pages = sheets(poster(artwork, scale, mask.metal_tone), words, mask, scale)
            yield f"{artwork.name}-{scale:g}x.pdf", pdf(pages, f"{words.title}, {scale:g}:1")
