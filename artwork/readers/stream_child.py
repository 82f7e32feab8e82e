"""Prints the flattened polygons of a GDSII or OASIS file as JSON. Run as a script by stream.py."""

import json
import sys
import warnings
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Any

import gdstk
import numpy as np

_MILLIMETRE = 1e-3
_OASIS_START = b"%SEMI-OASIS\r\n"


def flattened(path: Path, most_shapes: int) -> dict[str, Any]:
    library = _read(path)
    cells = {cell.name: cell for cell in library.cells if isinstance(cell, gdstk.Cell)}
    cells.pop("$$$CONTEXT_INFO$$$", None)  # KLayout's record of its own libraries
    uses = {name: [ref.cell_name for ref in cell.references] for name, cell in cells.items()}
    used = {child for children in uses.values() for child in children}
    if missing := used - set(cells):
        return {"error": f"uses a cell {min(missing)} that it does not hold. Export it whole."}
    try:
        order = list(TopologicalSorter(uses).static_order())
    except CycleError as cycle:
        return {"error": f"its cell {cycle.args[1][0]} contains itself. Mend the hierarchy."}

    counts: dict[str, int] = {}
    for name in order:
        cell = cells[name]
        counts[name] = sum(map(_copies, [*cell.polygons, *cell.paths])) + sum(
            _copies(ref) * (counts[ref.cell_name] or 1) for ref in cell.references
        )
    tops = [name for name in cells if name not in used]
    if sum(counts[name] for name in tops) > most_shapes:
        return {"error": f"flattens to over {most_shapes:,} shapes. Export a smaller part of it."}
    polygons = [polygon for name in tops for polygon in cells[name].get_polygons()]
    return {
        "polygons": [(f"{p.layer}/{p.datatype}", np.asarray(p.points).tolist()) for p in polygons]
    }


def _read(path: Path) -> gdstk.Library:
    data = path.read_bytes()
    if not data.startswith(_OASIS_START):
        return gdstk.read_gds(path, unit=_MILLIMETRE, tolerance=1e-6)
    # The END record fills the last 256 bytes. gdstk would return the start of a cut file.
    if data[-256] != 2 or gdstk.oas_validate(path)[0] is False:
        raise OSError("the file is cut short, or fails its checksum")
    return gdstk.read_oas(path, unit=_MILLIMETRE, tolerance=1e-6)


def _copies(element: Any) -> int:
    return max(int(element.repetition.size), 1)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    json.dump(flattened(Path(sys.argv[1]), int(sys.argv[2])), sys.stdout)
