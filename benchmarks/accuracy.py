"""Untuned plates against openEMS. Each design file in benchmarks/plates gives one row a plate.

python benchmarks/accuracy.py [--finer 1.4] [NAME ...]
"""

import argparse
import sys
from pathlib import Path

import numpy as np

import artwork
from artwork.design.templates import summary
from artwork.fullwave.comparison import Comparison
from artwork.fullwave.settings import DESIGN_ROW, Settings
from artwork.pipeline.jobs import raise_on_errors
from artwork.pipeline.make import make
from artwork.pipeline.verify import comparisons

PLATES = Path(__file__).parent / "plates"
LIMITS = {3e9: 0.02, 6e9: 0.04}  # of |ΔS|, up to each frequency


def measure(comparison: Comparison) -> float:
    """No ideal chain is promised for lumped parts, so their plates are held to the prediction."""
    if comparison.from_goal is None or any(part.lumped for part in comparison.nominal.parts):
        return comparison.from_prediction
    return comparison.from_goal


def main() -> int:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--finer", type=float, help="solve again at this fineness")
    options = parser.parse_args()
    paths = [PLATES / f"{name}.toml" for name in options.names] or sorted(PLATES.glob("*.toml"))
    loaded = ((artwork.load(path, {"solver": "fast"}), path) for path in paths)
    designs = sorted(loaded, key=lambda x: x[0].frequency)

    print("| Plate | GHz | εr, h in mm | \\|ΔS\\| | Limit | Finer mesh moves S by |")
    print("|---|---|---|---|---|---|")
    missed = 0
    for design, path in designs:
        product, slab = (
            raise_on_errors(make(design, {}), Path("output", design.name)),
            design.substrate,
        )
        limit = next((limit for top, limit in LIMITS.items() if design.frequency <= top), None)
        for usual in comparisons(product, Settings(solver="openems")):
            moved = ""
            if options.finer:
                [finer] = comparisons(
                    product, Settings(options.finer, solver="openems"), [usual.drawing.name]
                )
                moved = f"{np.abs(finer.sheet.s - usual.sheet.s)[DESIGN_ROW].max():.3f}"
            over = limit is not None and measure(usual) > limit
            missed += over
            cells = [
                f"`{path.stem}`: {summary(path)}",
                f"{design.frequency / 1e9:g}",
                f"{slab.er:g}, {slab.height:g}",
                f"{measure(usual):.3f}{', over' * over}",
                f"{limit or ''}",
                moved,
            ]
            print(f"| {' | '.join(cells)} |", flush=True)
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
