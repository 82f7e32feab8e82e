"""Photomask sheets, one file for each level and scale."""

from itertools import product as each_pair

from artwork.export.legend import legend
from artwork.export.poster import poster
from artwork.export.product import Files, Product
from artwork.export.sheets import sheets


def files(product: Product) -> Files:
    from artwork.export.painter import pdf

    mask = product.design.mask
    for artwork in product.artworks:
        for (stem, layer), scale in each_pair(artwork.exposed.items(), dict.fromkeys(mask.scales)):
            words = legend(product, artwork, scale, layer)
            pages = sheets(poster(artwork, scale, mask.metal_tone, layer), words, mask, scale)
            yield f"{stem}-{scale:g}x.pdf", pdf(pages, f"{words.title}, {scale:g}:1")
