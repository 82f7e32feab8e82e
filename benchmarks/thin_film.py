"""What the thin-film circuits reach on 0.635 and 0.254 mm alumina, as they are built.

python benchmarks/thin_film.py [WORD ...]            the rows that hold all these words
python benchmarks/thin_film.py --openems [WORD ...]  the same metal, as openEMS finds it
python benchmarks/thin_film.py --pictures [WORD ...] only the rows that the manual shows
python benchmarks/thin_film.py --speed               whole commands, first and again

The figures are read from the S-parameters here, and not from the circuits' own goals.
"""

import math
import os
import resource
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from figures import loss
from matplotlib.figure import Figure
from scipy.interpolate import CubicSpline
from shapely.plotting import plot_polygon

import artwork
from artwork.circuits.ring_resonator import resonance
from artwork.core.geometry import Layer
from artwork.fullwave.prediction import solved
from artwork.fullwave.settings import Settings
from artwork.pipeline.make import make
from artwork.pipeline.verify import comparisons
from artwork.product import Product
from synth import ModelWarning, StripmaskError
from synth.constants import Complexes, Floats
from synth.network.response import Response

THICK, THIN = 0.635, 0.254
RIPPLE, RETURN_LOSS = 0.1, 16.43  # dB, of every filter's prototype

Figures = Iterator[tuple[str, bool]]  # in words, and whether each is within its limit
Sweep = Callable[[Any], Complexes]  # S at frequencies in units of the design's


class Case(NamedTuple):
    circuit: str
    height: float
    gigahertz: float
    keys: dict[str, Any]

    @property
    def row(self) -> str:
        keys = ", ".join(f"{key} {value}" for key, value in self.keys.items())
        return f"| `{self.circuit}` | {self.height} | {self.gigahertz} | {keys} |"

    def design(self) -> artwork.Design:
        ripple = {"ripple": f"{RIPPLE} dB"} if "order" in self.keys else {}
        plates = {"p": {"spec": {"circuit": self.circuit, **self.keys, **ripple}}}
        slab = {"preset": "alumina-99.6", "height": f"{self.height} mm"}
        document = {"frequency": f"{self.gigahertz} GHz", "substrate": slab, "plates": plates}
        # A Lange's fingers are too fine for the default process on the thin slab, or if six.
        fine = self.circuit == "lange" and (self.height == THIN or "fingers" in self.keys)
        return artwork.load(document, {"process.preset": "foundry"} if fine else None)


def band(order: int, percent: int) -> dict[str, Any]:
    return {"order": order, "bandwidth": f"{percent} %"}


# Each circuit's keys at 2, 6 and 12 GHz on the thick slab, and then on the thin one.
PLACES = [(height, gigahertz) for height in (THICK, THIN) for gigahertz in (2, 6, 12)]
TWO, FOLDED = {"sections": 2}, {"shape": "folded"}
KEYS: dict[str, list[dict[str, Any]]] = {
    "hairpin-bandpass": [band(*x) for x in ((3, 3), (5, 10), (3, 15), (2, 10), (4, 15), (7, 25))],
    "interdigital-bandpass": [
        band(*x) for x in ((7, 25), (5, 10), (3, 15), (3, 15), (2, 3), (4, 20))
    ],
    "lange": [{"fingers": 6}, {}, {}, {}, {}, {"crossing": "bridge"}],
    "wilkinson": [{"split": "3 dB"}, TWO, {}, TWO, {"ways": 4}, TWO],
    "rat-race": [FOLDED, {}, {}, {}, FOLDED, {}],
    "ring-resonator": [{}] * 6,
    "attenuator": [
        {"loss": "6 dB", "resistor": "chip"},
        *({"loss": f"{loss} dB"} for loss in (20, 10, 1, 3, 20)),
    ],
}
CASES = [
    Case(circuit, *place, keys)
    for circuit, each in KEYS.items()
    for place, keys in zip(PLACES, each, strict=True)
]

# The rows that the manual shows: the share of the frequency where the chart starts, and its waves.
SHOWN: dict[tuple[Any, ...], tuple[float, str]] = {
    ("hairpin-bandpass", THICK, 6): (0.86, "21 11"),
    ("interdigital-bandpass", THICK, 6): (0.86, "21 11"),
    ("lange", THICK, 6): (0.5, "21 31 11 41"),
    ("wilkinson", THICK, 6): (0.4, "21 11 22 32"),
    ("wilkinson", THIN, 6): (0.6, "21 11 22 32"),
    ("rat-race", THICK, 6): (0.7, "21 31 11 41"),
    ("ring-resonator", THICK, 6): (0.97, "21"),
    ("attenuator", THICK, 12): (0.05, "21 11"),
}
COLOURS = {Layer.OUTLINE: "#f4f1e8", Layer.RESISTOR: "#6d6a75", Layer.FINISHED: "#b8860b"}
COLOURS |= {Layer.VIA: "black"}
PICTURES = Path(__file__).parents[1] / "docs" / "pictures"


