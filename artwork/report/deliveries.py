"""The report's list of which file goes to whom. It is filled in once the other files are made."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import NamedTuple
from urllib.parse import quote

RECIPIENTS = ("Darkroom", "Mask shop", "Board house", "Machinist", "Bench", "You")

# In a user's text the bracket is escaped, so each of these is found only once in a report.
_START, _END = '<table id="delivery" class="files">', "<!-- delivered -->"


class Delivery(NamedTuple):
    recipient: str
    purpose: str
    files: Sequence[str]


def with_files(page: str, deliveries: Iterable[Delivery]) -> str:
    sent, rows = [each for each in deliveries if each.files], []
    for recipient in RECIPIENTS:
        if own := [_cells(each) for each in sent if each.recipient == recipient]:
            heading = f'<tbody><tr><th rowspan="{len(own)}" scope="rowgroup">{recipient}'
            rows.append(heading + "\n<tr>".join(own))
    listed = "\n".join(rows) or "<tr><td>This build wrote the report alone."
    return page.replace(_START, _START + listed, 1)


def listed_files(page: str) -> str:
    """The rows that `with_files` has put into a page."""
    return page.partition(_START)[2].partition(_END)[0]


def _cells(delivery: Delivery) -> str:
    links = (f'<a href="./{quote(name)}">{escape(name)}</a>' for name in sorted(delivery.files))
    return f"<td>{' '.join(links)}<td>{escape(delivery.purpose)}"
