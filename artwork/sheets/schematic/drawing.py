"""Drawing a row from left to right, with its branches above and below it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

import shapely

from artwork.core.geometry import Bounds, Point, envelope
from artwork.core.pose import Heading, Pose
from artwork.sheets.page import CHARACTER, Circle, Fill, Label, Stroke
from artwork.sheets.schematic.graph import Symbol
from artwork.sheets.schematic.ladders import TERMINALS, Ladder
from artwork.sheets.schematic.symbols import PEN, Kind, figures
from artwork.simulate.dc.circuit import Node
from synth.network.direct_current import GROUND
from synth.records import record

FONT, _PITCH = 2.4, 3.0  # mm, of text and from line to line
_LEAD = 2.0  # mm of wire at each end of a symbol, and between texts
_OFF = 3.2  # from a symbol's axis to its text
_LONGEST_TEXT = 36.0  # a longer one is set smaller
_BOLD = 1.1  # times as wide
_PIN_PITCH = 16.0
_BELOW_ROW = _OFF + 3 * _PITCH  # what the texts of a row take

Mark = Stroke | Circle | Fill | Label


@dataclass
class Sketch:
    """Things on paper, with an origin of their own."""

    items: list[Mark] = field(default_factory=list)

    def wire(self, *points: Point) -> None:
        if len(set(points)) > 1:
            self.items.append(Stroke(points, PEN))

    def figure(self, kind: Kind, at: Point, way: Heading = Heading.RIGHT) -> Point:
        """Draw a symbol, and return where it ends."""
        pose, figure = Pose.at(at, way), figures()[kind]
        self.items += figure.at(pose)
        return pose.point(figure.exit)

    def text(self, lines: Sequence[str], x: float, top: float, share: float, bold: bool) -> None:
        """`share` of each line lies to the left of x. `bold` is for the first line."""
        align = {0: "left", 0.5: "center", 1: "right"}[share]
        for number, line in enumerate(lines):
            at, heavy = (x, top - _PITCH * (number + 0.8)), bold and not number
            room = _LONGEST_TEXT if _width([line]) >= _LONGEST_TEXT else None
            self.items.append(Label(line, at, FONT, align, bold=heavy, room=room))  # type: ignore[arg-type]

    def add(self, other: "Sketch", x: float, y: float, scale: float = 1.0) -> None:
        self.items += (_moved(item, x, y, scale) for item in other.items)

    @property
    def bounds(self) -> Bounds:
        return envelope(map(bounds_of, self.items))


def bounds_of(item: Mark) -> Bounds:
    if isinstance(item, Label):
        (x, y), width = item.at, _width([item.text]) * item.size / FONT
        left = x - width * {"left": 0, "center": 0.5, "right": 1}[item.align]
        return left, y - 0.2 * item.size, left + width, y + 0.8 * item.size
    if isinstance(item, Circle):
        (x, y), r = item.centre, item.radius
        return x - r, y - r, x + r, y + r
    if isinstance(item, Fill):
        return item.shape.bounds
    xs, ys = zip(*item.points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def _moved(item: Mark, x: float, y: float, scale: float) -> Mark:
    def moved(at: Point) -> Point:
        return scale * at[0] + x, scale * at[1] + y

    if isinstance(item, Label):
        room = item.room and scale * item.room
        return replace(item, at=moved(item.at), size=scale * item.size, room=room)
    if isinstance(item, Circle):
        return Circle(moved(item.centre), scale * item.radius, item.width)
    if isinstance(item, Fill):
        return Fill(shapely.transform(item.shape, lambda points: scale * points + (x, y)))
    return Stroke(list(map(moved, item.points)), item.width)


def _width(lines: Sequence[str]) -> float:
    return min(max((CHARACTER * FONT * len(line) for line in lines), default=0.0), _LONGEST_TEXT)


def _beside(symbol: Symbol) -> list[str]:
    """Its text in few lines, for a symbol that stands upright."""
    name, *values = symbol.text
    if symbol.kind == "line":
        return [*symbol.text, *symbol.dc]
    return [line for line in (name, ", ".join(values), ", ".join(symbol.dc)) if line]


@record
class Drafter:
    labels: Mapping[Node, str]
    volts: Mapping[Node, str]

    def row(
        self,
        row: Ladder,
        side: Heading | None = None,
        links: Mapping[Ladder, float] | None = None,
    ) -> "Row":
        """`side` takes all branches but for `links`, which get a place at or beyond their x."""
        drawn = Row(self, row, side, links or {})
        for number, node in enumerate(row.nodes):
            drawn.add_node(number, node)
            if number < len(row.symbols):
                drawn.add_symbol(number, row.symbols[number])
        return drawn

    def branch(self, branch: Ladder, way: Heading, linked: bool = False) -> tuple[Sketch, Point]:
        """A branch from the origin, and its end. That of a `linked` one is left for its wire."""
        sketch, shown = Sketch(), self.volts.get(branch.nodes[0])
        at = way.move((0.0, 0.0), _BELOW_ROW if way is Heading.DOWN else 2 * _PITCH + _LEAD)
        sketch.wire((0.0, 0.0), at)
        for number, symbol in enumerate(branch.symbols, 1):
            at = self._upright(sketch, symbol, at, way)
            node, last = branch.nodes[number], number == len(branch.symbols)
            if symbol.kind in TERMINALS or (last and linked):
                continue
            volts = self.volts.get(node)
            is_new = volts != shown or node in self.labels
            is_new &= not (last or branch.symbols[number].kind == "supply")
            notes = list(filter(None, [self.labels.get(node), volts if is_new else None]))
            shown, shunts = volts, branch.branches.get(number, [])
            for n, shunt in enumerate(shunts or [None] * bool(notes and not last)):
                room = (1.5 if shunt else 0.7) * _PITCH
                sketch.wire(at, middle := way.move(at, room), at := way.move(middle, room))
                if shunt:
                    self._sideways(sketch, shunt, middle)
                if not n and not last:
                    self._note(sketch, notes, node, middle)
            if last:
                self.ending(sketch, node, at, way, symbol)
        return sketch, at

    def _note(self, sketch: Sketch, notes: list[str], node: Node, at: Point) -> None:
        if node in self.labels:
            sketch.figure("dot", at)
        if notes:
            sketch.text(
                ["  ".join(notes)], at[0] + _LEAD, at[1] + _PITCH / 2, 0, node in self.labels
            )

    def ending(self, sketch: Sketch, node: Node, at: Point, way: Heading, last: Symbol) -> None:
        """What a ladder ends in: ground, a net label, or nothing."""
        if node == GROUND:
            sketch.figure("ground", at, way if not way.horizontal else Heading.DOWN)
        elif node in self.labels or last.kind != "pad":
            sketch.figure("open", way.move(at, 0.5))
            x, y = way.move(at, 2.0)
            share, top = (1 - way.dx) / 2, y + _PITCH * (1 + way.dy) / 2
            sketch.text([self.labels.get(node, "open")], x, top, share, node in self.labels)

    def _upright(self, sketch: Sketch, symbol: Symbol, at: Point, way: Heading) -> Point:
        lines, kind = _beside(symbol), "box" if symbol.kind in ("npn", "fet") else symbol.kind
        lines += [f"{name}: {self.labels.get(node, 'ground')}" for name, node in symbol.more]
        length = figures()[kind].exit[0]
        lead = max((len(lines) * _PITCH + 1 - length) / 2, 1.0)
        sketch.wire(at, start := way.move(at, lead))
        end = sketch.figure(kind, start, way)
        middle = (start[1] + end[1]) / 2 + way.dy * _LEAD * (kind in ("port", "supply"))
        off = _OFF + _LEAD * (kind in ("box", "fan"))
        sketch.text(lines, at[0] + off, middle + len(lines) * _PITCH / 2, 0, kind != "pad")
        if kind not in TERMINALS and kind != "pad":
            sketch.wire(end, end := way.move(end, lead))
        return end

    def _sideways(self, sketch: Sketch, shunt: Ladder, at: Point) -> None:
        [symbol], (x, y) = shunt.symbols, at
        sketch.figure("dot", at)
        sketch.wire(at, start := (x - 2 * _LEAD, y))
        end = sketch.figure(symbol.kind, start, Heading.LEFT)
        if shunt.nodes[-1] == GROUND:
            sketch.wire(end, end := (end[0] - 1, y))
            sketch.figure("ground", end, Heading.DOWN)
        lines = _beside(symbol)
        sketch.text(lines, end[0] - _OFF, y + len(lines) * _PITCH / 2, 1, True)


class Row:
    """A row as far as it is drawn. It starts at the origin, and steps up at each transistor."""

    def __init__(
        self, drafter: Drafter, row: Ladder, side: Heading | None, links: Mapping[Ladder, float]
    ) -> None:
        self.sketch = Sketch()
        self.links: dict[Ladder, Point] = {}  # where each meets the row
        self.reached: list[float] = []  # the x of each node
        self._drafter, self._row, self._side, self._least = drafter, row, side, links
        self._at, self._shown = (0.0, 0.0), ""
        # How far to the right the room above the row, and that below it, is taken.
        self._taken = dict.fromkeys((Heading.UP, Heading.DOWN), -1e9)

    def _run_to(self, x: float) -> None:
        if x > self._at[0]:
            self.sketch.wire(self._at, end := (x, self._at[1]))
            self._at = end

    def add_node(self, number: int, node: Node) -> None:
        row, drafter = self._row, self._drafter
        around = row.symbols[max(number - 1, 0) : number + 1]
        links = [each for each in self._least if node in (each.nodes[0], each.nodes[-1])]
        branches = [each for each in row.branches.get(number, ()) if each not in self._least]
        at_end = number in (0, len(row.symbols))
        loose = at_end and not links and around[0].kind not in TERMINALS
        if loose and not number:
            drafter.ending(self.sketch, node, self._at, Heading.LEFT, around[0])
            self._run_to(_LEAD)
        used = list[Heading]()
        for branch in branches:
            used.append(self._add_branch(branch, used))
        for link in links:
            self._add_link(link, dotted=not at_end or len(links) + len(branches) > 1)
        volts = drafter.volts.get(node, "")
        at_pin = any(symbol.kind in ("npn", "fet") for symbol in around)
        notes = [
            drafter.labels.get(node, "") * (not loose),
            volts * (at_pin or volts != self._shown),
        ]
        if text := "  ".join(filter(None, notes)):
            (x, y), labelled = self._at, bool(notes[0])
            self.sketch.text([text], x + 1, y + 1.5 * _PITCH, 0, labelled)
            if labelled:
                self.sketch.figure("dot", self._at)
            self._run_to(x + _width([text]) - _LEAD * (not at_pin))
            self._taken[Heading.UP] = max(self._taken[Heading.UP], x + _width([text]))
        self._shown = volts
        if loose and number:
            self._run_to(self._at[0] + _LEAD)
            drafter.ending(self.sketch, node, self._at, Heading.RIGHT, around[0])
        self.reached.append(self._at[0])

    def _add_branch(self, branch: Ladder, used: Collection[Heading]) -> Heading:
        """One that brings DC goes up, and any other down."""
        fed = any(symbol.kind in ("pad", "supply") for symbol in branch.symbols)
        way = Heading.UP if fed else Heading.DOWN
        way = self._side or (way.opposite if way in used and way.opposite not in used else way)
        sketch, _ = self._drafter.branch(branch, way)
        self._make_room(sketch, way)
        self.sketch.add(sketch, *self._at)
        self.sketch.figure("dot", self._at)
        return way

    def _add_link(self, link: Ladder, dotted: bool) -> None:
        assert self._side
        self._run_to(self._least[link])
        self._make_room(self._drafter.branch(link, Heading.DOWN, True)[0], self._side.opposite)
        self.links[link] = self._at
        if dotted:
            self.sketch.figure("dot", self._at)

    def _make_room(self, sketch: Sketch, way: Heading) -> None:
        left, _, right, _ = sketch.bounds
        self._run_to(self._taken[way] + _LEAD - left)
        self._taken[way] = self._at[0] + right

    def add_symbol(self, number: int, symbol: Symbol) -> None:
        sketch, figure, lines = self.sketch, figures()[symbol.kind], [*symbol.text, *symbol.dc]
        if symbol.kind in TERMINALS:
            way = Heading.RIGHT if number else Heading.LEFT
            self._run_to(self._at[0] + 2 * _LEAD * bool(number))
            sketch.figure(symbol.kind, self._at, way)
            x, y = way.move(self._at, max(figure.exit[0], 4.2) + _LEAD)
            sketch.text(lines, x, y + len(lines) * _PITCH / 2, float(not number), True)
            self._run_to(self._at[0] + 2 * _LEAD * (not number))
        elif figure.common:
            self._add_transistor(symbol, figure.common, lines)
        else:
            self._add_in_line(symbol, lines)

    def _add_in_line(self, symbol: Symbol, lines: list[str]) -> None:
        sketch, length = self.sketch, figures()[symbol.kind].exit[0]
        text = max(_width(lines), _BOLD * _width(lines[:1]))
        room = max(length + 2 * _LEAD, text + 1.5 * _LEAD, _PIN_PITCH * len(symbol.more))
        deep = len(lines) > 3 or symbol.kind == "box"  # its text reaches down among the branches
        self._run_to(self._taken[Heading.DOWN] if deep else 0.0)
        self._run_to(self._taken[Heading.UP] if symbol.more else 0.0)
        x, y = self._at
        self._run_to(x + (room - length) / 2)
        self._at = sketch.figure(symbol.kind, self._at)
        sketch.text(lines, x + room / 2, y - _OFF + 0.6 * (symbol.kind != "box"), 0.5, True)
        for n, (name, node) in enumerate(symbol.more):
            share = (n + 0.5) / len(symbol.more) - 0.5
            near, far = (x + room / 2 + share * span for span in (length, room))
            sketch.wire((near, y + _OFF), (near, y + 5), (far, y + 5), end := (far, y + 7))
            self._drafter.ending(sketch, node, end, Heading.UP, symbol)
            sketch.text([name], far, y + 9.5 + 2 * _PITCH, 0.5, False)
        self._run_to(x + room)
        for way in [Heading.DOWN] * deep + [Heading.UP] * bool(symbol.more):
            self._taken[way] = x + room

    def _add_transistor(self, symbol: Symbol, common: Point, lines: list[str]) -> None:
        self._run_to(max(self._at[0] + _LEAD, self._taken[Heading.DOWN]))
        x, y = self._at
        end = self.sketch.figure(symbol.kind, self._at)
        self.sketch.figure("ground", (x + common[0], y + common[1]), Heading.DOWN)
        self.sketch.wire(end, end := (end[0], end[1] + 1.5))
        self.sketch.text(lines, end[0] + 5, end[1] - _BELOW_ROW - 1, 0, True)
        self._at, self._taken[Heading.DOWN] = end, end[0] + 5 + _width(lines)
        self._run_to(end[0] + 3)
