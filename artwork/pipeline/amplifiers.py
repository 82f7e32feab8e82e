"""A design's [amplifier]: its plates, and what is said of it once they are finished."""

from dataclasses import dataclass, field, replace

from artwork.amplifier.chains import circuit_of
from artwork.amplifier.frozen import thawed
from artwork.amplifier.misses import amplifier_misses
from artwork.amplifier.on_plate import PlateAmplifier, PlatePerformance, frozen_spec
from artwork.amplifier.ridge_design import on_ridge
from artwork.amplifier.spec import AmplifierSpec, amplifier_spec
from artwork.amplifier.supply import Supply
from artwork.amplifier.synthesis import Amplifier
from artwork.amplifier.warnings import amplifier_warnings
from artwork.checks.finding import Finding
from artwork.core.circuit import Circuit
from artwork.core.layout import Layout
from artwork.design.model import Design
from artwork.mask.extra import with_fixed_metal
from artwork.product import Plate
from synth.errors import located
from synth.substrate import Substrate


@dataclass(frozen=True)
class Judged:
    on_ridge: Amplifier | None
    on_plate: PlateAmplifier | None
    findings: list[Finding]
    warnings: list[str]

    @property
    def supply(self) -> Supply | None:
        amplifier = self.on_ridge or self.on_plate
        return amplifier.supply if amplifier else None


@dataclass(frozen=True)
class Designed:
    design: Design  # with ordinary plates in place of [amplifier]
    spec: AmplifierSpec
    placed: list[tuple[Circuit, Layout]]
    ridge: Amplifier | None = None
    conflicts: dict[str, str] = field(default_factory=dict)

    def judged(self, plates: tuple[Plate, ...], substrate: Substrate) -> Judged:
        if self.ridge:
            ridge = self.ridge.predicted_on(substrate)
            missed = amplifier_misses(ridge.spec, ridge.response.outcomes, ridge.conflicts)
            return Judged(ridge, None, list(missed), list(amplifier_warnings(ridge)))
        [plate] = (each for each in plates if each.drawing.name == "amplifier")
        response = PlatePerformance(self.spec, plate.drawing.layout, plate.response)
        whole = PlateAmplifier(self.spec, response)
        missed = amplifier_misses(self.spec, plate.outcomes, self.conflicts)
        return Judged(None, whole, list(missed), list(amplifier_warnings(whole)))


def designed(design: Design) -> Designed:
    assert design.amplifier
    with located("amplifier"):
        made = _on_plate(design) if design.amplifier.on_plate else _on_ridge(design)
    placed = [
        (
            with_fixed_metal(made.design, circuit),
            replace(layout, circuit=with_fixed_metal(made.design, layout.circuit)),
        )
        for circuit, layout in made.placed
    ]
    return replace(made, placed=placed)


def _on_ridge(design: Design) -> Designed:
    spec = amplifier_spec(design)
    ridge = thawed(spec, spec.table.frozen) if spec.table.frozen else on_ridge(spec)
    placed = [(replace(side.circuit, solver="fast"), side.layout) for side in ridge.sides]
    return Designed(ridge.as_plates(), ridge.spec, placed, ridge)


def _on_plate(design: Design) -> Designed:
    if table := design.plates.get("amplifier"):
        spec = frozen_spec(design, circuit_of(design, "amplifier", table))
        return Designed(replace(design, amplifier=None), spec, [])

    from artwork.amplifier.search.run import search

    found = search(spec := amplifier_spec(design))
    [plate], [layout] = found.drawn.plates, found.drawn.layouts
    plain = replace(design, amplifier=None, plates={"amplifier": plate.table, **design.plates})
    return Designed(plain, spec, [(plate.circuit, layout)], conflicts=found.conflicts)
