"""What the housing's benchmarks share: a small openEMS model, and the records of its probes."""

import subprocess
import tempfile
from collections.abc import Iterable, Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np

from artwork.fullwave.openems.csx import tag
from synth.constants import LIGHT_SPEED, Floats

Corner = Sequence[float]


def _ends(first: Corner, second: Corner) -> str:
    return "".join(
        tag(f"P{number}", X=x, Y=y, Z=z) for number, (x, y, z) in enumerate((first, second), 1)
    )


def box(first: Corner, second: Corner, priority: int = 0) -> str:
    return tag("Box", _ends(first, second), Priority=priority)


def cylinder(first: Corner, second: Corner, diameter: float, priority: int) -> str:
    return tag("Cylinder", _ends(first, second), Priority=priority, Radius=diameter / 2)


def prism(points: Iterable[Corner], bottom: float, top: float, priority: int) -> str:
    vertices = "".join(tag("Vertex", X1=x, X2=y) for x, y in points)
    keys = {"Priority": priority, "Elevation": bottom, "NormDir": 2, "Length": top - bottom}
    return tag("LinPoly", vertices, **keys)


def metal(*shapes: str) -> str:
    return tag("Metal", tag("Primitives", "".join(shapes)), Name="metal")


def dielectric(er: float, *shapes: str) -> str:
    content = tag("Property", Epsilon=er) + tag("Primitives", "".join(shapes))
    return tag("Material", content, Name="dielectric")


def source(shape: str, direction: str = "0,0,1") -> str:
    return tag("Excitation", tag("Primitives", shape), Name="source", Type=0, Excite=direction)


def voltage(name: str, first: Corner, second: Corner) -> str:
    return tag("ProbeBox", tag("Primitives", box(first, second)), Name=name, Type=0, Weight=1)


def mesh_lines(fixed: Iterable[float], sizes: Sequence[tuple[float, float]]) -> Floats:
    """Lines through the fixed places. `sizes` are places with the size of a cell there."""
    places = sorted({round(place, 4) for place in fixed})
    lines = [places[0]]
    for low, high in pairwise(places):
        along = np.linspace(low, high, 200)
        cells = np.cumsum(1 / np.interp(along, *np.transpose(sizes))) * (high - low) / 200
        count = max(round(cells[-1]), 1)
        lines += list(np.interp(np.linspace(cells[0], cells[-1], count + 1), cells, along)[1:])
    return np.array(lines)


def run(
    parts: Iterable[str], mesh: Sequence[Floats], top: float, seconds: float, **boundaries: str
) -> dict[str, Floats]:
    """Each probe's rows of time and value, after a pulse that reaches up to `top` hertz."""
    width = 1 / (np.pi * top)
    x = f"(t/{width:.6e}-4.5)"
    pulse = tag("Excitation", Type=10, f0=f"{1 / width:.6e}", Function=f"{x}*exp(-{x}^2/2)")
    sides = {axis + end: "PEC" for axis in "xyz" for end in ("min", "max")} | boundaries
    step = sum(np.diff(lines).min() ** -2 for lines in mesh) ** -0.5 / LIGHT_SPEED
    limits = {"NumberOfTimesteps": round(seconds / step), "endCriteria": 1e-30}
    settings = tag("FDTD", pulse + tag("BoundaryCond", **sides), f_max=1 / width, **limits)
    grid = "".join(
        tag(f"{name}Lines", ",".join(f"{at:.6f}" for at in lines))
        for name, lines in zip("XYZ", mesh, strict=True)
    )
    content = tag("Properties", "".join(parts))
    content += tag("RectilinearGrid", grid, DeltaUnit=0.001, CoordSystem=0)
    model = tag("openEMS", settings + tag("ContinuousStructure", content, CoordSystem=0))
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "model.xml").write_text(model, "ascii")
        command = ["openEMS", "model.xml", "--numThreads=1"]
        subprocess.run(command, cwd=scratch, check=True, capture_output=True)
        return {path.name: np.loadtxt(path, comments="%") for path in Path(scratch).glob("v*")}
