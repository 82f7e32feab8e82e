"""Choosing the lossy networks that make a device stable at every frequency, at the least cost in
noise and gain.

A passive network further out cannot undo unconditional stability, so matching can come later.
"""

from collections.abc import Sequence
from functools import cached_property, reduce

import numpy as np
from numpy.typing import NDArray

from synth.amplifier.gain import available_gain, maximum_gain, termination_for
from synth.amplifier.matching import REACHABLE
from synth.amplifier.noise import POWER_FORM, Noise, behind_passive, seen_through
from synth.amplifier.terminations import Goal
from synth.constants import Complexes, Floats, Indices
from synth.network.conversions import decibels, from_s, impedance, ratio
from synth.network.twoport import entries, reverse, scattering
from synth.records import record

# Decibels of noise figure that a decibel of gain is worth, where gain is not itself the goal.
_GAIN_WEIGHT = 0.1
_FAIR_NOISE, _FAIR_LOSS = 0.33, 3.3  # dB added and lost; more is penalised heavily
_MOST_NOISE = 1.5  # dB that the input may add
_BATCH = 20_000


@record
class Choices:
    """The candidate networks for one side: a cascade, from the device outwards, in which each stage
    has alternatives.

    A stage is an array of chain matrices, [alternative, frequency]. An option is a number that
    picks one alternative of each.
    """

    stages: Sequence[Complexes]

    @cached_property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(stage) for stage in self.stages)

    def chains(self, options: Indices | int, row: int | slice) -> Complexes:
        """The chain matrices of these options, at the frequencies that `row` picks."""
        picks = zip(self.stages, np.unravel_index(options, self.shape), strict=True)
        return reduce(_product, (stage[pick, row] for stage, pick in picks))

    def all_chains(self, row: int) -> Complexes:
        """The chain matrix of every option at one frequency."""
        return self.chains(np.arange(np.prod(self.shape)), row)


