"""The reflection of each kind of launch into a 50 Ω line, by openEMS. Each takes 15 s to 3 min.

python benchmarks/housing_launch.py [NUMBER ...]

The model is half of the launch, against a magnetic wall. The wave comes along the line, and the
coaxial line ends in an absorber. Three voltages on the line part the two waves.
"""

import sys
from typing import Any

import housing_fields as fields
import numpy as np

import artwork
from synth import microstrip
from synth.constants import Complexes

GIGAHERTZ = np.array([4, 6, 8, 10, 12, 15, 18])
CASES: list[tuple[str, dict[str, Any]]] = [
    ("sma-bead", {}),
    ("sma-bead", {"preset": "ro4003c"}),
    ("2.92mm-bead", {}),
    ("2.92mm-bead", {"height": "0.254 mm"}),
    ("sma-2-hole-tab", {}),
    ("sma-2-hole", {}),
]
GAP, ON_LINE = 0.06, 0.6  # from the wall to the plate; the length of pin on the line
SMA_PIN, LINE, COAX = 1.27, 14.0, 4.0
PROBES = (4.0, 5.5, 7.0)


def reflection(connector: str | dict[str, Any], substrate: dict[str, Any]) -> Complexes:
    """S11 from the line, at the plate's edge and at each of GIGAHERTZ."""
    keys = {"frequency": "6 GHz", "substrate": substrate, "housing": {"connector": connector}}
    spec = artwork.load(keys | {"plates": {"p": {"chain": [{"part": "feed"}]}}}).housing
    assert spec
    jack, slab = spec.table.connector, spec.substrate
    h, width = slab.height, microstrip.width(50, slab, 6e9)
    axis, floor = h + jack.pin / 2, -spec.table.bond
    inner, outer = (jack.pin, jack.bead[0]) if jack.bead else (SMA_PIN, jack.dielectric)
    air = jack.air_section if jack.bead else 0.0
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
    end = GAP + ON_LINE
    tab = fields.box((0, -jack.contact / 2, h), (end, jack.contact / 2, h + jack.pin), 5)
    solder = fields.box((GAP, -jack.pin / 4, h), (end, jack.pin / 4, axis), 5)
    parts = [
        fields.metal(
            fields.box((-COAX, -9, -9), (0, 9, 9), 1),
            fields.box((0, -9, -9), (LINE, 9, floor), 1),
            fields.box((GAP, -9, floor), (LINE, 9, 0), 4),
            fields.box((GAP, -edge - 1e-3, h), (LINE, edge + 1e-3, h), 5),
            rod(-COAX, 0, inner, 5),
            tab if jack.tab_width else rod(0, end, jack.pin, 5) + solder,
        ),
        fields.dielectric((60 / 50 * np.log(outer / inner)) ** 2, rod(-COAX, stop, outer, 2)),
        fields.dielectric(1, rod(stop - 0.01 * bool(air), GAP - 1e-3, jack.bore, 3)),
        fields.dielectric(slab.er, fields.box((GAP, -9, 0), (LINE, 9, h), 3)),
        fields.source(fields.box((11, -width / 2, 0), (11, width / 2, h))),
    ]
    x = fields.mesh_lines(
        [-COAX, -air, 0, GAP, end, *PROBES, 11, LINE], [(-2, 0.25), (0, 0.06), (2, 0.25)]
    )
    y = fields.mesh_lines([fine / 2, edge, side], cells)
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
    to_edge = turn ** (2 * (PROBES[1] - GAP) / (PROBES[1] - PROBES[0]))
    return np.array((middle * turn - far) / (far - middle / turn) * to_edge)


if __name__ == "__main__":
    print(f"{'|S11| at GHz':45}", *(f"{f:5}" for f in GIGAHERTZ))
    for name, substrate in [CASES[int(number)] for number in sys.argv[1:]] or CASES:
        found = reflection(name, substrate)
        print(f"{name:16} {substrate!s:28}", *(f"{abs(s):.3f}" for s in found), flush=True)
