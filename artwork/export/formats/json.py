"""design.json: every resolved dimension, for programs."""

import json

from artwork.export.product import Files, Product
from artwork.export.summary import summary


def files(product: Product) -> Files:
    yield "design.json", (json.dumps(summary(product), indent=1) + "\n").encode()
