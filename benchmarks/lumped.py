"""The time that sizing one printed part takes, with nothing cached.

python benchmarks/lumped.py
"""

import time

import scipy.linalg
import scipy.special  # noqa: F401  loaded once, before the clock starts

from artwork.core.component import Primitive, SizingContext
from artwork.design.materials import ProcessTable
from artwork.design.netlist import part_of
from synth import Substrate
from synth.medium import Medium

PARTS = [
    ("inductor", "loop", "5.5 nH"),
    ("inductor", "round", "8 nH"),
    ("inductor", "round", "25 nH"),
    ("inductor", "square", "25 nH"),
    ("capacitor", "interdigital", "0.5 pF"),
    ("capacitor", "interdigital", "2.3 pF"),
    ("capacitor", "interdigital", "3.6 pF"),
    ("capacitor", "overlay", "20 pF"),
    ("resistor", "film", "1500 ohm"),
]


def main() -> None:
    substrate = Substrate()
    context = SizingContext(Medium(substrate, 1e9), ProcessTable().resolve(substrate))
    for kind, shape, value in PARTS:
        for connection in ("series", "shunt"):
            spec = part_of({"part": kind, "shape": shape, "value": value, "connection": connection})
            assert isinstance(spec, Primitive)
            start = time.process_time()
            spec.size(context)
            print(f"{value:>9} {shape:13}{connection:7}{time.process_time() - start:5.2f} s")


if __name__ == "__main__":
    main()
