"""GDSII and OASIS, read in a child process: a damaged file can crash gdstk's C++ reader."""

import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from shapely import Polygon

from synth.errors import InputError

MOST_SHAPES = 1_000_000
_PATIENCE = 120  # seconds
_CHILD = Path(__file__).with_name("stream_child.py")


def read(path: Path) -> Iterator[tuple[str, Polygon]]:
    command = [sys.executable, "-P", str(_CHILD), str(path), str(MOST_SHAPES)]
    try:
        child = subprocess.run(command, capture_output=True, timeout=_PATIENCE, check=True)
        answer = json.loads(child.stdout)
    except (subprocess.SubprocessError, ValueError):
        answer = {"error": "is damaged, or is not GDSII or OASIS. Export it again."}
    if "error" in answer:
        raise InputError(answer["error"])
    for layer, points in answer["polygons"]:
        if len(points) >= 3:
            yield layer, Polygon(points)
