"""assembly.pdf: where each part goes, for whatever has a housing or parts to mount."""

from artwork.product import Files, Product
from artwork.sheets.assembly import assembly_pages

GOES_TO = ("Bench", "Where each part goes, and the order of work.")


def pdf_files(product: Product) -> Files:
    if pages := assembly_pages(product):
        from artwork.sheets.page_pdf import pdf

        yield "assembly.pdf", pdf(pages, f"{product.design.name}, assembly")
