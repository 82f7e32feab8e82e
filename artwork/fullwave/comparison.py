"""One plate as it was asked for, as it is predicted, and as the solver finds it."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from artwork.checks.trust import fast_models_serve
from artwork.core.circuit import Circuit
from artwork.fullwave.settings import DESIGN_ROW, Settings, Solved
from artwork.fullwave.solve import solve
from artwork.fullwave.structure import as_solved, structure_of
from artwork.mask.metal import Drawing
from artwork.optimise.compensation import Compensator
from artwork.simulate.ideal import IdealCircuit
from artwork.simulate.prediction import PlateModel, sweep
from synth.constants import Complexes
from synth.errors import StripmaskError
from synth.medium import Medium
from synth.records import record

Rows = tuple[tuple[complex, ...], ...]


@record
class Comparison:
    nominal: Circuit
    drawing: Drawing
    sheet: Solved  # the solver's own result, for metal with no thickness or loss

    @cached_property
    def difference(self) -> Complexes:
        """What the solver finds beyond the prediction of that same sheet; nil if there is none."""
        if self.nominal.imported:
            return np.zeros_like(self.sheet.s)
        medium = Medium(as_solved(self.nominal.substrate), self.sheet.frequencies)
        return self.sheet.s - PlateModel(self.drawing.layout, medium).response()

    @cached_property
    def predicted(self) -> Complexes | None:
        """The fast models' S-parameters, with thickness and loss. Imported artwork has none."""
        return None if self.nominal.imported else sweep(self.drawing.layout, self.sheet.frequencies)

    @cached_property
    def full_wave(self) -> Complexes:
        """The solver's S-parameters with thickness and loss. openEMS solves neither, so its result
        is given the change that they make to the prediction."""
        if self.sheet.with_losses:
            return self.sheet.with_losses()
        if self.predicted is None:
            return self.sheet.s
        if self.nominal.solver != "fast" and not fast_models_serve(self.drawing):
            # The fast models' resonances may lie elsewhere, and their loss with them.
            with suppress(StripmaskError, np.linalg.LinAlgError):
                planar = solve(structure_of(self.drawing), Settings())
                assert planar.with_losses
                return carried_over(self.sheet.s, planar.s, planar.with_losses())
        return carried_over(self.sheet.s, self.sheet.s - self.difference, self.predicted)

    @cached_property
    def ideal(self) -> Complexes | None:
        """The S-parameters of the ideal chain, or None for a plate that has a target instead."""
        if self.nominal.target or self.nominal.imported:
            return None
        layout, asked = self.drawing.layout, [part.strip for part in self.nominal.parts]
        medium = Medium(self.nominal.substrate.lossless(), self.sheet.frequencies)
        return IdealCircuit(layout, asked, PlateModel(layout, medium), medium).s

    @property
    def correction(self) -> Rows:
        """The difference at the design frequency, rounded as tuning saves it."""
        return tuple(map(tuple, np.round(self.difference[DESIGN_ROW], 5).tolist()))

    @property
    def from_prediction(self) -> float:
        """The solver's |ΔS| from the prediction, at the design frequency. Where there is gain,
        it is a share of that."""
        scale = np.maximum(np.abs(self.sheet.s[DESIGN_ROW]), 1) if self.nominal.active else 1
        return float((np.abs(self.difference[DESIGN_ROW]) / scale).max())

    @property
    def radiated(self) -> float:
        """The largest share of one port's power that radiates, at the design frequency.

        For openEMS, that is what the solver loses beyond the prediction.
        """
        if self.sheet.radiated is not None:
            return self.sheet.radiated
        solved = self.sheet.s[DESIGN_ROW]
        if self.nominal.imported:
            return float((1 - np.sum(np.abs(solved) ** 2, axis=0)).max(initial=0))
        predicted = solved - self.difference[DESIGN_ROW]
        return float(np.sum(np.abs(predicted) ** 2 - np.abs(solved) ** 2, axis=0).max(initial=0))

    @cached_property
    def from_goal(self) -> float | None:
        """|ΔS| from the ideal chain or the target; None if no electrical length was asked."""
        if self.nominal.imported:
            return None
        corrected = replace(self.nominal, correction=self.correction)
        return Compensator(corrected).deviation(self.drawing.layout)


def compare(nominal: Circuit, drawing: Drawing, settings: Settings) -> Comparison:
    """Solves a drawn plate. `nominal` is the circuit that was asked for."""
    return Comparison(nominal, drawing, solve(structure_of(drawing), settings))


def carried_over(solved: Complexes, before: Complexes, after: Complexes) -> Complexes:
    """`solved` with the change from `before` to `after`, and still passive.

    Near a resonance the solved and predicted waves differ in phase, and a loss that is simply
    added can become a gain. So the change is first turned by the lossless network that turns
    `before` into `solved`.
    """
    identity, back = np.eye(solved.shape[-1]), before.conj().mT
    half = _unitary(identity + _unitary(solved @ back + identity - before @ back))
    left, gains, right = np.linalg.svd(solved + half @ (after - before) @ half.mT)
    return np.asarray(left * np.minimum(gains, 1)[..., None, :] @ right)


def _unitary(matrix: Complexes) -> Complexes:
    left, _, right = np.linalg.svd(matrix)
    return np.asarray(left @ right)
