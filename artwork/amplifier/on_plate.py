"""A whole amplifier on one plate."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from artwork.amplifier.chains import in_cascade, sections, transistor_bodies
from artwork.amplifier.response import Performance
from artwork.amplifier.spec import AmplifierSpec, with_data_for_goals
from artwork.amplifier.supply import Supply, solved_supply
from artwork.core.circuit import Circuit
from artwork.core.layout import Layout
from artwork.design.model import Design
from artwork.simulate.prediction import PlateModel
from synth.amplifier.cascade import Cascade
from synth.constants import Complexes
from synth.errors import InputError, located
from synth.medium import Medium
from synth.network.response import Response
from synth.records import record


@record
class PlatePerformance(Performance):
    layout: Layout
    whole: Response  # as the plate is predicted, by whichever solver

    @cached_property
    def s(self) -> Complexes:
        return self._rows.s

    @property
    def terminations(self) -> tuple[Complexes, Complexes]:
        return self._inner.to_source[0, 0], self._inner.to_load[-1, 0]

    @property
    def loops(self) -> Complexes:
        return np.asarray(self._inner.to_source * self._inner.to_load)[:, 0]

    def _noise_waves(self, rows: NDArray[np.bool_]) -> Complexes:
        assert self._rows.noise is not None
        return self._rows.noise[rows]

    @cached_property
    def _rows(self) -> Response:
        return self.whole.at(self.spec.frequencies)

    @cached_property
    def _inner(self) -> Cascade:
        medium = Medium(self.layout.circuit.substrate, self.spec.frequencies)
        return in_cascade(sections(self.layout, PlateModel(self.layout, medium)))


@record
class PlateAmplifier:
    spec: AmplifierSpec
    response: PlatePerformance

    @cached_property
    def supply(self) -> Supply | None:
        tables = [stage.bias for stage in self.spec.stages if stage.bias]
        with located("amplifier: bias"):
            layouts = [self.response.layout]
            return solved_supply(tables[0], layouts, later=tables[1:]) if tables else None

    @property
    def common_leads(self) -> list[float]:
        """The inductance that is drawn under each transistor, in henries."""
        circuit = self.response.layout.circuit
        medium = circuit.medium()
        return [body.common_lead_inductance(medium) for body in transistor_bodies(circuit)]


def frozen_spec(design: Design, circuit: Circuit) -> AmplifierSpec:
    """The specification of a plate that is written out. Its transistors carry their own data."""
    assert design.amplifier
    bodies = transistor_bodies(circuit)
    if not (circuit.row and len(bodies) == len(design.amplifier.stages)):
        raise InputError(
            'plates.amplifier is no longer a chain with a transistor for each of its "stages". '
            "Restore it; or remove [amplifier], and it is predicted like any other plate."
        )
    first, *later = (body.data.device for body in bodies)
    table = design.amplifier.each_stage[0]
    return with_data_for_goals(AmplifierSpec(design, table, first, (), later=tuple(later)))
