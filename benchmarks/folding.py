"""The plates that folding finds at 1 GHz, and the processor time that it takes.

python benchmarks/folding.py
"""

import re
import time
import tomllib
from pathlib import Path
from typing import Any

import artwork
from artwork.pipeline.make import make
from synth import UnmakeableError

MANUAL = (Path(__file__).parents[1] / "docs" / "circuits.md").read_text("utf-8")
[RING] = re.findall(r"```toml\n(frequency[^`]*plates\.ring[^`]*)```", MANUAL)
CIRCUITS = {
    "Wilkinson": {"spec": {"circuit": "wilkinson"}},
    "Branch-line": {"spec": {"circuit": "branch-line"}},
    "Rat-race": tomllib.loads(RING)["plates"]["ring"],
}
SIZES = {
    "Unfolded": None,
    "On 25.4 mm": ["25.4 mm"] * 2,
    "Compact": "compact",
    "On 10 mm": ["10 mm"] * 2,
}


def outcome(plate: dict[str, Any]) -> str:
    design = {"frequency": "1 GHz", "solver": "fast", "plates": {"p": plate}}
    start = time.process_time()
    try:
        product = make(artwork.load(design))
        words = "{:g} × {:g} mm".format(*product.drawings[0].size)
    except UnmakeableError as refusal:
        words = "refused; names {} × {} mm".format(*re.findall(r'"([\d.]+) mm"', str(refusal)))
    return f"{words}, {time.process_time() - start:.1f} s"


def main() -> None:
    print("| Circuit |", " | ".join(SIZES), "|")
    print("|---" * (len(SIZES) + 1) + "|")
    for name, plate in CIRCUITS.items():
        cells = (outcome(plate | {"size": size}) for size in SIZES.values())
        print(f"| {name} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
