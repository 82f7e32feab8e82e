"""Prints the cells of an OASIS file as JSON, in millimetres. oasis.py runs it as a script."""

import json
import sys
import warnings
from typing import Any

import gdstk

_MILLIMETRE = 1e-3


def _cell(cell: Any) -> dict[str, Any]:
    return {
        "name": cell.name,
        "polygons": [
            (f"{p.layer}/{p.datatype}", p.points.tolist(), _copies(p)) for p in cell.polygons
        ],
        "paths": [_path(path) for path in cell.paths],
        "texts": [(f"{t.layer}/{t.texttype}", max(t.repetition.size, 1)) for t in cell.labels],
        "references": [
            (r.cell_name, r.origin, r.rotation, r.magnification, r.x_reflection, _copies(r))
            for r in cell.references
        ],
    }


def _path(path: Any) -> tuple[Any, ...]:
    width, [ends] = float(path.widths()[0, 0]), path.ends
    # Versions of gdstk spell the name of the square end in different ways.
    half = 0 if ends == "flush" else width / 2
    extensions = (half, half) if isinstance(ends, str) else ends
    layer = f"{path.layers[0]}/{path.datatypes[0]}"
    return layer, path.spine().tolist(), width, extensions, _copies(path)


def _copies(element: Any) -> dict[str, Any] | None:
    """A lattice is left folded: a few bytes can ask for more copies than fit in memory."""
    repetition = element.repetition
    if not repetition.size:
        return None
    if repetition.columns is None:
        return {"offsets": repetition.get_offsets().tolist()}
    spacing = repetition.spacing
    steps = [(spacing[0], 0), (0, spacing[1])] if spacing else [repetition.v1, repetition.v2]
    return {"counts": (repetition.columns, repetition.rows), "steps": steps}


if __name__ == "__main__":
    if gdstk.oas_validate(sys.argv[1])[0] is False:
        sys.exit("the checksum is wrong")
    # gdstk only warns when it stops at a record, and returns what it has read so far.
    with warnings.catch_warnings(action="error"):
        library = gdstk.read_oas(sys.argv[1], unit=_MILLIMETRE, tolerance=1e-6)
    sys.stdout.write(json.dumps([_cell(cell) for cell in library.cells], allow_nan=False))
