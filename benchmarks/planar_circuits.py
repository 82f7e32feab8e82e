"""Dividers, couplers and filters at 6 and 12 GHz, as drawn and after `verify --tune`.

python benchmarks/planar_circuits.py [TEMPLATE ...]
"""

import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
from circuits import band_pass, divider, loss

import artwork
from artwork.fullwave.comparison import Comparison
from artwork.fullwave.settings import DESIGN_ROW, Settings
from artwork.pipeline.tuning import tune
from synth import ModelWarning, StripmaskError
from synth.constants import Complexes

GIGAHERTZ = {"wilkinson": 12, "branch-line": 12, "coupled-line-coupler": 6, "coupled-bandpass": 6}
HEIGHTS = (0.635, 0.254)
TEMPLATES = Path(__file__).parent.parent / "templates"


def coupler(solved: Comparison) -> str:
    def figures(s: Complexes) -> tuple[float, float]:
        coupled, isolated = np.sort(loss(s[DESIGN_ROW, 1:, 0]))[1:]
        return coupled, isolated - coupled

    assert solved.predicted is not None
    found, predicted = figures(solved.full_wave), figures(solved.predicted)
    return (
        f"coupling {found[0]:.2f} dB, directivity {found[1]:.0f} dB; "
        f"predicted {predicted[0]:.2f} and {predicted[1]:.0f}"
    )


def described(name: str, solved: Comparison) -> str:
    if name == "coupled-line-coupler":
        return coupler(solved)
    figures = band_pass(solved) if name == "coupled-bandpass" else divider(solved)
    return ", ".join(figure.words for figure in figures)


def main() -> None:
    warnings.simplefilter("ignore", ModelWarning)
    print("| Template | GHz | h, mm | As drawn | Tuned |\n|---|---|---|---|---|")
    for name in sys.argv[1:] or GIGAHERTZ:
        for height in HEIGHTS:
            changes = {"frequency": f"{GIGAHERTZ[name]} GHz", "substrate.height": f"{height} mm"}
            with tempfile.TemporaryDirectory() as scratch:
                path = Path(scratch, "design.toml")
                path.write_bytes((TEMPLATES / f"{name}.toml").read_bytes())
                try:
                    tuning = tune(artwork.load(path, changes), Path(scratch), Settings())
                except StripmaskError:
                    print(f"| `{name}` | {GIGAHERTZ[name]} | {height} | cannot be drawn | |")
                    continue
            [(plate, attempts)] = tuning.attempts.items()
            tuned = described(name, tuning.best(plate).comparison) if tuning.file else "no change"
            drawn = described(name, attempts[0].comparison)
            print(f"| `{name}` | {GIGAHERTZ[name]} | {height} | {drawn} | {tuned} |", flush=True)


if __name__ == "__main__":
    main()
