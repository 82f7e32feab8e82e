"""The quick model: a row of parts with its junctions and losses, but with no bends or coupling.

It gives the response of a candidate and of each of its nudged copies in one pass.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from artwork.amplifier.search.catalogue import Stock
from artwork.amplifier.search.row import LONGEST, STRIPS, Row
from artwork.amplifier.search.topology import BRANCHES, Candidate, Kind
from synth.amplifier.cascade import Cascade, cascaded, product
from synth.constants import REFERENCE_IMPEDANCE as Z0
from synth.constants import Complexes, Floats, Indices
from synth.records import record

NUDGE = 1e-5
_STEPS_A_UNIT = {"width": 6.0, "value": 7.0}  # of a stock, that matter about as a radian of line


@record
class Variable:
    index: int  # of its slot
    key: str
    span: float  # it runs from 0 to this, as the slot's key runs from 0 to 1


@record
class _Factor:
    """The chain matrices of one part, [2, 2, trial, frequency], from its keys in each trial."""

    index: int
    chain: Callable[[dict[str, Floats]], Complexes]
    before: Complexes | None  # the junction that leads to it


class QuickModel:
    def __init__(self, row: Row, rows: Indices, keys: tuple[str, ...]) -> None:
        """`rows` pick among the catalogue's frequencies, and `keys` are those that may move."""
        self.row, self._rows, self._tables = row, rows, dict[tuple[int, int], Complexes]()
        slots = range(len(row.slots))
        self.variables = [v for index in slots for v in self._variables(index) if v.key in keys]
        self._columns = [[n for n, v in enumerate(self.variables) if v.index == i] for i in slots]
        self._factors = list(map(self._factor, slots))
        self.start = np.array([getattr(row.slots[v.index], v.key) * v.span for v in self.variables])
        self.bounds = np.array([(0.0, v.span) for v in self.variables])

    def candidate(self, x: Floats) -> Candidate:
        slots = list(self.row.slots)
        for v, value in zip(self.variables, x.tolist(), strict=True):
            slots[v.index] = replace(slots[v.index], **{v.key: value / v.span})
        return self.row.candidate(slots)

    def cascade(self, x: Floats, nudged: bool = False) -> Cascade:
        """The response at x, [trial, frequency]. If `nudged`, a trial for each variable follows."""
        networks, devices, noises = list[Complexes](), list[Complexes](), list[Complexes]()
        running, first, count = None, 0, len(x) * nudged
        for factor in self._factors:
            chain = factor.chain(self._keys(factor.index, x, nudged))
            if factor.before is not None:
                running = factor.before if running is None else product(running, factor.before)
            if self.row.slots[factor.index].kind is Kind.TRANSISTOR:
                assert running is not None
                networks.append(_spread(running, first, count))
                first += running.shape[2] - 1
                devices.append(_spread(chain[0], first, count))
                noises.append(_spread(chain[1], first, count))
                running, first = None, first + chain.shape[3] - 1
            elif running is None:
                running = chain
            elif chain.shape[2] == 1:
                running = product(running, chain)
            else:
                moved = product(running[:, :, :1], chain[:, :, 1:])
                running = np.concatenate([product(running, chain[:, :, :1]), moved], axis=2)
        assert running is not None
        return cascaded([*networks, _spread(running, first, count)], devices, noises)

    def _keys(self, index: int, x: Floats, nudged: bool) -> dict[str, Floats]:
        slot, columns = self.row.slots[index], self._columns[index]
        trials = 1 + len(columns) * nudged
        keys = {
            key: np.full((trials, 1), getattr(slot, key)) for key in ("length", "width", "value")
        }
        for trial, column in enumerate(columns, 1):
            variable = self.variables[column]
            keys[variable.key][:] = x[column] / variable.span
            if nudged:
                keys[variable.key][trial] += NUDGE / variable.span
        return keys

    def _variables(self, index: int) -> list[Variable]:
        kind = self.row.slots[index].kind
        found = [Variable(index, "length", LONGEST[kind])] if kind in STRIPS else []
        stocks = {"width": self.row.width_stock(index), "value": self.row.value_stock(index)}
        return found + [
            Variable(index, key, (len(stock.parts) - 1) / _STEPS_A_UNIT[key])
            for key, stock in stocks.items()
            if stock and len(stock.parts) > 1
        ]

    def _factor(self, index: int) -> _Factor:
        row, catalogue = self.row, self.row.catalogue
        kind, widths = row.slots[index].kind, row.widths
        before = None
        if kind in BRANCHES:
            before, _, arm = catalogue.tee(widths[index - 1], widths[index + 1], widths[index])
            return _Factor(index, partial(self._branch, index, self._cut(arm)), self._cut(before))
        if index and row.slots[index - 1].kind in BRANCHES:
            before = catalogue.tee(widths[index - 2], widths[index], widths[index - 1])[1]
        elif index and widths[index - 1] != widths[index]:
            before = catalogue.step(widths[index - 1], widths[index])
        chain = self._bought if row.value_stock(index) else self._strip
        return _Factor(index, partial(chain, index), None if before is None else self._cut(before))

    def _line(self, index: int, keys: dict[str, Floats]) -> tuple[Complexes, Complexes]:
        """A strip's impedance, and its propagation times its length."""
        widths = self.row.width_stock(index) or self.row.catalogue.one_width(self.row.widths[index])
        z0, propagation = self._between(widths, keys["width"])
        return z0, propagation * (self.row.least[index] + keys["length"] * self.row.span(index))

    def _strip(self, index: int, keys: dict[str, Floats]) -> Complexes:
        z0, angle = self._line(index, keys)
        grows = np.exp(angle) / 2
        fades = 0.25 / grows
        cosh, sinh = grows + fades, grows - fades
        return np.array([[cosh, sinh * z0], [sinh / z0, cosh]])

    def _branch(self, index: int, arm: Complexes, keys: dict[str, Floats]) -> Complexes:
        if values := self.row.value_stock(index):
            end = self._between(values, keys["value"])
        else:
            end = self.row.catalogue.open_end(self.row.widths[index])[self._rows]
        z0, angle = self._line(index, keys)
        volts, amperes = Z0 * (1 + end), z0 * (1 - end)
        outward, back = volts + amperes, (volts - amperes) * np.exp(-2 * angle)
        volts, amperes = (outward + back) * z0, outward - back
        chain = np.zeros((2, 2, *volts.shape), complex)
        chain[0, 0] = chain[1, 1] = 1
        chain[1, 0] = (arm[1, 0] * volts + arm[1, 1] * amperes) / (
            arm[0, 0] * volts + arm[0, 1] * amperes
        )
        return chain

    def _bought(self, index: int, keys: dict[str, Floats]) -> Complexes:
        values = self.row.value_stock(index)
        assert values
        return self._between(values, keys["value"])

    def _between(self, stock: Stock, share: Floats) -> Complexes:
        """A stock's response between two of its values, with an axis of trials before the last."""
        last = len(stock.parts) - 1
        place = share * last
        below = max(min(int(place[0, 0] + 1e-9), last - 1), 0)
        if (key := (id(stock), below)) not in self._tables:
            low, high = (self._cut(stock[min(n, last)]) for n in (below, below + 1))
            self._tables[key] = np.array([low, high - low])
        low, rise = self._tables[key]
        return np.asarray(low + rise * (place - below))

    def _cut(self, table: Complexes) -> Complexes:
        return table[..., None, self._rows]


def _spread(chain: Complexes, first: int, count: int) -> Complexes:
    """A part's own trials at their places among `count` more, in which it is as in its first."""
    picks = np.zeros(count + 1, int)
    picks[first + 1 : first + chain.shape[2]] = np.arange(1, chain.shape[2])
    return chain[:, :, picks] if count else chain