@record
class Stabiliser:
    """The search for the best pair of an input and an output network for one device."""

    s: Complexes  # of the device, at each frequency
    design_row: int
    noise: Noise | None  # at the design frequency
    goal: Goal
    inputs: Choices
    outputs: Choices
    wanted: tuple[complex | None, complex | None]  # terminations that must stay within reach

    def best(self, least_k: Floats) -> tuple[int, int] | None:
        """The cheapest pair of options whose K is at least `least_k` at each frequency, or None.

        Pairs are sifted at the few frequencies at which a cheaper one has failed, and only the
        first that is left is tried at all of them.
        """
        deciding: list[int] = []
        count = int(np.prod(self.outputs.shape))
        for start in range(0, len(self._ranked), _BATCH):
            first, second = np.divmod(self._ranked[start : start + _BATCH], count)
            waiting = list(deciding)
            while len(first):
                if not waiting:
                    pair = int(first[0]), int(second[0])
                    if (spare := self.k(pair) - least_k).min() >= 0:
                        return pair
                    deciding = [*dict.fromkeys([*deciding, row := int(np.argmin(spare))])]
                    waiting, first, second = [row], first[1:], second[1:]
                row = waiting.pop()
                behind = self.outputs.chains(second, row)
                keep = _rollett(self._input_and_device(row)[first], behind) >= least_k[row]
                first, second = first[keep], second[keep]
        return None

    def k(self, pair: tuple[int, int]) -> Floats:
        """Rollett's K of the device between this pair of networks, at each frequency."""
        ahead = reverse(self.inputs.chains(pair[0], slice(None))) @ self._device
        return _rollett(ahead, self.outputs.chains(pair[1], slice(None)))

    def _input_and_device(self, row: int) -> Complexes:
        """The chain matrix of each input option in cascade with the device, at one frequency."""
        if row not in self._cascade_cache:
            self._cascade_cache[row] = reverse(self.inputs.all_chains(row)) @ self._device[row]
        return self._cascade_cache[row]

    @cached_property
    def _cascade_cache(self) -> dict[int, Complexes]:
        return {}

    @cached_property
    def _device(self) -> Complexes:
        return from_s(self.s, "abcd")

    @cached_property
    def _ranked(self) -> Indices:
        """The pairs that are stable at the design frequency, cheapest first."""
        row = self.design_row
        inputs, outputs = self.inputs.all_chains(row), self.outputs.all_chains(row)
        reachable = [
            _within_reach(chains, wanted)
            for chains, wanted in zip((inputs, outputs), self.wanted, strict=True)
        ]
        # K and the loss are both linear in this, which is POWER_FORM for a lossless network.
        losses = seen_through(outputs, POWER_FORM).reshape(-1, 4)
        keys = [np.zeros(0, np.intp)]
        for index in np.flatnonzero(reachable[0]):
            cost = self._costs(inputs[index], self._input_and_device(row)[index], losses)
            usable = np.flatnonzero(np.isfinite(cost) & reachable[1])
            rank = np.rint(np.minimum(cost[usable], 1e5) * 1e4).astype(np.intp)
            keys.append((rank * len(inputs) + index) * len(outputs) + usable)
        return np.sort(np.concatenate(keys)) % (len(inputs) * len(outputs))

    def _costs(self, network: Complexes, ahead: Complexes, losses: Complexes) -> Floats:
        """The cost of one input option with each output option. It is infinite where the pair is
        unstable or too noisy."""
        reverse_gain = abs(np.linalg.det(ahead)) + 1e-30
        k = (losses @ (ahead.conj().T @ POWER_FORM @ ahead).T.ravel()).real / (2 * reverse_gain)
        stable, k = k > 1, np.maximum(k, 1)
        gain, figure = -decibels(reverse_gain * (k + np.sqrt(k**2 - 1))), np.zeros(len(k))
        if self.noise and (self.goal.kind != "gain" or self.goal.noise_limit is not None):
            noise = Noise.of(behind_passive(reverse(network), self.noise.correlation))
            if noise.nf_min > self.noise.nf_min + _MOST_NOISE:
                return np.full(len(k), np.inf)
            source = complex(impedance(noise.gamma_opt))
            drive = np.array([1, source]) @ ahead
            weights = np.outer(drive, drive.conj()).ravel() / (2 * source.real)
            loss, own_loss = (losses @ weights).real, (POWER_FORM.ravel() @ weights).real
            # Friis, for a passive second stage: its noise factor is its loss.
            figure, gain = decibels(ratio(noise.nf_min) + loss - own_loss), -decibels(loss)
        cost = self.goal.cost(figure, gain)
        if self.noise and self.goal.kind == "noise":
            lost = self._associated_gain - gain
            beyond = np.maximum(lost - _FAIR_LOSS, (figure - self.noise.nf_min - _FAIR_NOISE) * 10)
            cost = cost + _GAIN_WEIGHT * (lost + 3 * np.maximum(beyond, 0))
        return np.where(stable, cost, np.inf)

    @property
    def fair_gain(self) -> float:
        """The gain in dB that should be left once the stabilising resistors are added."""
        return self._associated_gain - _FAIR_LOSS if self.noise else -np.inf

    @cached_property
    def _associated_gain(self) -> float:
        """The bare device's available gain in dB at lowest noise, up to its maximum stable gain."""
        assert self.noise
        s = self.s[self.design_row]
        return float(np.fmin(available_gain(s, self.noise.gamma_opt), maximum_gain(s)))


def _within_reach(chains: Complexes, wanted: complex | None) -> NDArray[np.bool_]:
    """True for each network through which a matching network can still present `wanted`."""
    if wanted is None:
        return np.ones(len(chains), bool)
    return np.asarray(np.abs(termination_for(scattering(chains), wanted)) < REACHABLE)


def _product(first: Complexes, second: Complexes) -> Complexes:
    """The product of arrays of 2 × 2 matrices. matmul is slower on many small ones."""
    return np.asarray(first[..., :1] * second[..., :1, :] + first[..., 1:] * second[..., 1:, :])


def _rollett(ahead: Complexes, behind: Complexes) -> Floats:
    """Rollett's K of two chain matrices in cascade, or -1 where a port has a negative
    resistance."""
    a, b, c, d = entries(_product(ahead, behind))
    p, q, r, s = entries(ahead)
    k = (a * d.conj() + b * c.conj()).real / (np.abs(p * s - q * r) + 1e-30)
    return np.where(((a * c.conj()).real > 0) & ((d * c.conj()).real > 0), k, -1)
