"""schematic.pdf: the circuit with its values, and with the voltages and currents of its bias."""

from artwork.product import Files, Product

GOES_TO = ("Bench", "The schematic, with its values, DC voltages and currents.")


def pdf_files(product: Product) -> Files:
    from artwork.sheets.page_pdf import pdf
    from artwork.sheets.schematic import schematic_pages

    if pages := schematic_pages(product):
        yield "schematic.pdf", pdf(pages, f"{product.design.name}, schematic")
