"""design.json: every resolved dimension, for programs."""

import json

from artwork.product import Files, Product
from artwork.report.summary import summary


def files(product: Product) -> Files:
    yield "design.json", (json.dumps(summary(product), indent=1) + "\n").encode()
