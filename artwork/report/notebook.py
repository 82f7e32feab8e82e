"""A product as a notebook shows it: its verdict, and a picture of each plate."""

import base64
from collections.abc import Callable
from html import escape

from artwork.mask.metal import Drawing
from artwork.product import Product
from artwork.report.summary import summary
from artwork.report.verdict import verdict


def notebook_html(product: Product, preview: Callable[[Drawing, str], bytes]) -> str:
    """`preview` draws a plate as SVG."""
    words = "\n".join(map(str, product.failed)) or " ".join(verdict(summary(product)))
    pictures = (
        f'<img width="360" title="{escape(drawing.name)}" src="data:image/svg+xml;base64,'
        f'{base64.b64encode(preview(drawing, drawing.name)).decode()}">'
        for drawing in product.drawings
    )
    return f"<p><b>{escape(product.design.name)}</b>: {escape(words)}</p>{''.join(pictures)}"
