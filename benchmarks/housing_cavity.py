"""The lowest resonance of some housings against openEMS. Each takes under a minute.

python benchmarks/housing_cavity.py [NUMBER ...]

The model has the pockets with their reliefs, the ridge or partition, the lid's bosses, and the bare
plates with any ground strips and their vias.
"""

import sys
from typing import Any

import housing_fields as fields
import numpy as np

import artwork
from artwork.housing.body import Housing
from artwork.housing.cavity import box_resonance
from artwork.housing.solid import Face
from artwork.pipeline.make import make


def _plates(*sizes: tuple[float, float], **housing: Any) -> dict[str, Any]:
    plates = {
        f"p{number}": {
            "size": [f"{side} mm" for side in size],
            "ports": ["device" if number else "connector", "connector" if number else "device"],
            "chain": [{"part": "feed"}],
        }
        for number, size in enumerate(sizes)
    }
    return {"frequency": "2 GHz", "plates": plates, "housing": housing}


CASES = {
    "two plates and a ridge": _plates((25.4, 25.4), (25.4, 25.4)),
    "the same with a partition": _plates((25.4, 25.4), (25.4, 25.4), partition=True),
    "unequal plates": _plates((12, 24), (30, 13)),
    "a small plate with large reliefs": _plates((12.2, 9.4)),
    "bosses along a plate": _plates((25.4, 25.4), boss=True, resonance_above="9 GHz"),
    "a partition across a plate": _plates((32, 20), partition=True, resonance_above="9 GHz"),
}


def solved(housing: Housing) -> float:
    """The lowest peak of the field's spectrum, in hertz."""
    spec, (length, width, height) = housing.spec, housing.body.size
    ground = housing.floor_level + spec.table.bond
    top = ground + spec.substrate.height
    pockets = [pocket for pocket in housing.body.pockets if pocket.face is Face.TOP]
    # The walls lie on mesh lines, and must stay metal there.
    air = [
        fields.prism(p.outline.buffer(-2e-3).exterior.coords, height - p.depth + 2e-3, height, 2)
        for p in pockets
    ]
    slabs = [
        fields.box((left + 2e-3, front + 2e-3, ground), (right - 2e-3, back - 2e-3, top), 3)
        for left, front, right, back in (seat.pocket for seat in housing.seats)
    ]
    hanging, lines = [], [boss.bounds for boss in housing.bosses]
    for boss in housing.bosses:
        left, front, right, back = np.add(boss.bounds, [-2e-3, -2e-3, 2e-3, 2e-3])
        hanging.append(fields.box((left, front, top - 2e-3), (right, back, height), 4))
    for boss, strip in zip(housing.bosses, housing.ground_strips, strict=True):
        half = 0.42 * boss.seat.layout.circuit.process.via_diameter  # a square post that is alike
        for x, y in map(boss.seat.point, strip.vias):
            lines.append((x - half, y - half, x + half, y + half))
            low, high = (half + 2e-3) * np.array([[-1, -1], [1, 1]]) + (x, y)
            hanging.append(fields.box((*low, ground), (*high, top), 4))
    parts = [
        fields.metal(fields.box((0, 0, 0), (length, width, height), 1), *hanging),
        fields.dielectric(1, *air),
        fields.dielectric(spec.substrate.er, *slabs),
    ]
    for seat in housing.seats:
        x, y = seat.point((0.25 * seat.layout.size[0], 0.4 * seat.layout.size[1]))
        parts.append(fields.source(fields.box((x, y, ground), (x + 1, y + 1, height))))
        parts.append(
            fields.voltage(f"v{seat.name}", (x + 2, y + 2, ground), (x + 2, y + 2, height))
        )
    cell, mesh = min(width, length) / (140 if housing.bosses else 80), []
    for axis in (0, 1):
        shapes = [*lines, *(b for p in pockets for b in (p.contour.bounds, p.outline.bounds))]
        edges = np.unique(np.round([b[index] for b in shapes for index in (axis, axis + 2)], 3))
        mesh.append(fields.mesh_lines([edges[0] - cell, *edges, edges[-1] + cell], [(0, cell)]))
    mesh.append(fields.mesh_lines([ground, top, height], [(top, 0.2), (height, 0.6)]))
    guess = box_resonance(housing.cavity, spec.substrate)
    records = np.array(list(fields.run(parts, mesh, 2 * guess, 25 / guess).values()))
    times, volts = records[0, :, 0], records[:, :, 1].sum(axis=0)
    tried = guess * np.linspace(0.7, 2.4, 3401)
    spectrum = np.abs(
        np.exp(-2j * np.pi * np.outer(tried, times)) @ (volts * np.hanning(len(volts)))
    )
    peaks = (spectrum[1:-1] > np.maximum(spectrum[:-2], spectrum[2:])) & (
        spectrum[1:-1] > 0.1 * spectrum.max()
    )
    return float(tried[1:-1][peaks][0])


if __name__ == "__main__":
    print(f"{'GHz':34} openEMS  stripmask  error   the box around the pockets")
    cases = list(CASES.items())
    for name, design in [cases[int(number)] for number in sys.argv[1:]] or cases:
        built = make(artwork.load(design)).housing
        assert built and built.resonance
        exact, around = solved(built), box_resonance(built.cavity, built.spec.substrate)
        ours = f"{built.resonance / 1e9:9.3f} {built.resonance / exact - 1:+7.1%}"
        print(f"{name:34} {exact / 1e9:7.3f} {ours} {around / exact - 1:+7.1%}", flush=True)
