"""Taking a graph of symbols apart into rows, and the branches that hang from them.

Every symbol lies on just one ladder. A node that lies on several gets a net label, so any circuit
can be drawn without a crossing.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import count

from artwork.sheets.schematic.graph import Symbol
from artwork.simulate.dc.circuit import Node
from synth.network.direct_current import GROUND

TERMINALS = ("port", "supply", "fan")


@dataclass(eq=False)
class Ladder:
    """Symbols in series. `nodes` has one before each, and one after the last."""

    nodes: list[Node]
    symbols: list[Symbol]
    branches: dict[int, list["Ladder"]] = field(default_factory=dict)  # by the number of a node

    @property
    def cost(self) -> int:
        return sum(symbol.cost for symbol in self.symbols)

    def reversed(self) -> "Ladder":
        last = len(self.symbols)
        branches = {last - number: each for number, each in self.branches.items()}
        return Ladder(self.nodes[::-1], self.symbols[::-1], branches)

    def split(self, at: int) -> tuple["Ladder", "Ladder"]:
        """Its two halves, of which the first keeps the branches of the node between them."""
        first = {n: each for n, each in self.branches.items() if n <= at}
        second = {n - at: each for n, each in self.branches.items() if n > at}
        return (
            Ladder(self.nodes[: at + 1], self.symbols[:at], first),
            Ladder(self.nodes[at:], self.symbols[at:], second),
        )

    def places(self) -> Iterator[Node]:
        """Its nodes and those of its branches, once for each place where one is drawn."""
        yield from self.nodes
        yield from (node for symbol in self.symbols for _, node in symbol.more)
        for branch in (branch for each in self.branches.values() for branch in each):
            yield from list(branch.places())[1:]


def net_labels(places: Sequence[Node], given: dict[Node, str]) -> dict[Node, str]:
    shared = (node for node, times in Counter(places).items() if times > 1 and node != GROUND)
    return {node: f"N{number}" for number, node in enumerate(shared, 1)} | given


class Ladders:
    """`rows` holds every symbol, but for the ports that `named` gives as the labels of pins."""

    def __init__(self, symbols: Sequence[Symbol]) -> None:
        self._left: dict[Node, list[Symbol]] = defaultdict(list)
        for symbol in symbols:
            for node in dict.fromkeys(symbol.nodes):
                self._left[node].append(symbol)
        self._drawn: set[Node] = {GROUND}
        self.rows: list[Ladder] = []
        self.named: dict[Node, str] = {}
        for node in (node for symbol in symbols for _, node in symbol.more):
            if [symbol.kind for symbol in self._left[node]] == ["port"]:
                [port] = self._left[node]
                self.named[node] = self._take(Ladder(list(port.nodes), [port])).symbols[0].text[0]
        for port in (symbol for symbol in symbols if symbol.kind == "port"):
            if self._is_left(port):
                self.rows.append(self._row_from(port))
        self._add_branches(self.rows)
        for symbol in symbols:
            if self._is_left(symbol):
                start = min(symbol.nodes, key=lambda node: node == GROUND)
                self.rows.append(self._take(self._best(start, symbol, self._rank_of_branch)))
                self._add_branches(self.rows[-1:])

    def _is_left(self, symbol: Symbol) -> bool:
        return symbol in self._left[symbol.nodes[0]]

    def _row_from(self, port: Symbol) -> Ladder:
        """To a port on another edge; failing that, to a row that is already there."""

        def rank(way: Ladder) -> int:
            if (last := way.symbols[-1]).kind == "port" and last is not port:
                return 0 if last.facing != port.facing else 2
            return 1 if way.nodes[-1] in self._drawn - {GROUND} else 3

        row = self._take(self._best(port.nodes[1], port, rank))
        start, end = (each.facing.dx if each.facing else -0.5 for each in (port, row.symbols[-1]))
        return row.reversed() if self.rows and start > end else row

    def _rank_of_branch(self, way: Ladder) -> int:
        if way.symbols[-1].kind == "supply":
            return 0
        if way.nodes[-1] in self._drawn:
            return 4 if way.nodes[-1] == GROUND else 1
        return 2 if way.symbols[-1].kind == "pad" else 3

    def _add_branches(self, rows: Sequence[Ladder]) -> None:
        """The branch that is nearest to a supply goes first, so that no other takes its way."""
        roots = [(row, n) for row in rows for n, node in enumerate(row.nodes) if node != GROUND]

        def nearest(root: tuple[Ladder, int]) -> tuple[int, int]:
            node = root[0].nodes[root[1]]
            ways = (self._best(node, each, self._rank_of_branch) for each in self._left[node])
            return min(((self._rank_of_branch(way), way.cost) for way in ways), default=(0, 0))

        for row, number in sorted(roots, key=nearest):
            while left := self._left[node := row.nodes[number]]:
                branch = self._take(self._best(node, left[0], self._rank_of_branch))
                row.branches.setdefault(number, []).append(branch)
                self._add_shunts(branch)

    def _add_shunts(self, branch: Ladder) -> None:
        """A branch has room beside it for single symbols that lead nowhere further."""
        for number, node in enumerate(branch.nodes):
            for symbol in list(self._left[node]) if number and node != GROUND else ():
                end = _other(symbol, node)
                if (end == GROUND or symbol.kind in TERMINALS) and not symbol.more:
                    shunt = self._take(Ladder([node, end], [symbol]))
                    branch.branches.setdefault(number, []).append(shunt)

    def _best(self, start: Node, first: Symbol, rank: Callable[[Ladder], int]) -> Ladder:
        """Of the ways that start so and end at something drawn, or at nothing, the cheapest of the
        best rank."""
        order, seen, ends = count(), set[tuple[Symbol, Node]](), list[Ladder]()
        waiting = [(0, next(order), Ladder([start, _other(first, start)], [first]))]
        while waiting:
            cost, _, way = heapq.heappop(waiting)
            node = way.nodes[-1]
            onward = [each for each in self._left[node] if each is not way.symbols[-1]]
            if node in self._drawn or node in way.nodes[:-1] or not onward:
                ends.append(way)
                continue
            for symbol in (each for each in onward if (each, node) not in seen):
                seen.add((symbol, node))
                longer = replace(
                    way, nodes=[*way.nodes, _other(symbol, node)], symbols=[*way.symbols, symbol]
                )
                heapq.heappush(waiting, (cost + symbol.cost, next(order), longer))
        return min(ends, key=rank, default=way)

    def _take(self, ladder: Ladder) -> Ladder:
        for symbol in ladder.symbols:
            for node in dict.fromkeys(symbol.nodes):
                self._left[node].remove(symbol)
        self._drawn.update(ladder.nodes)
        return ladder


def _other(symbol: Symbol, node: Node) -> Node:
    return symbol.nodes[symbol.nodes[0] == node]
