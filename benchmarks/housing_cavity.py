"""The lowest resonance of four housings against openEMS. Each takes under a minute.

python benchmarks/housing_cavity.py

The model has the pockets with their reliefs, the ridge or partition, and the bare plates.
"""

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
    parts = [
        fields.metal(fields.box((0, 0, 0), (length, width, height), 1)),
        fields.dielectric(1, *air),
        fields.dielectric(spec.substrate.er, *slabs),
    ]
    for seat in housing.seats:
        x, y = seat.point((0.4 * seat.layout.size[0], 0.4 * seat.layout.size[1]))
        parts.append(fields.source(fields.box((x, y, ground), (x + 1, y + 1, height))))
        parts.append(
            fields.voltage(f"v{seat.name}", (x + 2, y + 2, ground), (x + 2, y + 2, height))
        )
    cell, mesh = min(width, length) / 80, []
    for axis in (0, 1):
        shapes = (bounds for p in pockets for bounds in (p.contour.bounds, p.outline.bounds))
        edges = np.unique(np.round([b[index] for b in shapes for index in (axis, axis + 2)], 3))
        mesh.append(fields.mesh_lines([edges[0] - cell, *edges, edges[-1] + cell], [(0, cell)]))
    mesh.append(fields.mesh_lines([ground, top, height], [(top, 0.2), (height, 0.6)]))
    guess = box_resonance(housing.cavity, spec.substrate)
    records = np.array(list(fields.run(parts, mesh, 2 * guess, 25 / guess).values()))
    times, volts = records[0, :, 0], records[:, :, 1].sum(axis=0)
    tried = guess * np.linspace(0.7, 2, 2601)
    spectrum = np.abs(
        np.exp(-2j * np.pi * np.outer(tried, times)) @ (volts * np.hanning(len(volts)))
    )
    peaks = (spectrum[1:-1] > np.maximum(spectrum[:-2], spectrum[2:])) & (
        spectrum[1:-1] > 0.1 * spectrum.max()
    )
    return float(tried[1:-1][peaks][0])


if __name__ == "__main__":
    print(f"{'GHz':34} openEMS  stripmask  error   the box around the pockets")
    for name, design in CASES.items():
        built = make(artwork.load(design)).housing
        assert built and built.resonance
        exact, around = solved(built), box_resonance(built.cavity, built.spec.substrate)
        ours = f"{built.resonance / 1e9:9.3f} {built.resonance / exact - 1:+7.1%}"
        print(f"{name:34} {exact / 1e9:7.3f} {ours} {around / exact - 1:+7.1%}", flush=True)
