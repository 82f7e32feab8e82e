"""The fitted corrections of the openEMS mesh, for the edges of sheets and for round vias.

python benchmarks/openems_mesh.py

Plain strips are held to Hammerstad and Jensen's line. A stub with a via is held to a solve on
another mesh, which had a round via ten cells across and no corrections.
"""

import junction_waves
import numpy as np
import shapely

from artwork.core.geometry import bar
from artwork.core.port import Port
from artwork.core.pose import Heading
from artwork.fullwave.settings import Settings
from artwork.fullwave.solve import solve
from artwork.fullwave.structure import Structure
from synth import Substrate

STUB = Structure(
    Substrate(10, 0.64, 0, 0),
    4e9,
    bar(0, 10, 0.61) | shapely.box(4.6, 0, 5.4, 4.4),
    (Port((0, 0), 0.61, Heading.LEFT, ""), Port((10, 0), 0.61, Heading.RIGHT, "")),
    vias=(((5.0, 4.0), 0.5),),
)
# Hz; S11 and S21, each as magnitude and degrees.
REFERENCE = [
    (1e9, 0.946, 130.4, 0.326, 40.5),
    (3e9, 0.645, 37.6, 0.764, -52.3),
    (6e9, 0.202, -84.1, 0.978, -174.4),
]


def main() -> None:
    for width in (0.05, 0.15, 0.6, 2.0):
        case = {"kind": "step", "er": 9.8, "height": 0.635, "widths": [width] * 2, "size": 0}
        errors = np.abs(junction_waves.solved(case) - junction_waves.modelled(case))
        print(f"4 mm of strip {width} mm wide: |ΔS| {errors[:2].max():.4f} up to 6 GHz", flush=True)
    found = solve(STUB, Settings(solver="openems"))
    for frequency, *polar in REFERENCE:
        wanted = np.array(polar[::2]) * np.exp(1j * np.radians(polar[1::2]))
        s = found.s[np.abs(found.frequencies - frequency).argmin(), :, 0]
        print(f"stub with a via, {frequency / 1e9:g} GHz: |ΔS| {np.abs(s - wanted).max():.4f}")


if __name__ == "__main__":
    main()