def number(text: str) -> float:
    return float(text.split()[0])


def at_least(name: str, levels: Any, limit: float) -> tuple[str, bool]:
    return f"{name} {np.min(levels):.1f} dB", bool(np.min(levels) >= limit)


def within(name: str, errors: Any, limit: float, unit: str, digits: int = 2) -> tuple[str, bool]:
    worst = max(np.ravel(errors), key=abs)
    return f"{name} {worst:+.{digits}f}{unit}", bool(abs(worst) <= limit)


def band_pass(keys: dict[str, Any], sweep: Sweep) -> Figures:
    """Centre and width are those of the 3 dB band; the match is over 90 % of the ripple's."""
    half, x = number(keys["bandwidth"]) / 200, np.linspace(-3, 3, 6001)
    levels = loss(sweep(1 + half * x))
    stops = ~(levels[:, 1, 0] < np.nanmin(levels[np.abs(x) < 1, 1, 0]) + 3.01)
    low, high = x[stops & (x < 0)].max(initial=-3), x[stops & (x > 0)].min(initial=3)
    wanted = math.cosh(math.acosh((10 ** (RIPPLE / 10) - 1) ** -0.5) / keys["order"])
    yield within("centre", 100 * half * (low + high) / 2, 0.5, " %")
    yield within("width", 100 * ((high - low) / 2 / wanted - 1), 10, " %", 0)
    yield at_least("match", levels[np.abs(x) <= 0.9][:, [0, 1], [0, 1]], RETURN_LOSS - 3)
    yield f"loss {levels[len(x) // 2, 1, 0]:.1f} dB", True


def lange(keys: dict[str, Any], sweep: Sweep) -> Figures:
    levels = loss(s := sweep(1))
    yield within("coupling", levels[2, 0] - 3.01, 0.3, " dB")
    yield within("phase", np.angle(s[2, 0] / s[1, 0], deg=True) - 90, 2, "°", 1)
    yield at_least("match", np.diag(levels), 20)
    yield at_least("isolation", levels[3, 0], 20)


def wilkinson(keys: dict[str, Any], sweep: Sweep) -> Figures:
    levels = loss(sweep(np.linspace(2 / 3, 4 / 3, 41) if "sections" in keys else [1]))
    split = np.ptp(levels[:, 1:, 0], axis=1) - number(keys.get("split", "0"))
    first, second = np.triu_indices(levels.shape[1] - 1, 1)
    yield within("split", split, 0.2, " dB")
    yield at_least("match", np.diagonal(levels, axis1=1, axis2=2), 20 if keys else 22)
    yield at_least("isolation", levels[:, first + 1, second + 1], 20 if keys else 22)


def rat_race(keys: dict[str, Any], sweep: Sweep) -> Figures:
    levels = loss(sweep(1))
    yield within("balance", levels[1, [0, 3]] - levels[2, [0, 3]], 0.2, " dB")
    yield at_least("match", np.diag(levels), 20)
    yield at_least("isolation", [levels[3, 0], levels[2, 1]], 25)


def ring(keys: dict[str, Any], sweep: Sweep) -> Figures:
    x = np.linspace(0.97, 1.03, 13)  # both solvers have these rows
    yield within("resonance", 100 * (resonance(Response(x, sweep(x))) - 1), 0.3, " %")
    yield f"S21 {-loss(sweep(1)[1, 0]):.0f} dB", True


def attenuator(keys: dict[str, Any], sweep: Sweep) -> Figures:
    levels = loss(sweep(np.linspace(0.1, 1, 19)))
    yield within("loss", levels[:, 1, 0] - number(keys["loss"]), 0.2, " dB")
    yield at_least("match", levels[:, [0, 1], [0, 1]], 20)


FIGURES = dict(
    zip(KEYS, (band_pass, band_pass, lange, wilkinson, rat_race, ring, attenuator), strict=True)
)


def by_planar(product: Product) -> tuple[Floats, Complexes]:
    """The build's own solve; or a new one, of a plate that the fast models have drawn."""
    [plate], frequency = product.plates, product.design.frequency
    found = plate.field or solved(
        plate.drawing.layout, frequency * np.arange(20, 301) / 200, 1.5 * frequency
    )
    return found.frequencies, found.s


def by_openems(product: Product) -> tuple[Floats, Complexes]:
    [found] = comparisons(product, Settings(solver="openems", threads=1))
    return found.sheet.frequencies, found.full_wave


