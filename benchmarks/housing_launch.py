"""The model of a launch against openEMS, for the cases of tests/synth/launches.json.

python benchmarks/housing_launch.py                  compares the model with the stored solves
python benchmarks/housing_launch.py solve [NUMBER …]  solves cases again, in 10 to 30 s each
python benchmarks/housing_launch.py fit              fits the model's weights

The solve is of half the launch, against a magnetic wall. The wave comes along the line, and the
coaxial line ends in an absorber. Three voltages on the line part the two waves.
"""

import json
import sys
from pathlib import Path
from typing import Any

import housing_fields as fields
import numpy as np
from scipy.optimize import least_squares

from synth.constants import Complexes, Floats
from synth.launch import LAND, ON_LINE, WEIGHTS

sys.path.append(str(Path(__file__).parents[1]))
from tests.synth.launch_cases import FILE, GIGAHERTZ, difference, parts_of

BOND, LINE, COAX = 0.05, 14.0, 4.0
PROBES = (4.0, 5.5, 7.0)
TRUST = np.array([0.7, 1, 1, 1, 1, 0.6, 0.35])  # the weight of each frequency in the fit


def reflection(case: dict[str, Any]) -> Complexes:
    """S11 from the line, at the plate's edge and at each of GIGAHERTZ."""
    jack, slab, launch = parts_of(case)
    h, width, gap = slab.height, launch.width, launch.gap
    axis, floor = h + jack.pin / 2, -BOND
    inner, outer = launch.inner, launch.bead or launch.bore
    air = launch.air_section
    fine = min(inner / 10, width / 8, 0.06)
    edge = width / 2 - fine / 3  # a sheet that ends on a mesh line acts a third of a cell wider
    side, top = 2.8, max(axis + outer / 2, 2.8)
    bottom = min(axis - outer / 2, floor)
    cells = [(0.0, fine), (max(inner, width) / 2, fine), (outer / 2, 0.11), (side, 0.3)]

    def rod(start: float, end: float, diameter: float, priority: int) -> str:
        """A pin, or with a lower priority a hole. Meshing takes a third of a cell off the metal."""
        lost = 2 / 3 * np.interp(diameter / 2, *np.transpose(cells))
        diameter += lost if priority == 5 else -lost
        return fields.cylinder((start, 0, axis), (end, 0, axis), diameter, priority)

    stop = -air - 1e-3 if air else 1e-3  # a bead's seat has a metal floor
    end = gap + ON_LINE
    tab = fields.box((0, -jack.contact / 2, h), (end, jack.contact / 2, h + jack.pin), 5)
    solder = fields.box((gap, -jack.pin / 4, h), (end, jack.pin / 4, axis), 5)
    strips = [(gap, LINE, edge)]
    if neck := case.get("neck"):
        first, last = gap + LAND, gap + LAND + neck[1]
        strips = [(gap, first, edge), (first, last, neck[0] / 2 - fine / 3), (last, LINE, edge)]
    parts = [
        fields.metal(
            fields.box((-COAX, -9, -9), (0, 9, 9), 1),
            fields.box((0, -9, -9), (LINE, 9, floor), 1),
            fields.box((gap, -9, floor), (LINE, 9, 0), 4),
            *(fields.box((a, -y - 1e-3, h), (b, y + 1e-3, h), 5) for a, b, y in strips),
            rod(-COAX, 0, inner, 5),
            tab if jack.tab_width else rod(0, end, jack.pin, 5) + solder,
        ),
        fields.dielectric((60 / 50 * np.log(outer / inner)) ** 2, rod(-COAX, stop, outer, 2)),
        fields.dielectric(1, rod(stop - 0.01 * bool(air), gap - 1e-3, jack.bore, 3)),
        fields.dielectric(slab.er, fields.box((gap, -9, 0), (LINE, 9, h), 3)),
        fields.source(fields.box((11, -width / 2, 0), (11, width / 2, h))),
    ]
    x = fields.mesh_lines(
        [-COAX, -air, 0, end, *(start for start, _, _ in strips), *PROBES, 11, LINE],
        [(-2, 0.25), (0, 0.06), (strips[-1][0] - gap, 0.06), (2 + strips[-1][0] - gap, 0.25)],
    )
    y = fields.mesh_lines([fine / 2, *(y for _, _, y in strips), side], cells)
    heights = sorted((axis + way * at, size) for at, size in cells for way in (-1, 1))
    z = fields.mesh_lines([bottom, floor, 0, h, h + jack.pin, top], heights)
    parts += [fields.voltage(f"v{at}", (at, y[0], 0), (at, y[0], h)) for at in PROBES]
    mesh = [x, np.r_[-y[0], y], z]
    records = fields.run(parts, mesh, 18e9, 0.5e-9, xmin="PML_8", xmax="PML_8", ymin="PMC")
    near, middle, far = (
        np.exp(-2j * np.pi * np.outer(GIGAHERTZ * 1e9, rows[:, 0])) @ rows[:, 1]
        for rows in (records[f"v{at}"] for at in PROBES)
    )
    turn = np.exp(1j * np.arccos(((near + far) / (2 * middle)).real))
    to_edge = turn ** (2 * (PROBES[1] - gap) / (PROBES[1] - PROBES[0]))
    return np.array((middle * turn - far) / (far - middle / turn) * to_edge)


def misfit(weights: Floats, cases: list[dict[str, Any]]) -> Floats:
    """The mesh and the small box leave the two lines a few percent apart in impedance. That is a
    constant in S11, and most of it is kept out of the fit. The presets count double."""
    rows = []
    for case in cases:
        error = difference(case, weights)
        rows.append((error - 0.7 * error.real[:3].mean()) * TRUST)
        rows[-1] *= 2 if isinstance(case["connector"], str) else 1
    return np.concatenate([np.real(rows), np.imag(rows)]).ravel()


if __name__ == "__main__":
    cases, (action, *numbers) = json.loads(FILE.read_text()), sys.argv[1:] or [""]
    if action == "fit":
        fitted = [case for case in cases if not case.get("held_out")]
        print(least_squares(misfit, WEIGHTS, args=(fitted,)).x.round(3).tolist())
        sys.exit()
    print(f"{'|S11| at 12 GHz, and the error at GHz':92}", *(f"{f:5}" for f in GIGAHERTZ))
    for number in map(int, numbers or range(len(cases))):
        case = cases[number]
        if action == "solve":
            found = reflection(case).round(4)
            case |= {"real": found.real.tolist(), "imag": found.imag.tolist()}
            FILE.write_text("[\n" + ",\n".join(map(json.dumps, cases)) + "\n]\n")
        name = " ".join(str(x) for key, x in case.items() if key not in ("real", "imag"))
        size = np.hypot(case["real"][4], case["imag"][4])
        errors = (f"{abs(error):.3f}" for error in difference(case))
        print(f"{number:2} {name:83} {size:.3f}", *errors, flush=True)
