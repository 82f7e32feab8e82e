"""design.json: every resolved dimension, for programs."""

import json

from artwork.product import Files, Product
from artwork.report.summary import summary

GOES_TO = ("You", "The verdict and every dimension, for programs.")


def files(product: Product) -> Files:
    yield "design.json", (json.dumps(summary(product), indent=1) + "\n").encode()
