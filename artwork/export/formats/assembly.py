"""assembly.pdf: where each part goes, for whatever has a housing or parts to mount."""

from artwork.export.assembly import assembly_pages
from artwork.export.product import Files, Product


def files(product: Product) -> Files:
    if pages := assembly_pages(product):
        from artwork.export.painter import pdf

        yield "assembly.pdf", pdf(pages, f"{product.design.name}, assembly")
