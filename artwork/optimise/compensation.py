"""Adjusting lengths and widths until the placed circuit behaves like the ideal circuit.

First each strip gets its own electrical length back, which holds over a band. Then all are
trimmed together, as little as will do, to remove what is left at the design frequency.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from artwork.core.circuit import Circuit
from artwork.core.geometry import drawable
from artwork.core.layout import Layout
from artwork.core.part import Strip
from artwork.core.path import Path
from artwork.place.placer import place
from artwork.place.plan import Plan
from artwork.place.soundness import require_lengths
from artwork.place.spacing import edge_margin, spacings, via_margin
from artwork.simulate.ideal import IdealCircuit
from artwork.simulate.prediction import PlateModel
from synth.constants import Complexes, Floats
from synth.errors import UnmakeableError
from synth.medium import Medium
from synth.network.nodal import renormalise
from synth.optimiser import Trial, minimise
from synth.records import record

# The |ΔS| that is worth as much as one radian of length, or a factor e of impedance; and the
# most of each that a trim may take.
_LENGTH_COST, _LENGTH_LIMIT = 0.02, 0.35
_IMPEDANCE_COST, _IMPEDANCE_LIMIT = 0.05, 0.12
_NUDGE = 1e-4
_STEP = _NUDGE * _LENGTH_COST  # in units of a trim


@record
class _Trim:
    """One dimension that may move. Its unit is the change that costs as much as |ΔS| = 1."""

    index: int
    length: float  # mm a unit
    log_width: float
    low: float
    high: float


class Compensator:
    def __init__(self, nominal: Circuit) -> None:
        self._nominal = nominal
        self._asked = [part.strip for part in nominal.parts]
        self._medium = nominal.medium(lossless=not nominal.target)
        self._band = self._medium
        if nominal.hold_at and not nominal.target:
            self._band = Medium(self._medium.substrate, [nominal.frequency, *nominal.hold_at])
        self._promised = {i: s for i, s in enumerate(self._asked) if s and s.degrees is not None}

    def deviation(self, layout: Layout) -> float | None:
        """|ΔS| against the target or the ideal circuit; None if no electrical length was asked."""
        if not self._promised:
            return None
        model, ideal = self._compare(layout, self._medium)
        return float(np.max(np.abs(self._residual(model.response(), ideal))))

    def adjusted(self, plan: Plan) -> Circuit:
        if not (self._nominal.corrected and self._promised):
            return self._nominal
        return self._trimmed(self._with_own_lengths(plan), plan)

    def _residual(self, s: Complexes, ideal: IdealCircuit) -> Complexes:
        s = np.concatenate([s[:1] + np.array(self._nominal.correction or 0), s[1:]])
        if self._nominal.target:
            return self._nominal.target.residual(s)
        s = s if self._nominal.exact_phase else np.array(list(map(in_phase, s, ideal.s)))
        # Where there is gain, what counts is the share by which it is missed.
        return (s - ideal.s) / (np.maximum(abs(ideal.s), 1) if self._nominal.active else 1)

    def _compare(self, layout: Layout, medium: Medium) -> tuple[PlateModel, IdealCircuit]:
        model = PlateModel(layout, medium)
        return model, IdealCircuit(layout, self._asked, model, medium)

    def _with_own_lengths(self, plan: Plan) -> dict[int, Strip]:
        strips, asked = dict(self._promised), dict[int, Complexes]()
        for _ in range(4):
            model, ideal = self._compare(place(self._with(strips), plan), self._medium)
            worst = 0.0
            for index, strip in strips.items():
                line = self._medium.line(strip.width)
                # A ground land's run changes with the strip, and may be part of what was asked.
                if index not in asked or index in self._nominal.strapped:
                    asked[index] = ideal.part_response(index)
                drawn, wanted = (
                    renormalise(s, line.z0.item())[0, -1, 0]
                    for s in (model.part_response(index), asked[index])
                )
                passes = 2 if self._nominal.parts[index].branch else 1
                lacking = np.angle(drawn / wanted) / passes
                length = strip.length + lacking / line.phase_constant.item()
                strips[index] = replace(strip, length=max(length, self._shortest(index, plan)))
                worst = max(worst, abs(lacking))
            if worst < 2e-3:
                break
        return strips

    def _trimmed(self, start: dict[int, Strip], plan: Plan) -> Circuit:
        """Minimise |ΔS|² + |x|², with the Jacobian of the ideal circuit."""
        trims = [trim for index in start for trim in self._trims(index, start[index], plan)]
        if not trims:
            return self._with(start)

        def evaluate(x: Floats) -> Trial[Circuit]:
            circuit = self._with(_moved(start, trims, x))
            model, ideal = self._compare(layout := place(circuit, plan), self._band)
            residual = self._residual(s := model.response(), ideal)
            nudged = (self._residual(s + self._change(ideal, trim), ideal) for trim in trims)
            jacobian = np.column_stack([as_reals(each - residual) / _STEP for each in nudged])
            try:
                require_lengths(layout)
            except UnmakeableError:  # a loop took the trims back as it closed, so they ran away
                circuit = self._with(start)
            return Trial(circuit, as_reals(residual), jacobian)

        bounds = np.array([(trim.low, trim.high) for trim in trims])
        best = minimise(evaluate, bounds, damping=1, most_trials=12, least_change=5e-5)
        return best or self._with(start)

    def _trims(self, index: int, strip: Strip, plan: Plan) -> list[_Trim]:
        part, line = self._nominal.parts[index], self._medium.line(strip.width)
        if self._nominal.target and part.name in self._nominal.target.held:
            return []
        per_unit, most = (
            1 / (line.phase_constant.item() * _LENGTH_COST),
            _LENGTH_LIMIT * _LENGTH_COST,
        )
        least = max(-most, (self._shortest(index, plan) - strip.length) / per_unit)
        trims = [_Trim(index, per_unit, 0.0, least, most)]
        # At one frequency a stub's width can do nothing that its length cannot.
        if strip.z0 is not None and not part.branch:
            wider = self._medium.line(strip.width * np.exp(_NUDGE))
            per_unit = _NUDGE / np.log(line.z0 / wider.z0).item() / _IMPEDANCE_COST
            most = _IMPEDANCE_LIMIT * _IMPEDANCE_COST
            thinnest = min(np.log((self._nominal.process.min_width + 1e-5) / strip.width), 0)
            trims.append(_Trim(index, 0.0, per_unit, max(-most, thinnest / per_unit), most))
        return trims

    def _change(self, ideal: IdealCircuit, trim: _Trim) -> Complexes:
        """How the ideal circuit's S-matrix moves with a small step of one trim."""
        moved = _moved({trim.index: self._promised[trim.index]}, [trim], [_STEP])[trim.index]
        return ideal.change(trim.index, moved.width, moved.length)

    def _shortest(self, index: int, plan: Plan) -> float:
        path = plan.course(self._nominal, index).path
        return shortest(self._nominal, index, self._promised[index], path)

    def _with(self, strips: dict[int, Strip]) -> Circuit:
        parts = list(self._nominal.parts)
        for index, strip in strips.items():
            width = drawable(strip.width) if strip.z0 else strip.width
            rounded = replace(strip, width=width, length=drawable(strip.length))
            parts[index] = replace(parts[index], strip=rounded)
        return replace(self._nominal, parts=tuple(parts))


