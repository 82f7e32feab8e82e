"""parts.csv: the parts list, for a spreadsheet."""

import csv
import io

from artwork.product import Files, Product
from artwork.sheets.parts_list import Entry, parts_list

GOES_TO = ("Bench", "The parts list, to order from.")


def files(product: Product) -> Files:
    writer = csv.writer(stream := io.StringIO())
    writer.writerow(Entry._fields)
    writer.writerows([_as_text(str(cell)) for cell in entry] for entry in parts_list(product))
    yield "parts.csv", stream.getvalue().encode("utf-8-sig")  # without the mark, Excel garbles Ω


def _as_text(cell: str) -> str:
    """A cell on one line, with a quote in front if a spreadsheet would run it as a formula."""
    cell = " ".join(cell.split())
    return f"'{cell}" if cell.startswith(("=", "+", "-", "@")) else cell
