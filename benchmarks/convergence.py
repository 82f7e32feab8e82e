"""One matching network on finer and finer meshes, against two other solves of it.

python benchmarks/convergence.py
"""

import time

import numpy as np
import shapely

from artwork.core.geometry import bar
from artwork.core.port import Port
from artwork.core.pose import Heading
from artwork.fullwave.settings import DESIGN_ROW, Settings
from artwork.fullwave.solve import solve
from artwork.fullwave.structure import Structure
from synth import Substrate

STRIPS = [bar(0, 3, 0.61), bar(3, 19.8, 0.56), bar(19.8, 23.4, 1.47)]
NETWORK = Structure(
    Substrate(10, 0.64, 0, 0),
    1680.1e6,
    shapely.union_all([*STRIPS, shapely.box(19.42, 0, 20.18, 8.3)]),
    (Port((0, 0), 0.61, Heading.LEFT, ""), Port((23.4, 0), 1.47, Heading.RIGHT, "")),
    walls=((19.42, 8.3, 20.18, 8.3),),
)
# S22 by Palace 0.18 (finite elements), and by openEMS on another mesh, with 0.05 mm edge cells.
REFERENCES = np.array([0.4213, 0.4205]) * np.exp(1j * np.radians([80.3, 81.1]))


def main() -> None:
    print("fineness     cells  S22             from the references  seconds, unless cached")
    for fineness in (0.7, 1, 1.4, 2):
        start = time.perf_counter()
        solved = solve(NETWORK, Settings(fineness, solver="openems"))
        s22 = solved.s[DESIGN_ROW, 1, 1]
        print(
            f"{fineness:8}{solved.cells:10,}  {abs(s22):.4f} @ {np.angle(s22, deg=True):.2f} ",
            *(f"{miss:9.4f}" for miss in np.abs(s22 - REFERENCES)),
            f"{time.perf_counter() - start:8.0f}",
            flush=True,
        )


if __name__ == "__main__":
    main()