def shortest(circuit: Circuit, index: int, strip: Strip, path: Path) -> float:
    """No leg may vanish, a stub must stand out, and a line must keep room for its branches."""
    if path.bends:
        total, taken = sum(leg.stretch for leg in path.legs), path.taken_by_corners(0)
        spare = min(
            (leg.length - max(strip.width, corners)) * total / leg.stretch
            for leg, corners in zip(path.legs, taken, strict=True)
            if leg.stretch
        )
        return path.length - spare
    if circuit.parts[index].branch:
        return circuit.trunk_width_at(index) / 2 + 2 * circuit.process.min_width
    needed = sum(circuit.overhang(index, step) for step in (-1, 1))
    if needed and index in (circuit.trunk[0], circuit.trunk[-1]):
        needed += 1.01 * max(edge_margin(circuit, max(spacings(circuit))), via_margin(circuit))
    return min(strip.length or np.inf, max(strip.length / 4, 2 * circuit.process.min_width, needed))


def _moved(
    strips: dict[int, Strip], trims: Sequence[_Trim], x: Floats | list[float]
) -> dict[int, Strip]:
    moved = dict(strips)
    for trim, units in zip(trims, x, strict=True):
        strip = moved[trim.index]
        width = strip.width * float(np.exp(trim.log_width * units))
        moved[trim.index] = replace(strip, width=width, length=strip.length + trim.length * units)
    return moved


def in_phase(s: Complexes, wanted: Complexes) -> Complexes:
    """With each port's reference plane moved to where `s` agrees best."""
    ports, weights = np.eye(s.shape[-1]), np.abs(s * wanted).ravel() ** 0.5
    sums = (ports[:, None] + ports).reshape(len(weights), -1) * weights[:, None]
    lead = np.angle(s * wanted.conj()).ravel() * weights
    turn = np.exp(-1j * np.linalg.lstsq(sums, lead, rcond=0.05)[0])
    return np.asarray(s * np.outer(turn, turn))


def as_reals(s: Complexes) -> Floats:
    return np.concatenate([s.real.ravel(), s.imag.ravel()])
