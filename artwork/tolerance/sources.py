"""Everything that varies from one circuit to the next, each with its tolerance."""

from collections.abc import Iterator, Sequence

import numpy as np

from artwork.core.cell import Mounted
from artwork.core.layout import Layout
from artwork.design.model import Design
from artwork.design.tolerance import ToleranceTable
from artwork.tolerance.variation import Errors, PartErrors, inside, spreads
from synth.constants import Floats
from synth.errors import InputError, suggestion
from synth.lumped.capacitors import Overlay
from synth.lumped.resistors import Film
from synth.records import record

_FILMS: dict[str, type[Film | Overlay]] = {
    "sheet_resistance": Film,
    "dielectric_thickness": Overlay,
}
_LENGTHS = ("height", "etch", "metal_thickness")


@record
class Source:
    """One independent error."""

    name: str  # a key of [tolerance], or a chip's name
    spread: float
    plate: str | None = None  # that a chip is on; any other error is shared by all plates

    @property
    def key(self) -> str:
        """Its name with its unit."""
        return self.name + "_mm" * (self.name in _LENGTHS and self.plate is None)

    def acts_on(self, layout: Layout) -> bool:
        if self.plate is not None:
            return self.plate == layout.name and self.name in _chips(layout)
        return self.name not in _FILMS or bool(inside(layout, _FILMS[self.name]))


def sources(design: Design, layouts: Sequence[Layout]) -> list[Source]:
    """The substrate's and the mask's first, then the films that are used, then the chips."""
    table = design.tolerance
    found = [Source(*pair) for pair in zip(Errors._fields, spreads(design), strict=True)]
    films = (Source(name, getattr(table, name)) for name in _FILMS)
    found += [film for film in films if any(map(film.acts_on, layouts))]
    chips = [chip for layout in layouts for chip in _chip_sources(table, layout)]
    for name in table.chips.keys() - (names := [chip.name for chip in chips]):
        raise InputError(f'chips: there is no chip "{name}". {suggestion(name, names)}')
    return found + chips


def errors_of(varying: Sequence[Source], row: Floats) -> tuple[Errors, PartErrors]:
    """The errors of a trial, which has each of these in units of its tolerance."""
    amounts = [
        (each, each.spread * units) for each, units in zip(varying, row.tolist(), strict=True)
    ]
    shared = {each.name: amount for each, amount in amounts if each.plate is None}
    chips = {each.name: amount for each, amount in amounts if each.plate is not None}
    errors = Errors(*(shared.pop(name, 0.0) for name in Errors._fields))
    return errors, PartErrors(**shared, chips=chips)


def random_trials(count: int, errors: int, seed: int, distribution: str) -> Floats:
    """[trial, error], in units of each tolerance, which is three standard deviations."""
    generator = np.random.default_rng(seed)
    if distribution == "uniform":
        return generator.uniform(-1, 1, (count, errors))
    return np.clip(generator.normal(0, 1 / 3, (count, errors)), -1, 1)


def one_at_a_time(errors: int) -> Floats:
    """The nominal trial, then each error alone at the top of its range, then at the bottom."""
    return np.vstack([np.zeros(errors), np.eye(errors), -np.eye(errors)])


def _chips(layout: Layout) -> dict[str, Mounted]:
    return {chip.name: chip for chip in inside(layout, Mounted)}


def _chip_sources(table: ToleranceTable, layout: Layout) -> Iterator[Source]:
    for name, chip in _chips(layout).items():
        if (share := table.chips.get(name)) is None:
            of_kind = getattr(table, chip.part)
            share = of_kind.of(chip.value) / chip.value if chip.part == "capacitor" else of_kind
        if share > 0.5:
            raise InputError(f"capacitor: the spread is over half of {name}'s value. Lessen it.")
        yield Source(name, share, layout.name)
