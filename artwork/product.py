"""Everything that the writers are given."""

import hashlib
from collections.abc import Callable, Iterator
from enum import StrEnum
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np
import shapely

from artwork.checks.finding import Finding
from artwork.core.geometry import GRID, Layer
from artwork.core.goals import Outcome
from artwork.core.layout import Layout
from artwork.design.model import Design
from artwork.mask.metal import Artwork, Drawing, Panel
from artwork.simulate.dc.operating_point import OperatingPoint
from artwork.simulate.outcomes import response, with_solved_rows
from synth.constants import Complexes, Floats
from synth.memo import Memo
from synth.network.response import Response
from synth.records import record
from synth.sweeps import merged

if TYPE_CHECKING:
    from artwork.amplifier.on_plate import PlateAmplifier
    from artwork.amplifier.synthesis import Amplifier
    from artwork.housing.body import Housing

Files = Iterator[tuple[str, bytes]]


class Verdict(StrEnum):
    READY = "ready"
    WARNINGS = "warnings"
    MISSES = "misses"

    @property
    def headline(self) -> str:
        return {
            Verdict.READY: "Ready to etch.",
            Verdict.WARNINGS: "Read the warnings before you etch.",
            Verdict.MISSES: "It misses its specification.",
        }[self]


@record
class FieldSolution:
    """What the field solver finds on a drawn plate, with thickness and loss."""

    frequencies: Floats
    s: Complexes
    error: Floats  # its own estimate of its |ΔS|; NaN for the rows of a coarser mesh
    radiated: float  # the largest share of one port's power, at the design frequency
    picture: Callable[[], bytes]  # a PNG of the surface current there
    layout: Layout  # that was solved

    @property
    def response(self) -> Response:
        return Response(self.frequencies, self.s)


@record
class Plate:
    drawing: Drawing
    deviation: float | None  # |ΔS| from the ideal chain, or from an amplifier's target
    usual_frequencies: Floats
    # What a field solver found beyond the prediction, if it is tuned. Its deviation has that in it.
    solved: tuple[tuple[complex, ...], ...] | None
    outcomes: tuple[Outcome, ...] = ()  # of what its specifications imply
    field: FieldSolution | None = None

    @property
    def solver(self) -> Literal["fast", "field"]:
        return "field" if self.field or self.drawing.layout.circuit.imported else "fast"

    @property
    def predicted(self) -> bool:
        """Whether it has S-parameters."""
        return not self.drawing.layout.circuit.imported or self.field is not None

    @property
    def tuned(self) -> bool:
        return self.solved is not None

    @cached_property
    def frequencies(self) -> Floats:
        """The rows of its Touchstone file, among which are the ends of each goal's band."""
        rows = [end for outcome in self.outcomes for end in outcome.goal.band]
        circuit = self.drawing.layout.circuit
        if asked := circuit.sweep:
            rows += np.linspace(asked.start, asked.stop, asked.points).tolist()
        if circuit.active:
            rows += circuit.data_frequencies.tolist()
        usual = self.usual_frequencies
        return circuit.within_data(merged(usual, rows) if rows else usual)

    @cached_property
    def response(self) -> Response:
        return self.response_at(self.frequencies)

    def response_at(self, frequencies: Floats) -> Response:
        """From the field solver as far as it has solved, and from the fast models beyond."""
        if self.field is None:
            return response(self.drawing.layout, frequencies)
        return with_solved_rows(self.drawing.layout, frequencies, self.field.response)

    @property
    def s(self) -> Complexes:
        return self.response.s


@record
class Product:
    design: Design
    plates: tuple[Plate, ...]
    amplifier: "Amplifier | None"  # on a ridge
    housing: "Housing | None"
    panel: Panel | None
    failed: tuple[Finding, ...]
    waived: tuple[tuple[Finding, str], ...]  # with the reason given
    warnings: tuple[str, ...]
    dc: OperatingPoint
    plate_amplifier: "PlateAmplifier | None" = None
    advisories: tuple[Finding, ...] = ()  # which are among the warnings, and have a place

    @property
    def any_amplifier(self) -> "Amplifier | PlateAmplifier | None":
        return self.amplifier or self.plate_amplifier

    @property
    def outcomes(self) -> list[Outcome]:
        whole = self.amplifier.response.outcomes if self.amplifier else []
        return [*whole, *(outcome for plate in self.plates for outcome in plate.outcomes)]

    @property
    def verdict(self) -> Verdict:
        """The one verdict, which the console, the report, the sheets and design.json all give."""
        if self.failed or not all(outcome.met for outcome in self.outcomes):
            return Verdict.MISSES
        return Verdict.WARNINGS if self.warnings or self.waived else Verdict.READY

    @property
    def drawings(self) -> list[Drawing]:
        return [plate.drawing for plate in self.plates]

    @property
    def artworks(self) -> list[Artwork]:
        """All that gets masks."""
        return [*self.drawings, *([self.panel] if self.panel else [])]

    @cached_property
    def kept(self) -> Memo:
        """What several of its files show, such as a drawing."""
        return Memo()

    def waived_on(self, artwork: Artwork) -> list[tuple[Finding, str]]:
        return [w for w in self.waived if artwork is self.panel or w[0].plate == artwork.name]


def geometry_hash(artwork: Artwork) -> str:
    """Eight digits that change whenever the mask does."""
    points = shapely.get_coordinates([artwork.layers[Layer.MASK], artwork.layers[Layer.OUTLINE]])
    return hashlib.sha256(np.rint(points / GRID).astype("<i8").tobytes()).hexdigest()[:8].upper()