def draw(case: Case, product: Product, f: Floats, s: Complexes) -> None:
    """The plate beside its solved response, for the manual."""
    figure = Figure(figsize=(9, 3.2), layout="constrained")
    plan, chart = figure.subplots(1, 2)
    [drawing] = product.drawings
    for layer, colour in COLOURS.items():
        if (shape := drawing.layers.get(layer)) and not shape.is_empty:
            plot_polygon(shape, plan, add_points=False, facecolor=colour, linewidth=0)
    for n, port in enumerate(drawing.layout.ports, 1):
        plan.annotate(str(n), port.at, ha="center", va="center", bbox={"fc": "w", "lw": 0})
    plan.set(aspect="equal", xlabel="mm")
    plan.grid(False)
    lowest, waves = SHOWN[case.circuit, case.height, case.gigahertz]
    middle = product.design.frequency
    if f[-1] < (highest := min(2 - lowest, 1.3) * middle):  # the build solved only its goals' band
        found = solved(drawing.layout, np.linspace(lowest * middle, highest, 121), highest)
        f, s = found.frequencies, found.s
    fine = np.linspace(lowest * middle, f[-1], 600)
    levels = -loss(CubicSpline(f, s)(fine))
    for wave in waves.split():
        chart.plot(fine / 1e9, levels[:, int(wave[0]) - 1, int(wave[1]) - 1], label=f"S{wave}")
    chart.set(xlabel="GHz", ylabel="dB", ylim=(-50, 0), xlim=fine[[0, -1]] / 1e9)
    chart.grid(alpha=0.4)
    chart.legend(loc="lower left", ncols=len(waves.split()), fontsize="small")
    name = "-".join([case.circuit, *(key for key in case.keys if key in ("ways", "sections"))])
    figure.savefig(PICTURES / f"{name}-solved.png", dpi=100)


def table(cases: list[Case], solve: Callable[[Product], tuple[Floats, Complexes]]) -> int:
    """Prints each row as it is found, and returns how many figures were missed."""
    print("| Circuit | h, mm | GHz | Keys | Reached | Verdict | s |\n|---|---|---|---|---|---|---|")
    missed = 0
    for case in cases:
        start = time.process_time()
        try:
            product = make(case.design())
            seconds = time.process_time() - start
            f, s = solve(product)
        except StripmaskError as error:
            print(f"{case.row} {error} | refused | |", flush=True)
            missed += 1
            continue
        if "--pictures" in sys.argv:
            draw(case, product, f, s)
        sweep = CubicSpline(f / product.design.frequency, s, extrapolate=False)
        figures = list(FIGURES[case.circuit](case.keys, sweep))
        missed += sum(not met for _, met in figures)
        words = ", ".join(words if met else f"**{words}**" for words, met in figures)
        verdict = "fails a check" if product.failed else product.verdict
        print(f"{case.row} {words} | {verdict} | {seconds:.0f} |", flush=True)
    return missed


def speed() -> None:
    """CPU seconds of `stripmask build` with all its files, and again with new lettering."""
    print("| Template | With | First build, s | Rebuild, s |\n|---|---|---|---|")
    fifth = ["frequency=10GHz", "substrate.height=0.254mm", "plates.filter.spec.order=5"]
    for name, plate, settings in (
        ("lange", "coupler", []),
        ("wilkinson-four-way", "divider", ["housing.style=box"]),
        ("hairpin-bandpass", "filter", [*fifth, "process.preset=foundry"]),
    ):
        more = [f"--set={setting}" for setting in settings]
        seconds = []
        with tempfile.TemporaryDirectory() as scratch:
            environment = os.environ | {"STRIPMASK_CACHE": f"{scratch}/cache"}
            for change in ([], ["--set", f'plates.{plate}.lettering=[{{ text = "A" }}]']):
                command = [sys.executable, "-m", "artwork", "build", name, *more, *change]
                before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
                subprocess.run(
                    command, cwd=scratch, env=environment, check=True, stdout=subprocess.DEVNULL
                )
                seconds.append(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)
        print(
            "| `{}` | {} | {:.0f} | {:.1f} |".format(name, ", ".join(settings), *seconds),
            flush=True,
        )


def main() -> int:
    warnings.simplefilter("ignore", ModelWarning)
    if "--speed" in sys.argv:
        speed()
        return 0
    words = [word for word in sys.argv[1:] if not word.startswith("--")]
    cases = [case for case in CASES if all(word in case.row for word in words)]
    cases = [case for case in cases if case[:3] in SHOWN or "--pictures" not in sys.argv]
    return int(table(cases, by_openems if "--openems" in sys.argv else by_planar) > 0)


if __name__ == "__main__":
    sys.exit(main())
