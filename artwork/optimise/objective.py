"""How far a response is from what was asked, as the rows that the optimiser makes small."""

from dataclasses import replace

import numpy as np

from artwork.core.goals import Aim, Goal
from artwork.core.layout import Layout
from artwork.optimise.compensation import as_reals, in_phase
from artwork.optimise.subjects import Subject
from artwork.simulate.ideal import IdealCircuit
from artwork.simulate.prediction import PlateModel
from synth.constants import Complexes, Floats
from synth.medium import Medium
from synth.network.response import Response
from synth.sweeps import merged

_NEPER = 20 / np.log(10)  # dB
# The |ΔS| that a goal's miss by one step weighs as; and the steps that are kept in hand.
_ASKED, _IMPLIED = 0.3, 0.03
SPARE = 0.15
_IMPLIED_SPARE = 0.6
_AIM_BESIDE_GOALS = 0.1  # a prototype then only settles what [goals] leave open


class Objective:
    """`start` is the subject's own layout, to whose feeds every response is referred."""

    def __init__(self, subject: Subject, start: Layout) -> None:
        circuit, spec = start.circuit, subject.promise and subject.promise.spec
        self.asked = list(circuit.goals) if subject.to_goals else []
        # No dimension mends a loss, and trying would only pull the others off.
        implied = subject.promise.goals(circuit.frequency) if subject.promise else []
        self._implied = [goal for goal in implied if goal.cause != "loss"]
        self._aim = spec.aim(circuit.frequency) if spec else None
        if self._aim is None and (spec or not subject.to_goals):
            self._aim = _ideal(subject, start)
        aimed = self._aim.frequencies if self._aim else np.zeros(0)
        self.goals = [*self.asked, *self._implied]
        self.frequencies = merged(aimed, *(goal.frequencies for goal in self.goals))

    def rows(self, response: Response, spare: float = SPARE) -> tuple[Floats, Floats]:
        """The rows that are to be zero, and those that are to be no more than zero."""
        exact = np.zeros(0)
        if self._aim:
            exact = as_reals(np.asarray(self._aim.residual(response.at(self._aim.frequencies))))
        lesser = _AIM_BESIDE_GOALS if self.asked else 1.0
        limits = [_ASKED * excess(goal, response, spare) for goal in self.asked]
        limits += [lesser * _IMPLIED * excess(g, response, _IMPLIED_SPARE) for g in self._implied]
        return lesser * exact, np.concatenate([[], *limits])

    def cost(self, response: Response, spare: float = SPARE) -> float:
        exact, limits = self.rows(response, spare)
        return float(np.linalg.norm([*exact, *np.maximum(limits, 0)]))

    def met(self, response: Response, spare: float = 0.0) -> bool:
        """Whether it keeps the goals that were asked for."""
        return all(excess(goal, response, spare).max() <= 0 for goal in self.asked)


def excess(goal: Goal, response: Response, spare: float) -> Floats:
    """By how many steps each level is beyond each limit, with `spare` steps to be kept in hand."""
    levels = np.nan_to_num(goal.level(response.at(goal.frequencies)))
    spare *= goal.step
    if goal.low is not None and goal.high is not None:
        spare = min(spare, 0.8 * (goal.high - goal.low) / 2)
    beyond = [levels - goal.high] if goal.high is not None else []
    beyond += [goal.low - levels] if goal.low is not None else []
    over = np.concatenate(beyond) + spare
    # Decibels plunge near a null, where the wave itself is smooth.
    over = np.where(over < 0, _NEPER * np.expm1(np.minimum(over, 0) / _NEPER), over)
    # A band weighs more than one frequency, but not in step with its rows.
    return np.asarray(over / goal.step / len(levels) ** 0.25)


def _ideal(subject: Subject, start: Layout) -> Aim:
    """The circuit's target; or its ideal lines, which lose as much as the real ones."""
    circuit = start.circuit
    if target := circuit.target:
        return Aim(np.array([circuit.frequency]), lambda response: target.residual(response.s))
    medium = Medium(circuit.substrate, merged([circuit.frequency, *circuit.hold_at]))
    asked = [subject.nominal.parts[index] for index in subject.parts()]
    placed = (
        replace(p, part=replace(p.part, body=a.body))
        for p, a in zip(start.parts, asked, strict=True)
    )
    nominal = replace(start, parts=tuple(placed))
    wanted = IdealCircuit(nominal, [a.strip for a in asked], PlateModel(start, medium), medium).s

    def residual(response: Response) -> Complexes:
        s = response.s
        s = s if circuit.exact_phase else np.array(list(map(in_phase, s, wanted)))
        return np.asarray((s - wanted) / np.maximum(np.abs(wanted), 1))

    return Aim(medium.frequency, residual)
