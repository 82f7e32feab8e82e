"""The junction models against openEMS solves of lone junctions.

python benchmarks/junction_waves.py [--solve]

recorded/junction_waves.json lists the cases, each with its S-parameters as magnitude and degrees.
--solve solves them again, in about ten minutes, and rewrites it. No fit has seen εr 6.15.
"""

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from artwork.core.geometry import bar
from artwork.core.part import Site
from artwork.core.port import Port
from artwork.core.pose import Heading
from artwork.design.materials import ProcessTable
from artwork.fullwave.settings import Settings
from artwork.fullwave.solve import solve
from artwork.fullwave.structure import Structure
from artwork.parts.lands import onto_pad
from artwork.parts.radial import Radial
from synth import Substrate, junctions
from synth.amplifier.gain import input_reflection
from synth.constants import Complexes, Floats
from synth.junctions import discontinuities
from synth.medium import Medium
from synth.network.nodal import Network
from synth.network.twoport import cascade, left_open, scattering, series, shorted, strip

RECORD = Path(__file__).parent / "recorded" / "junction_waves.json"
FREQUENCIES = np.array([3e9, 6e9, 12e9])
ARM = 2.0  # mm from the centre to each port
VIA_RING = 0.15
PROCESS = ProcessTable().resolve(Substrate())

# Its kind, er, height and widths; and as its size, a via's diameter or a fan's radius. A fan
# also has the frequency at which it is a short.
Case = dict[str, Any]
CASES: list[Case] = json.loads(RECORD.read_text())


def slab(case: Case) -> Substrate:
    return Substrate(case["er"], case["height"], 0, 0)


def structure(case: Case) -> Structure:
    kind, widths, size = case["kind"], case["widths"], case["size"]
    headings = [Heading.LEFT, Heading.RIGHT, Heading.UP, Heading.DOWN][
        :: 2 if kind == "bend" else 1
    ]
    ports = [Port(h.move((0, 0), ARM), w, h, "") for w, h in zip(widths, headings, strict=False)]
    metal = [
        shapely.LineString([(0, 0), p.at]).buffer(p.width / 2, cap_style="flat") for p in ports
    ]
    if kind == "via":
        pad = size + 2 * VIA_RING
        metal.append(bar(-pad / 2, pad / 2, max(pad, widths[0])))
    if kind == "fan":
        metal += [shape for _, shape in Radial(size, PROCESS).cell(Site(widths[0])).metal]
    whole = shapely.union_all(metal)
    if kind == "bend":
        whole -= shapely.Polygon([(-ARM, -ARM), (ARM, -ARM), (ARM, ARM)])
    vias = (((0.0, 0.0), size),) if kind == "via" else ()
    return Structure(slab(case), 10e9, whole, tuple(ports), vias)


def modelled(case: Case) -> Complexes:
    kind, widths, size = case["kind"], case["widths"], case["size"]
    medium = Medium(slab(case), FREQUENCIES)
    lines, width = [strip(medium.line(width), ARM) for width in widths], widths[0]
    if kind == "open":
        return left_open(lines[0] @ discontinuities.open_end(medium, width))
    if kind == "via":
        pad = size + 2 * VIA_RING
        hole = series(discontinuities.via_impedance(medium, size, max(pad, width)))
        return shorted(cascade(lines[0], onto_pad(medium, width, pad, pad), hole))
    if kind == "fan":
        fan = Radial(size, PROCESS).nport(Site(width), medium)[:, 0, 0]
        return input_reflection(scattering(lines[0]), fan)[:, None, None]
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


def solved(case: Case) -> Complexes:
    found = solve(structure(case), Settings(solver="openems"))
    return np.asarray(found.s[np.abs(found.frequencies - FREQUENCIES[:, None]).argmin(axis=1)])


def errors(kind: str, cases: list[Case] = CASES) -> Floats:
    """|ΔS| between the model and the record: [case of this kind, frequency]."""
    found = []
    for case in (case for case in cases if case["kind"] == kind):
        magnitude, degrees = np.moveaxis(case["s"], -1, 0)
        difference = modelled(case) - magnitude * np.exp(1j * np.radians(degrees))
        found.append(np.abs(difference).max(axis=(1, 2)))
    return np.array(found)


def fan_errors() -> Floats:
    """|ΔS| of each fan at the frequency that it is sized for."""
    sized_for = [case["short_at"] for case in CASES if case["kind"] == "fan"]
    return np.asarray(errors("fan")[np.equal.outer(sized_for, FREQUENCIES)])


def main() -> None:
    if "--solve" in sys.argv:
        for case in CASES:
            s = solved(case)
            case["s"] = np.stack([abs(s).round(4), np.angle(s, deg=True).round(2)], -1).tolist()
        RECORD.write_text("[\n" + ",\n".join(map(json.dumps, CASES)) + "\n]\n")
    print(f"{'|ΔS| of':30}size    er" + "".join(f"{f / 1e9:4g} GHz" for f in FREQUENCIES))
    for case in CASES:
        figures = "".join(f"{error:8.3f}" for error in errors(case["kind"], [case])[0])
        print(f"{case['kind']:6}{case['widths']!s:24}{case['size'] or '':4}{case['er']:6}{figures}")


if __name__ == "__main__":
    main()
