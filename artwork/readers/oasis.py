"""Reading OASIS with gdstk, in a child process, because a damaged file can crash gdstk."""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from artwork.readers.cells import ONCE, Cell, Reference, Repetition, flatten
from artwork.readers.contents import Choices, Contents
from synth.errors import InputError

START = b"%SEMI-OASIS\r\n"

_PATIENCE = 120  # seconds
_CHILD = Path(__file__).with_name("oasis_child.py")
_END = b"\x02"
_DAMAGED = "is damaged, or is not GDSII or OASIS. Export it again."


def read(data: bytes, choices: Choices) -> Contents:
    # The END record fills the last 256 bytes. gdstk would return the start of a cut file.
    if data[-256:-255] != _END:
        raise InputError(_DAMAGED)
    cells: dict[str, Cell] = {}
    for found in _parse(data):
        if (name := found["name"]) in cells:
            raise InputError(f"has two cells named {name}. Rename one, and export it again.")
        cells[name] = _cell(found)
    return flatten(cells, choices)


def _parse(data: bytes) -> Any:
    # gdstk cannot open a path with accents on Windows, so it is given a plain, relative name.
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "library").write_bytes(data)
        command = [sys.executable, "-P", str(_CHILD), "library"]
        try:
            child = subprocess.run(command, cwd=scratch, capture_output=True, timeout=_PATIENCE)
        except subprocess.TimeoutExpired:
            raise InputError(f"was not read in {_PATIENCE} s. Export a part of it.") from None
    log = child.stderr.decode(errors="replace")
    if record := re.search(r"Record type (\w+) ignored", log):
        raise InputError(
            f"holds an extension record ({record[1]}), and what follows it cannot be read. "
            "Export it as GDSII, or as OASIS without extensions."
        )
    if missing := re.search(r"Missing referenced cell (.+)", log):
        raise InputError(
            f"uses a cell {missing[1].strip()} that it does not hold. Export it whole."
        )
    if child.returncode:
        raise InputError(_DAMAGED)
    return json.loads(child.stdout)


def _cell(found: dict[str, Any]) -> Cell:
    cell = Cell()
    for layer, points, copies in found["polygons"]:
        cell.add_polygon(layer, np.array(points), _repetition(copies))
    for layer, points, width, extensions, copies in found["paths"]:
        cell.add_path(layer, np.array(points), width, extensions, repetition=_repetition(copies))
    for layer, copies in found["texts"]:
        cell.passed_over[layer, "text"] += copies
    for name, origin, angle, scale, mirrored, copies in found["references"]:
        cell.references.append(
            Reference(name, np.array(origin), angle, scale, mirrored, _repetition(copies))
        )
    return cell


def _repetition(copies: dict[str, Any] | None) -> Repetition:
    if copies is None:
        return ONCE
    if "offsets" in copies:
        return Repetition(offsets=np.array(copies["offsets"]))
    return Repetition(tuple(copies["counts"]), np.array(copies["steps"]))
