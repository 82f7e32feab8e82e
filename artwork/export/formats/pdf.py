"""Photomask sheets, one file for each level and scale."""

from itertools import product as each_pair

from artwork.product import Files, Product
from artwork.sheets.enlarged_mask import enlarge
from artwork.sheets.legend import legend
from artwork.sheets.mask_sheets import sheets

GOES_TO = ("Darkroom", "The masks. Print them at 100 %, and check their rulers.")


def pdf_files(product: Product) -> Files:
    from artwork.sheets.page_pdf import pdf

    mask = product.design.mask
    for artwork in product.artworks:
        for (stem, layer), scale in each_pair(artwork.exposed.items(), dict.fromkeys(mask.scales)):
            caption = legend(product, artwork, scale, layer)
            enlarged = enlarge(artwork, layer, scale, product.design, caption.on_film)
            pages = sheets(enlarged, caption, mask, scale)
            yield f"{stem}-{scale:g}x.pdf", pdf(pages, f"{caption.title}, {scale:g}:1")
