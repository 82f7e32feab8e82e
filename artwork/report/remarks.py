"""A product's findings and warnings, each with the place in the report that it is about."""

import re
from collections.abc import Iterator

from artwork.checks.finding import Finding
from artwork.core.geometry import Point
from artwork.product import Product
from synth.records import record


@record
class Remark:
    kind: str  # "Fails", "Waived" or "Warning"
    text: str
    plate: int | None = None  # these three lead to its place
    part: int | None = None
    at: Point | None = None
    section: str = ""  # the id of the section that it is about, if it has no plate


def remarks(product: Product) -> Iterator[Remark]:
    for found in product.failed:
        text = f"{found.key}: {found.problem} {found.remedy} [{found.name}]"
        yield _of_finding(product, "Fails", text, found)
    for found, reason in product.waived:
        yield _of_finding(
            product, "Waived", f"{found.name}: {found.problem} Reason: {reason}", found
        )
    for warning in product.warnings:
        advisory = (f for f in product.advisories if warning.startswith(f"{f.key}: {f.problem}"))
        if source := next(advisory, None):
            yield _of_finding(product, "Warning", warning, source)
        else:
            yield _by_key(product, "Warning", warning, warning.partition(": ")[0])


def _of_finding(product: Product, kind: str, text: str, found: Finding) -> Remark:
    for number, drawing in enumerate(product.drawings):
        if drawing.name == found.plate and found.at:
            names = [placed.part.name for placed in drawing.layout.parts]
            part = names.index(found.part) if found.part in names else None
            return Remark(kind, text, number, part, found.at)
    return _by_key(product, kind, text, found.key)


def _by_key(product: Product, kind: str, text: str, key: str) -> Remark:
    """A message starts with the key of a part, of a plate or of another table."""
    for number, drawing in enumerate(product.drawings):
        keys = [wiring.key for wiring in drawing.layout.circuit.wiring]
        if keys.count(key) == 1:
            return Remark(kind, text, number, keys.index(key))
    for number, drawing in enumerate(product.drawings):
        if re.match(rf"(plates|amplifier)\.{re.escape(drawing.name)}($|\.)", key):
            return Remark(kind, text, number)
    sections = {"goals": "response", "housing": "housing" if product.housing else ""}
    return Remark(kind, text, section=sections.get(key.partition(".")[0], ""))
