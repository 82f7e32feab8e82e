"""The junction models against openEMS, on a substrate and widths that they were not fitted to.

python benchmarks/junction_waves.py
"""

import numpy as np
import shapely

from artwork.core.geometry import bar
from artwork.core.layout import Port
from artwork.core.pose import Heading
from artwork.fullwave.solve import Settings, solve
from artwork.fullwave.structure import Structure
from artwork.parts.lands import onto_pad
from synth import Substrate, junctions
from synth.constants import Complexes
from synth.junctions import discontinuities
from synth.medium import Medium
from synth.network.nodal import Network
from synth.network.twoport import cascade, left_open, scattering, series, shorted, strip

SLAB = Substrate(6.15, 0.635, 0, 0)
GIGAHERTZ = (3, 6, 12)
ARM = 2.0  # mm from the centre to each port
VIA, VIA_PAD = 0.6, 0.9
CASES = [  # widths in mm
    ("open", [0.95]),
    ("via", [0.95]),
    ("via", [1.9]),
    ("step", [0.2, 1.65]),
    ("bend", [0.2, 0.2]),
    ("bend", [0.95, 0.95]),
    ("tee", [0.95, 0.95, 1.65]),
    ("tee", [0.45, 1.65, 0.95]),
    ("cross", [0.95, 0.95, 0.4, 1.5]),
]


def structure(kind: str, widths: list[float]) -> Structure:
    headings = [Heading.LEFT, Heading.RIGHT, Heading.UP, Heading.DOWN][
        :: 2 if kind == "bend" else 1
    ]
    ports = [Port(h.move((0, 0), ARM), w, h, "") for w, h in zip(widths, headings, strict=False)]
    metal = [
        shapely.LineString([(0, 0), p.at]).buffer(p.width / 2, cap_style="flat") for p in ports
    ]
    if kind == "via":
        metal.append(bar(-VIA_PAD / 2, VIA_PAD / 2, max(VIA_PAD, widths[0])))
    whole = shapely.union_all(metal)
    if kind == "bend":
        whole -= shapely.Polygon([(-ARM, -ARM), (ARM, -ARM), (ARM, ARM)])
    vias = (((0.0, 0.0), VIA),) if kind == "via" else ()
    return Structure(SLAB, 10e9, whole, tuple(ports), vias)


def modelled(kind: str, widths: list[float], medium: Medium) -> Complexes:
    lines, width = [strip(medium.line(width), ARM) for width in widths], widths[0]
    if kind == "open":
        return left_open(lines[0] @ discontinuities.open_end(medium, width))
    if kind == "via":
        hole = series(discontinuities.via_impedance(medium, VIA, max(VIA_PAD, width)))
        return shorted(cascade(lines[0], onto_pad(medium, width, VIA_PAD, VIA_PAD), hole))
    network = Network(medium)
    if kind == "cross":
        arms, shared = junctions.cross(medium, width, widths[1], (widths[2], widths[3]))
        network.add(scattering(shared), ["centre", "branches"])
    elif kind == "bend":
        arms = [junctions.bend(medium, width)] * 2
    else:
        arms = list(getattr(junctions, kind)(medium, *widths))
    for port, (arm, line) in enumerate(zip(arms, lines, strict=True)):
        hub = "branches" if kind == "cross" and port > 1 else "centre"
        network.add(scattering(arm @ line), [hub, port])
    return network.solve(range(len(widths))).s


def main() -> None:
    print(f"{'|ΔS| of':32}" + "".join(f"{f:4} GHz" for f in GIGAHERTZ))
    for kind, widths in CASES:
        solved = solve(structure(kind, widths), Settings())
        rows = [np.argmin(np.abs(solved.frequencies - f * 1e9)) for f in GIGAHERTZ]
        model = modelled(kind, widths, Medium(SLAB, solved.frequencies[rows]))
        misses = np.abs(solved.s[rows] - model).max(axis=(1, 2))
        print(f"{kind:6}{widths!s:26}" + "".join(f"{miss:8.3f}" for miss in misses), flush=True)


if __name__ == "__main__":
    main()
