"""The networks that an amplifier may have, and the ways in which the search changes one.

A network is a row of features with a line on each side of each. It is written as the features'
letters from the source to the load, such as "SCB": an open stub, a DC block, and a bias line.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import IntEnum, StrEnum
from random import Random

from synth.records import record


class Kind(StrEnum):
    LINE = "L"
    STUB = "S"
    BIAS = "B"
    BLOCK = "C"
    RESISTOR = "R"  # in series
    DAMPER = "D"  # a line to a grounded resistor
    TRANSISTOR = "Q"
    FEED = "F"
    LANDING = "P"  # the line under a lead, beside a ridge


class Style(IntEnum):
    """How a bias line ends."""

    PLAIN = 0  # in a bypass capacitor
    DAMPED = 1  # in a resistor, which loads the band too, and then a bypass
    TWO_STEP = 2  # in a small bypass, which hides from the band a resistor and a large bypass
    RADIAL = 3  # the same, with a radial stub for the small one


BRANCHES = (Kind.STUB, Kind.BIAS, Kind.DAMPER)
_LOSSY = (Kind.RESISTOR, Kind.DAMPER)

# A bias line has a DC path to its transistor and to nothing else. No resistor lies in that path.
_INPUT = re.compile("[SRD]*C[SR]*BS*")
_OUTPUT = re.compile("S*B[SR]*C[SRD]*")
_BETWEEN = re.compile("S*B[SR]*C([SR]*D[SR]*C)?[SR]*BS*")
_MOST = {Kind.STUB: 2, Kind.RESISTOR: 1, Kind.DAMPER: 1}  # in one network


@record
class Slot:
    """One part. Its length, its width and its value each run from 0 to 1 over what is allowed."""

    kind: Kind
    length: float = 0.0
    width: float = 0.0
    value: float = 0.0
    style: Style = Style.PLAIN


Network = tuple[Slot, ...]  # lines at its even places, and features between them


@record
class Candidate:
    networks: tuple[Network, ...]
    transistors: tuple[Slot, ...]
    room: float = 1.0  # multiplies the least length of each strip

    @property
    def slots(self) -> list[Slot]:
        """All of them from the source to the load."""
        row = list(self.networks[0])
        for transistor, network in zip(self.transistors, self.networks[1:], strict=True):
            row += [transistor, *network]
        return row

    @staticmethod
    def of(slots: Sequence[Slot], room: float) -> "Candidate":
        at = [index for index, slot in enumerate(slots) if slot.kind is Kind.TRANSISTOR]
        spans = zip([-1, *at], [*at, len(slots)], strict=True)
        return Candidate(
            tuple(tuple(slots[a + 1 : b]) for a, b in spans), tuple(slots[i] for i in at), room
        )

    def with_network(self, number: int, network: Network) -> "Candidate":
        networks = (*self.networks[:number], network, *self.networks[number + 1 :])
        return replace(self, networks=networks)


def letters(network: Network) -> str:
    return "".join(slot.kind for slot in network[1::2])


@record
class Grammar:
    """Makes candidates at random, and neighbours of a candidate."""

    stages: int
    styles: Sequence[Style]
    resistors: bool
    usual_width: float  # of a 50 Ω line
    random: Random

    def candidate(self) -> Candidate:
        networks = tuple(map(self._network, range(self.stages + 1)))
        leads = (0.3 * self.random.random() for _ in range(self.stages))
        return Candidate(networks, tuple(Slot(Kind.TRANSISTOR, value=x) for x in leads))

    def neighbour(self, candidate: Candidate) -> Candidate:
        """The candidate with one network changed, or made afresh."""
        while True:
            number = self.random.randrange(self.stages + 1)
            old, chance = candidate.networks[number], self.random.random()
            at = self.random.randrange(1, len(old), 2)
            if chance < 0.3:
                new = self._network(number)
            elif chance < 0.6:
                new = self._with_feature(old)
            elif chance < 0.7:
                new = _without(old, at)
            elif chance < 0.85 and at + 2 < len(old):
                new = (*old[:at], old[at + 2], old[at + 1], old[at], *old[at + 3 :])
            else:
                new = (*old[:at], self._feature(old[at].kind), *old[at + 1 :])
            if self._allowed(number, new):
                return candidate.with_network(number, new)

    def simpler(self, candidate: Candidate) -> Iterator[Candidate]:
        """The candidate with each part left out that it could do without."""
        for number, network in enumerate(candidate.networks):
            for at in range(1, len(network), 2):
                new = _without(network, at)
                if letters(network)[at // 2 :].startswith("DC") and 0 < number < self.stages:
                    new = _without(new, at)
                if self._allowed(number, new):
                    yield candidate.with_network(number, new)

    def _allowed(self, number: int, network: Network) -> bool:
        rule = _INPUT if number == 0 else _OUTPUT if number == self.stages else _BETWEEN
        written = letters(network)
        lossy = any(slot.kind in _LOSSY for slot in network)
        return (
            bool(rule.fullmatch(written))
            and all(written.count(kind) <= most for kind, most in _MOST.items())
            and (self.resistors or not lossy)
        )

    def _network(self, number: int) -> Network:
        last = number == self.stages
        # A resistor ahead of the first transistor adds all of its noise.
        lossy = self.resistors * (0.1 if number == 0 else 0.7 if last else 0.5)
        chances = [("S", 0.75), ("S", 0.15), ("R", lossy), ("D", lossy)]
        word = ["B", "C"] + [kind for kind, chance in chances if self.random.random() < chance]
        if number and not last:
            word += ["B", "C"] if "D" in word else ["B"]
        while True:
            self.random.shuffle(word)
            features = [self._feature(Kind(letter)) for letter in word]
            network = (self._line(), *(s for each in features for s in (each, self._line())))
            if self._allowed(number, network):
                return network

    def _with_feature(self, network: Network) -> Network:
        at = self.random.randrange(0, len(network), 2)
        share, line = self.random.random(), network[at]
        kind = self.random.choice([Kind.STUB, Kind.STUB, *_LOSSY])
        # It starts where it changes little.
        slight = {
            Kind.STUB: {"length": 0.1},
            Kind.RESISTOR: {"value": 0.2},
            Kind.DAMPER: {"value": 0.8},
        }
        feature = replace(self._feature(kind), **slight[kind])  # type: ignore[arg-type]
        first, second = (replace(line, length=line.length * x) for x in (share, 1 - share))
        return (*network[:at], first, feature, second, *network[at + 1 :])

    def _line(self) -> Slot:
        return Slot(Kind.LINE, 0.5 * self.random.random() ** 2.5, self.usual_width)

    def _feature(self, kind: Kind) -> Slot:
        uniform = self.random.uniform
        if kind is Kind.BIAS:
            style = self.random.choice(self.styles)
            return Slot(kind, uniform(0.1, 0.8), 0.2, uniform(0.2, 0.7), style)
        if kind is Kind.STUB:
            return Slot(kind, uniform(0.05, 0.6), self.usual_width)
        return Slot(kind, uniform(0, 0.5), 0.2, uniform(0.25, 0.85))


def _without(network: Network, at: int) -> Network:
    before, after = network[at - 1], network[at + 1]
    longer = max(before, after, key=lambda line: line.length)
    joined = replace(longer, length=min(before.length + after.length, 1.0))
    return (*network[: at - 1], joined, *network[at + 2 :])
