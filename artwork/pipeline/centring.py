"""Centres a design for yield, and keeps the result only if a study of its own file bears it out."""

from pathlib import Path
from typing import Any

from artwork.design.reader import load
from artwork.pipeline.jobs import write_frozen
from artwork.pipeline.make import make
from artwork.product import Product
from artwork.tolerance.centring import centred
from artwork.tolerance.study import study


def centre(product: Product, path: Path, before: dict[str, Any], exact: bool) -> dict[str, Any]:
    """The study of the centred design, which is frozen at `path`; or `before`, and no file.

    Either has the key "centred", which says what came of it.
    """
    facts = {"file": None, "yield_before": before["yield"]}
    if before["yield"] == 1:
        return before | {"centred": facts | {"reason": "every trial passes already"}}
    write_frozen(centred(product, before["seed"]), path)
    kept = False
    try:
        again = make(load(path))
        if again.failed:
            return before | {"centred": facts | {"reason": f"its metal fails: {again.failed[0]}"}}
        after = study(again, before["trials"], before["seed"], exact)
        if not (kept := after["yield"] > before["yield"]):
            return before | {"centred": facts | {"reason": "no move was found that raises it"}}
        return after | {"centred": facts | {"file": str(path), "reason": None}}
    finally:
        if not kept:
            path.unlink()
