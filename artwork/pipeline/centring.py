"""Centres a design for yield, and keeps the result only if a study of its own file bears it out."""

from pathlib import Path
from typing import Any

from artwork.design.reader import load
from artwork.pipeline.jobs import write_frozen
from artwork.pipeline.make import make
from artwork.product import Product
from artwork.tolerance.centring import centred
from artwork.tolerance.study import study
from synth.amplifier.gain import stability
from synth.errors import UnmakeableError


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
        if not (reason := _fault(product, again)):
            after = study(again, before["trials"], before["seed"], exact)
            if kept := after["yield"] > before["yield"]:
                return after | {"centred": facts | {"file": str(path), "reason": None}}
        return before | {"centred": facts | {"reason": reason or "no move raises the yield"}}
    except UnmakeableError as error:
        return before | {"centred": facts | {"reason": f"it cannot be made: {error}"}}
    finally:
        if not kept:
            path.unlink()


def _fault(first: Product, moved: Product) -> str:
    """What the centred design has lost that no yield makes up for, if anything."""
    if moved.failed:
        return f"its metal fails: {moved.failed[0]}"
    if _stable(first) and not _stable(moved):
        return "it would no longer be stable at every frequency"
    met = {(outcome.figure, outcome.goal.band) for outcome in first.outcomes if outcome.met}
    lost = (x for x in moved.outcomes if not x.met and (x.figure, x.goal.band) in met)
    return next((f"it would miss a goal: {outcome}" for outcome in lost), "")


def _stable(product: Product) -> bool:
    if amplifier := product.any_amplifier:
        return not (amplifier.response.unsafe_bands or amplifier.response.oscillating_bands)
    active = (plate.s for plate in product.plates if plate.drawing.layout.circuit.active)
    return all(stability(s).mu.min() >= 1 for s in active if s.shape[-1] == 2)
