"""Arcs and corners of any angle against a field solver, on widths that they were not fitted to.

python benchmarks/bends.py [--solver openems]
"""

import argparse

import artwork
from artwork.fullwave.settings import Settings
from artwork.parts import Line, Straight, Turn
from artwork.pipeline.make import make
from artwork.pipeline.verify import comparisons
from synth import Substrate

SLAB = Substrate(9.8, 0.635, 0, 0)
WIDTHS = (0.25, 0.5, 1.0)  # mm
GIGAHERTZ = (3, 6)


def routes(width: float) -> dict[str, list[Straight | Turn]]:
    """Each ends square to the plate's edge, so most need a second bend."""

    def step(angle: float, radius: float | None = None) -> list[Straight | Turn]:
        return [Straight(4), Turn(angle, radius), Straight(4), Turn(-angle, radius), Straight(4)]

    def one(angle: float, radius: float | None = None) -> list[Straight | Turn]:
        back: list[Straight | Turn] = [Turn(90 - angle), Straight(3)] if angle != 90 else []
        return [Straight(8), Turn(angle, radius), Straight(6), *back]

    return {
        "Two corners of 30°": step(30),
        "Two corners of 60°": step(60),
        "A corner of 90°": one(90),
        "A corner of 110°": one(110),
        "A corner of 135°": one(135),
        "An arc of 90°, radius 0.6 w": one(90, 0.6 * width),
        "An arc of 90°, radius 1.5 mm": one(90, 1.5),
        "An arc of 90°, radius 5 mm": one(90, 5),
        "Two arcs of 45°, radius 2 mm": step(45, 2),
    }


def difference(
    width: float, route: list[Straight | Turn], gigahertz: int, settings: Settings
) -> str:
    net = artwork.Netlist()
    net.port(*net.add(Line(width=width, route=route)).pins)
    product = make(artwork.plate(net, gigahertz * 1e9, substrate=SLAB, solver="fast"))
    [solved] = comparisons(product, settings)
    return f"{solved.from_prediction:.3f}" + "*" * bool(product.warnings)


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--solver", choices=["planar", "openems"], default="planar")
    settings = Settings(solver=parser.parse_args().solver)
    print("| Bend |", " | ".join(f"{width:g} mm wide" for width in WIDTHS), "|")
    print("|---" * (len(WIDTHS) + 1) + "|")
    for name in routes(1):
        cells = (
            ", ".join(difference(width, routes(width)[name], f, settings) for f in GIGAHERTZ)
            for width in WIDTHS
        )
        print(f"| {name} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
