"""Whether `solver = "auto"` leaves only those plates to the fast models that they serve.

Each plate is drawn with the fast models, and solved with the planar solver at its frequency. The
chains are random, from the seed on, so another seed tries the rule on plates that it has not seen.

python benchmarks/auto_rule.py [--seed N] [--count N] [--all] [hybrids] [lumped] [chains]
"""

import argparse
import os
import random
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from typing import Any

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import artwork
from artwork.checks.trust import electrical_height, fast_models_serve
from artwork.fullwave.settings import Settings
from artwork.pipeline.make import make
from artwork.pipeline.verify import comparisons
from synth.errors import StripmaskError

LIMIT = 0.02
Keys = dict[str, Any]
Case = tuple[str, Keys]

_FEED = {"part": "feed"}
_SLABS = [("alumina-99.6", 0.635)] * 3 + [("alumina-99.6", 0.254), ("ro4003c", 0.508)]


def design(ghz: float, plate: Keys, slab: tuple[str, float] = _SLABS[0]) -> Keys:
    substrate = {"preset": slab[0], "height": f"{slab[1]} mm"}
    return {"frequency": f"{ghz} GHz", "substrate": substrate, "plates": {"p": plate}}


def hybrids(seed: int, count: int) -> Iterator[Case]:
    specs = [{"circuit": "rat-race", "shape": shape} for shape in ("round", "folded")]
    for spec, ghz in product([*specs, {"circuit": "branch-line"}], (1.5, 2.4, 3.5, 5, 6)):
        yield " ".join(spec.values()), design(ghz, {"spec": spec})


def line(chance: random.Random) -> Keys:
    return {
        "part": "line",
        "z0": chance.randint(28, 85),
        "length": f"{chance.randint(20, 120)} deg",
    }


def stub(chance: random.Random) -> Keys:
    end = chance.choice(["open", "open", "short"])
    return line(chance) | {"part": "stub", "length": f"{chance.randint(20, 75)} deg", "end": end}


def printed(chance: random.Random, ghz: float) -> Keys:
    """Its reactance is of a size that a matching network uses."""
    connection = chance.choice(["series", "shunt"])
    ohms = chance.uniform(25, 70) if connection == "series" else chance.uniform(45, 110)
    if chance.random() < 0.5:
        part = {"part": "inductor", "value": f"{ohms / 6.283 / ghz:.2g} nH"}
    else:
        part = {"part": "capacitor", "value": f"{159 / ohms / ghz:.2g} pF"}
    return part | {"connection": connection}


def lumped(seed: int, count: int) -> Iterator[Case]:
    for number in range(seed, seed + count):
        chance = random.Random(number)
        ghz, chain = round(chance.uniform(1, 5), 1), [_FEED]
        for _ in range(chance.randint(1, 2)):
            chain += [printed(chance, ghz), line(chance) | {"length": "20 deg"}]
        words = [f"{x['connection']} {x['value']}" for x in chain if "value" in x]
        stubs = [stub(chance)] * chance.randint(0, 1)
        name = ", ".join(words + ["stub"] * len(stubs))
        yield f"{number}: {name}", design(ghz, {"chain": [*chain, *stubs, _FEED]})


def chains(seed: int, count: int) -> Iterator[Case]:
    for number in range(seed, seed + count):
        chance = random.Random(number)
        ghz, chain = round(chance.uniform(1.5, 6), 1), [_FEED, line(chance)]
        for _ in range(stubs := chance.randint(1, 4)):
            chain += [stub(chance), line(chance)]
        chain += [line(chance) | {"length": "270 deg"}] * (chance.random() < 0.3)
        plate, degrees = {"chain": [*chain, _FEED]}, sum(int(x["length"][:-4]) for x in chain[1:])
        yield f"{number}: {stubs} stubs, {degrees}°", design(ghz, plate, chance.choice(_SLABS))


def measured(case: Case, every: bool) -> tuple[str, bool, float | None]:
    """A row of the table, whether the rule trusts the plate, and its |ΔS| if it was solved."""
    warnings.simplefilter("ignore")
    name, keys = case
    try:
        made = make(loaded := artwork.load(keys | {"solver": "fast"}))
        trusted, error = fast_models_serve(made.drawings[0]), None
        if trusted or every:
            error = next(comparisons(made, Settings())).from_prediction
    except StripmaskError:
        return f"| {name} | | | refused | |", False, None
    radians = electrical_height(loaded.substrate, loaded.frequency)
    solver, found = "fast" if trusted else "field", "" if error is None else f"{error:.3f}"
    return f"| {name} | {keys['frequency']} | {radians:.2f} | {solver} | {found} |", trusted, error


def main() -> None:
    families: list[Callable[[int, int], Iterator[Case]]] = [hybrids, lumped, chains]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--count", type=int, default=30)
    parser.add_argument("--all", action="store_true", help="Solve those that it distrusts too.")
    options = parser.parse_args()
    for family in (f for f in families if f.__name__ in (options.families or [f.__name__])):
        print("| Plate | Frequency | Slab, radians | `auto` takes | ΔS |\n|---|---|---|---|---|")
        cases, errors = list(family(options.seed, options.count)), []
        with ProcessPoolExecutor(2) as pool:
            for row, trusted, error in pool.map(partial(measured, every=options.all), cases):
                print(row, flush=True)
                errors += [error] if trusted and error is not None else []
        over = sum(error > LIMIT for error in errors)
        print(
            f"\n{family.__name__}: {len(errors)} of {len(cases)} are left to the fast models. "
            f"{over} of those are over {LIMIT}, and the worst is {max(errors, default=0):.3f}.\n"
        )


if __name__ == "__main__":
    main()
