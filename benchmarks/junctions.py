"""Bends, steps and tees against a static field solver, and gaps against the method of moments.

python benchmarks/junctions.py [--solve]

recorded/junctions.json lists the cases, with widths in substrate heights that no fit has seen.
--solve solves them again with junction_fields.py, in about two minutes, and rewrites it.
"""

import json
import sys
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
from junction_fields import bend, junction

from synth import Substrate, junctions
from synth.constants import EPSILON_0, MU_0, Complexes, Floats
from synth.junctions import discontinuities
from synth.medium import Medium

RECORD = Path(__file__).parent / "recorded" / "junctions.json"
Case = dict[str, Any]
CASES: list[Case] = json.loads(RECORD.read_text())
# Width and gap in mm, and the series capacitance in fF, on εr 10 and 0.64 mm.
GAPS = [
    (0.58, 0.025, 67.617),
    (0.58, 0.05, 54.747),
    (0.58, 0.1, 41.619),
    (0.58, 0.3, 20.708),
    (0.58, 0.64, 8.489),
    (1.22, 0.1, 86.027),
]


def excess(medium: Medium, *arms: Complexes) -> tuple[float, float]:
    """Series inductance in µ0·h and shunt capacitance in ε0·h of some arms together."""
    total = np.sum(arms, axis=0)[0] / medium.j_omega[0]
    return total[0, 1].real / MU_0, total[1, 0].real / EPSILON_0


def solved(case: Case) -> list[float]:
    """The inductances, then the capacitance. A tee's are through it and from each main arm."""
    if case["kind"] == "bend":
        return list(bend(case["widths"][0], case["er"]))
    left, right, branch = [*case["widths"], 0][:3]
    found = junction(left, right, branch, case["er"])
    return list(found if branch else found[[0, 3]])


def modelled(case: Case) -> list[float]:
    medium = Medium(Substrate(case["er"], height=1, metal_thickness=0), 1e6)
    if case["kind"] == "bend":
        return list(excess(medium, *[junctions.bend(medium, *case["widths"])] * 2))
    if case["kind"] == "step":
        return list(excess(medium, *junctions.step(medium, *case["widths"])))
    arms = junctions.tee(medium, *case["widths"])
    return [*(excess(medium, *pair)[0] for pair in combinations(arms, 2)), excess(medium, *arms)[1]]


def errors(kind: str) -> Floats:
    """Relative errors: [case, inductances and then capacitance]. A tee's inductance from end to
    end is nearly zero, so each of its three is taken as a share of the largest."""
    cases = [case for case in CASES if case["kind"] == kind]
    record = np.array([case["solved"] for case in cases])
    scale = np.abs(record)
    scale[:, :-1] = scale[:, :-1].max(axis=1, keepdims=True)
    return np.asarray((np.array([modelled(case) for case in cases]) - record) / scale)


def gap_errors() -> Floats:
    """The relative error of each gap's series capacitance."""
    medium = Medium(Substrate(10, 0.64, 0), 1e8)
    ohms = np.array([discontinuities.gap(medium, w, w, gap)[0, 0, 1] for w, gap, _ in GAPS])
    return np.asarray((1e15 / (ohms * medium.j_omega)).real / np.array(GAPS)[:, 2] - 1)


def main() -> None:
    if "--solve" in sys.argv:
        for case in CASES:
            case["solved"] = np.round(solved(case), 4).tolist()
        RECORD.write_text("[\n" + ",\n".join(map(json.dumps, CASES)) + "\n]\n")
    print("case                      er  solver/model: each inductance, then the capacitance")
    for case in CASES:
        pairs = zip(case["solved"], modelled(case), strict=True)
        figures = "  ".join(f"{theirs:.3f}/{ours:.3f}" for theirs, ours in pairs)
        print(f"{case['kind']:5}{case['widths']!s:17}{case['er']:6}  {figures}")
    for kind in ("bend", "step", "tee"):
        worst = np.abs(errors(kind))
        print(f"{kind}: inductance {worst[:, :-1].max():.1%}, capacitance {worst[:, -1].max():.1%}")
    print(f"gap: capacitance {np.abs(gap_errors()).max():.1%}")


if __name__ == "__main__":
    main()
