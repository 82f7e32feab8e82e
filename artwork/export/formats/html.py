"""report.html: the report of a build, as one page that needs no other file."""

from artwork.product import Files, Product

REPORT = "report.html"


def files(product: Product) -> Files:
    from artwork.report.page import report_page

    yield REPORT, report_page(product).encode()
