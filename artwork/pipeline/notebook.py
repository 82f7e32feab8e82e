"""Designs and builds that show themselves in a notebook."""

import base64
import os
from collections.abc import Mapping
from html import escape
from typing import Any

from artwork.design import model, reader
from artwork.pipeline.make import make
from artwork.product import Product
from artwork.report.summary import summary
from artwork.report.verdict import verdict
from synth.errors import StripmaskError


class Design(model.Design):
    """A design file with its presets filled in. Get one from `load`."""

    def _repr_html_(self) -> str:
        try:
            return notebook_html(make(self))
        except StripmaskError as error:
            return f"<pre>{escape(str(error))}</pre>"


def load(
    source: str | os.PathLike[str] | Mapping[str, Any], overrides: Mapping[str, Any] | None = None
) -> Design:
    """Read a design file, a template by its name, or a dict with a file's content.

    `overrides` is like {"substrate.er": 9.8}.
    """
    found = source if isinstance(source, Mapping) else os.fspath(source)
    return Design(**vars(reader.load(found, overrides)))


def notebook_html(product: Product) -> str:
    from artwork.export.formats.svg import preview

    words = "\n".join(map(str, product.failed)) or " ".join(verdict(summary(product)))
    pictures = (
        f'<img width="360" title="{escape(drawing.name)}" src="data:image/svg+xml;base64,'
        f'{base64.b64encode(preview(drawing, drawing.name)).decode()}">'
        for drawing in product.drawings
    )
    return f"<p><b>{escape(product.design.name)}</b>: {escape(words)}</p>{''.join(pictures)}"
