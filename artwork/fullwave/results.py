"""A comparison as figures and as files."""

import json
from typing import Any

from artwork.export import touchstone
from artwork.fullwave.comparison import Comparison
from artwork.fullwave.solve import DESIGN_ROW
from artwork.fullwave.structure import omissions
from artwork.product import geometry_hash
from synth.constants import Complexes
from synth.units import polar


def figures(comparison: Comparison) -> dict[str, Any]:
    """At the design frequency."""

    def rows(s: Complexes | None) -> list[list[list[float]]] | None:
        return None if s is None else [list(map(polar, row)) for row in s[DESIGN_ROW]]

    from_goal = comparison.from_goal
    return {
        "geometry": geometry_hash(comparison.drawing),
        "cells": comparison.sheet.cells,
        "runs": comparison.sheet.runs,
        "goal": "target" if comparison.textbook.target else "ideal chain",
        "delta_s": None if from_goal is None else round(from_goal, 5),
        "delta_s_from_prediction": round(comparison.from_prediction, 5),
        "ideal": rows(comparison.ideal),
        "predicted": rows(comparison.predicted),
        "full_wave": rows(comparison.full_wave),
        "not_modelled": list(omissions(comparison.drawing)),
    }


def files(comparison: Comparison, design_name: str) -> dict[str, bytes]:
    from artwork.fullwave.chart import chart

    drawing, sheet = comparison.drawing, comparison.sheet
    title = f"{design_name}: {drawing.name}, geometry {geometry_hash(drawing)}"
    networks = {
        "sheet": (sheet.s, "Solved by openEMS, with no metal thickness and no loss."),
        "full-wave": (comparison.full_wave, "openEMS, with the predicted thickness and loss."),
        "predicted": (comparison.predicted, "Predicted by stripmask, with thickness and loss."),
        "ideal": (comparison.ideal, "The ideal chain, with its feeds and no loss."),
    }
    written = {
        name + touchstone.suffix(s): touchstone.file(
            [title, note], touchstone.rows(sheet.frequencies, s)
        )
        for name, (s, note) in networks.items()
        if s is not None
    }
    written["comparison.json"] = json.dumps(figures(comparison), indent=1).encode()
    return written | {"comparison.png": chart(comparison, title)}
