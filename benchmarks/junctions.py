"""The junction models against a static field solver, on widths that they were not fitted to.

python benchmarks/junctions.py
"""

import numpy as np
from junction_fields import bend, junction

from synth import Substrate, junctions
from synth.constants import EPSILON_0, MU_0, Complexes
from synth.medium import Medium

BENDS = (0.15, 0.7, 3.0)  # all in substrate heights
JUNCTIONS = [
    (0.2, 1.5, 0),
    (0.7, 3.5, 0),
    (0.7, 0.7, 0.1),
    (0.2, 0.2, 2.5),
    (3, 3, 3),
    (0.2, 2, 0.7),
]


def excess(medium: Medium, *arms: Complexes) -> tuple[float, float]:
    """Series inductance in µ0·h and shunt capacitance in ε0·h of some arms together."""
    total = np.sum(arms, axis=0)[0] / medium.j_omega[0]
    return total[0, 1].real / MU_0, total[1, 0].real / EPSILON_0


def main() -> None:
    print("case                      er   L solver  L model   C solver  C model")
    for er in (3.55, 9.8):
        medium = Medium(Substrate(er, height=1, metal_thickness=0), 1e6)
        rows = []
        for width in BENDS:
            arm = junctions.bend(medium, width)
            rows.append((f"bend {width}", bend(width, er), excess(medium, arm, arm)))
        for left, right, branch in JUNCTIONS:
            through, turning, _, capacitance = junction(left, right, branch, er)
            if branch:
                a, b, side = junctions.tee(medium, left, right, branch)
                model = excess(medium, a, side)[0], excess(medium, a, b, side)[1]
                rows.append((f"tee {left} {right} {branch}", (turning, capacitance), model))
            else:
                model = excess(medium, *junctions.step(medium, left, right))
                rows.append((f"step {left} {right}", (through, capacitance), model))
        for name, solved, model in rows:
            figures = f"{solved[0]:9.3f}{model[0]:9.3f}  {solved[1]:9.2f}{model[1]:9.2f}"
            print(f"{name:22}{er:6}  {figures}", flush=True)


if __name__ == "__main__":
    main()
