"""A comparison as figures and as files."""

import json
from typing import Any

import numpy as np

from artwork.export import touchstone
from artwork.fullwave.comparison import Comparison
from artwork.fullwave.settings import DESIGN_ROW, SOLVER_NAMES
from artwork.fullwave.structure import omissions
from artwork.product import geometry_hash
from synth.constants import Complexes
from synth.units import polar


def figures(comparison: Comparison) -> dict[str, Any]:
    """What comparison.json holds: the plate's figures at the design frequency."""

    def rows(s: Complexes | None) -> list[list[list[float]]] | None:
        return None if s is None else [list(map(polar, row)) for row in s[DESIGN_ROW]]

    from_goal, sheet = comparison.from_goal, comparison.sheet
    has_prediction = comparison.predicted is not None
    return {
        "geometry": geometry_hash(comparison.drawing),
        "solver": sheet.solver,
        "cells": sheet.cells,
        "runs": sheet.runs,
        "goal": "target" if comparison.nominal.target else "ideal chain",
        "delta_s": None if from_goal is None else round(from_goal, 5),
        "delta_s_from_prediction": round(comparison.from_prediction, 5) if has_prediction else None,
        "estimated_error": None if sheet.error is None else round(sheet.error, 5),
        "radiated_share": round(comparison.radiated, 5),
        "ideal": rows(comparison.ideal),
        "predicted": rows(comparison.predicted),
        "full_wave": rows(comparison.full_wave),
        "not_modelled": list(omissions(comparison.drawing, sheet.with_losses is not None)),
    }


def files(comparison: Comparison, design_name: str) -> dict[str, bytes]:
    """The Touchstone files, pictures and figures of one plate, by their names."""
    from artwork.fullwave.chart import chart
    from artwork.fullwave.current import current_picture

    drawing, sheet = comparison.drawing, comparison.sheet
    title = f"{design_name}: {drawing.name}, geometry {geometry_hash(drawing)}"
    by, losses = SOLVER_NAMES[sheet.solver], "its" if sheet.with_losses else "the predicted"
    if comparison.predicted is None and not sheet.with_losses:
        losses = "no"
    networks = {
        "sheet": (sheet.s, f"Solved by {by}, with no metal thickness and no loss."),
        "full-wave": (comparison.full_wave, f"Solved by {by}, with {losses} thickness and loss."),
        "predicted": (comparison.predicted, "Predicted by stripmask, with thickness and loss."),
        "ideal": (comparison.ideal, "The ideal chain, with its feeds and no loss."),
    }
    # Past the end of a device's data, the solver repeats that row.
    frequencies, rows = np.unique(sheet.frequencies, return_index=True)
    written = {
        name + touchstone.suffix(s): touchstone.file(
            [title, note], touchstone.rows(frequencies, s[rows])
        )
        for name, (s, note) in networks.items()
        if s is not None
    }
    written["comparison.json"] = json.dumps(figures(comparison), indent=1).encode()
    if sheet.current:
        written["current.png"] = current_picture(sheet.current, drawing.layout, title)
    return written | {"comparison.png": chart(comparison, title)}
