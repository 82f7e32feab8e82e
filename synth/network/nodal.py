"""The one network solver: nodal analysis of a linear circuit, with its noise and its adjoint."""

from collections.abc import Hashable, Sequence
from functools import cached_property

import numpy as np

from synth.constants import REFERENCE_IMPEDANCE, Complexes, Indices
from synth.lines.coupling import Mutuals
from synth.medium import Medium
from synth.network.equations import Equations
from synth.network.strips import Piece, stamp_strips
from synth.records import record

# A short or a half-wave line has no admittance matrix. With this trace of loss it has one.
_DAMPING = 1 - 1e-8


@record
class _Noisy:
    nodes: Sequence[Hashable]
    s: Complexes
    noise: Complexes
    common: Hashable | None


class Solution:
    """A network between 50 Ω ports. Its arrays run over frequency first."""

    def __init__(self, equations: Equations, ports: Indices, noisy: Sequence[_Noisy]) -> None:
        self._equations, self._rows, self._noisy = equations, equations.unknowns, noisy
        self._drive = np.zeros((equations.size, len(ports)), complex)
        self._drive[ports, np.arange(len(ports))] = 2 / REFERENCE_IMPEDANCE
        self._voltages = equations.solve(self._drive)  # for a unit wave into each port
        self.s: Complexes = self._voltages[:, ports] - np.eye(len(ports))

    def change(self, nodes: Sequence[Hashable], before: Complexes, after: Complexes) -> Complexes:
        """How `s` moves, to first order, when the element at `nodes` changes its S-matrix."""
        loaded = np.eye(len(nodes)) + _DAMPING * before
        incident = np.linalg.solve(loaded, self._voltages[:, self._rows(nodes)])
        return np.asarray(self._transfer(nodes, before) @ (after - before) @ incident)

    @cached_property
    def noise(self) -> Complexes:
        """The correlation of the noise waves that leave the ports, over k·290 K.

        By Bosma's theorem a passive network at 290 K sends out 1 - S·Sᴴ. An element with noise of
        its own adds what that differs by from its 1 - S·Sᴴ.
        """
        total = thermal_noise(self.s)
        for element in self._noisy:
            transfer = self._transfer(element.nodes, element.s, element.common)
            total = (
                total + transfer @ (element.noise - thermal_noise(element.s)) @ transfer.conj().mT
            )
        return total

    def _transfer(
        self, nodes: Sequence[Hashable], s: Complexes, common: Hashable | None = None
    ) -> Complexes:
        """From a wave that an element sends out to the waves that leave the ports."""
        loaded = np.eye(len(nodes)) + _DAMPING * s
        across = self._adjoint[:, self._rows(nodes)]
        if common is not None:
            across = across - self._adjoint[:, self._rows([common])]
        return np.asarray(np.linalg.solve(loaded.mT, across).mT)

    @cached_property
    def _adjoint(self) -> Complexes:
        return self._equations.solve(self._drive, transposed=True)


class Network:
    """Elements between nodes, over one ground. A node is any hashable value."""

    def __init__(self, medium: Medium) -> None:
        self._medium, self._equations = medium, Equations(len(medium.frequency))
        self._noisy: list[_Noisy] = []

    def add(
        self,
        s: Complexes,
        nodes: Sequence[Hashable],
        noise: Complexes | None = None,
        common: Hashable | None = None,
    ) -> None:
        """Add an element by its S-matrix at 50 Ω, which need not be reciprocal.

        `noise` is the correlation of its noise waves over k·290 K. With none, it is passive.
        Its ports lie between `nodes` and the ground, or the node `common`.
        """
        identity, at = np.eye(len(nodes)), self._equations.unknowns(nodes)
        y = np.linalg.solve(identity + _DAMPING * s, identity - _DAMPING * s) / REFERENCE_IMPEDANCE
        if common is not None:
            incidence = np.column_stack([identity, -np.ones(len(nodes))])
            y, at = incidence.T @ y @ incidence, self._equations.unknowns([*nodes, common])
        self._equations.add(np.repeat(at, len(at)), np.tile(at, len(at)), y.reshape(-1, at.size**2))
        if noise is not None:
            self._noisy.append(_Noisy(nodes, s, noise, common))

    def add_strips(self, pieces: Sequence[Piece], mutuals: Mutuals) -> None:
        stamp_strips(self._equations, self._medium, pieces, mutuals)

    def solve(self, ports: Sequence[Hashable]) -> Solution:
        at = self._equations.unknowns(ports)
        loaded = self._equations.plus(at, at, 1 / REFERENCE_IMPEDANCE)
        return Solution(loaded, at, self._noisy)


def thermal_noise(s: Complexes) -> Complexes:
    """The correlation of a passive element's noise waves, over kT."""
    return np.asarray(np.eye(s.shape[-1]) - s @ s.conj().mT)


def renormalise(s: Complexes, impedance: float) -> Complexes:
    """S-parameters at 50 Ω, referred to another real impedance at every port."""
    identity = np.eye(s.shape[-1])
    reflection = (impedance - REFERENCE_IMPEDANCE) / (impedance + REFERENCE_IMPEDANCE)
    return np.asarray(np.linalg.solve(identity - reflection * s, s - reflection * identity))
