"""A design's [amplifier]: its plates, and what is said of it once they are finished."""

from dataclasses import field, replace

from artwork.amplifier.chains import Solver, circuit_of
from artwork.amplifier.frozen import thawed
from artwork.amplifier.misses import amplifier_misses
from artwork.amplifier.on_plate import PlateAmplifier, PlatePerformance, frozen_spec
from artwork.amplifier.ridge_design import on_ridge
from artwork.amplifier.sides import Side
from artwork.amplifier.spec import AmplifierSpec, amplifier_spec
from artwork.amplifier.supply import Supply
from artwork.amplifier.synthesis import Amplifier
from artwork.amplifier.warnings import amplifier_warnings
from artwork.checks.finding import Finding
from artwork.checks.trust import fast_models_serve
from artwork.core.circuit import Circuit
from artwork.core.layout import Layout
from artwork.design.model import Design
from artwork.design.plate import PlateTable
from artwork.mask.extra import with_fixed_metal
from artwork.mask.metal import draw
from artwork.pipeline.plates import finished
from artwork.pipeline.solving import solved_above_its_band
from artwork.product import Plate
from artwork.simulate.prediction import usual_frequencies
from synth.constants import Complexes
from synth.errors import located
from synth.memo import Memo
from synth.records import record
from synth.substrate import Substrate
from synth.sweeps import merged


@record
class Judged:
    on_ridge: Amplifier | None
    on_plate: PlateAmplifier | None
    findings: list[Finding]
    warnings: list[str]

    @property
    def supply(self) -> Supply | None:
        amplifier = self.on_ridge or self.on_plate
        return amplifier.supply if amplifier else None


@record
class Designed:
    design: Design  # with ordinary plates in place of [amplifier]
    spec: AmplifierSpec
    placed: list[tuple[Circuit, Layout]]
    ridge: Amplifier | None = None
    conflicts: dict[str, str] = field(default_factory=dict)

    def fully_solved(self, plate: Plate) -> Plate:
        """With all the solved rows that its Touchstone file will have, if it is one of the
        amplifier's plates: stability is judged on them."""
        return (
            solved_above_its_band(plate) if plate.drawing.name in self.spec.table.plates else plate
        )

    def judged(self, plates: tuple[Plate, ...], substrate: Substrate) -> Judged:
        if self.ridge:
            ridge = self.ridge.predicted_on(substrate)
            ridge = ridge.with_sides(*(self._as_solved(side, plates) for side in ridge.sides))
            missed = amplifier_misses(ridge.spec, ridge.response.outcomes, ridge.conflicts)
            return Judged(ridge, None, list(missed), list(amplifier_warnings(ridge)))
        [plate] = (each for each in plates if each.drawing.name == "amplifier")
        response = PlatePerformance(self.spec, plate.drawing.layout, plate.response)
        whole = PlateAmplifier(self.spec, response)
        missed = amplifier_misses(self.spec, plate.outcomes, self.conflicts)
        return Judged(None, whole, list(missed), list(amplifier_warnings(whole)))

    def _as_solved(self, side: Side, plates: tuple[Plate, ...]) -> Side:
        [plate] = (each for each in plates if each.drawing.name == side.layout.name)
        if plate.field is None:
            return side
        s = plate.response.at(self.spec.frequencies).s
        return replace(side, layout=plate.drawing.layout, s=s)


def designed(design: Design, fast: bool = False) -> Designed:
    """With `fast`, its plates are drawn and predicted by the fast models alone."""
    assert design.amplifier
    with located("amplifier"):
        made = (_on_plate if design.amplifier.on_plate else _on_ridge)(design, fast)
    placed = [
        (
            with_fixed_metal(made.design, replace(circuit, solver="fast") if fast else circuit),
            replace(layout, circuit=with_fixed_metal(made.design, layout.circuit)),
        )
        for circuit, layout in made.placed
    ]
    return replace(made, placed=placed)


def _solver(spec: AmplifierSpec) -> Solver:
    """It takes the build's own steps, so that the build finds the last solve in the cache."""
    rows = merged(usual_frequencies(spec.design.frequency), spec.frequencies)

    known = Memo()

    def solver(table: PlateTable, circuit: Circuit, layout: Layout) -> Complexes | None:
        return known(repr(table), lambda: solve(table, circuit, layout))

    def solve(table: PlateTable, circuit: Circuit, layout: Layout) -> Complexes | None:
        if circuit.solver == "fast" or (
            circuit.solver == "auto" and fast_models_serve(draw(layout))
        ):
            return None
        plate, _ = finished(
            replace(spec.design, plates={circuit.name: table}), circuit, layout, rows
        )
        return solved_above_its_band(plate).response.at(spec.frequencies).s if plate.field else None

    return solver


def _on_ridge(design: Design, fast: bool) -> Designed:
    spec = amplifier_spec(design)
    if spec.table.frozen:
        ridge = thawed(spec, spec.table.frozen)
    else:
        ridge = on_ridge(spec, None if fast else _solver(spec))
    placed = [(side.circuit, side.layout) for side in ridge.sides]
    return Designed(ridge.as_plates(), ridge.spec, placed, ridge)


def _on_plate(design: Design, fast: bool) -> Designed:
    if table := design.plates.get("amplifier"):
        spec = frozen_spec(design, circuit_of(design, "amplifier", table))
        return Designed(replace(design, amplifier=None), spec, [])

    from artwork.amplifier.search.run import search

    spec = amplifier_spec(design)
    found = search(spec, None if fast else _solver(spec))
    [plate], [layout] = found.drawn.plates, found.drawn.layouts
    plain = replace(design, amplifier=None, plates={"amplifier": plate.table, **design.plates})
    return Designed(plain, spec, [(plate.circuit, layout)], conflicts=found.conflicts)
