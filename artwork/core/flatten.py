"""From a netlist, with the blocks inside it, to one list of sized and wired parts."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count
from typing import Any

from artwork.core.circuit import Promise
from artwork.core.component import Component, Composite, Primitive, SizingContext
from artwork.core.fields import LONGEST
from artwork.core.geometry import GRID
from artwork.core.headings import Arm, Turnable, angles
from artwork.core.netlist import MOST_PARTS, Instance, Netlist, port_node
from artwork.core.part import Part, Site
from artwork.core.path import Leg, Path
from artwork.core.pose import HEADINGS, Heading, Pose
from artwork.core.wiring import Wiring, meetings, with_bent_feeds
from synth.errors import InputError, UnmakeableError, located
from synth.records import record

_NAME_KEYS = ("name", "capacitor_name", "resistor_name")

Member = tuple[Part, Wiring]


@record
class Flat:
    parts: tuple[Part, ...]
    wiring: tuple[Wiring, ...]
    netlists: list[Netlist]  # that it came from, the outermost first
    promises: tuple[Promise, ...]


@record
class _Unit:
    """One instance, sized in its own coordinates. Its pins are the nodes "port1" and so on."""

    members: list[Member]
    pins: int
    entries: int  # how many of them a "from" usually lists
    angles: tuple[float, ...]  # to turn it by, the preferred one first
    fixed: bool  # no other angle may be tried
    kind: str


def namer(components: Iterable[Component | Netlist], block: str = "") -> Callable[[str], str]:
    """A function that numbers names after a prefix, and passes over those that were given."""
    named = [each for outer in components for each in (outer, *getattr(outer, "network", ()))]
    taken = {getattr(each, key, None) for each in named for key in _NAME_KEYS}
    numbers: dict[str, Iterator[int]] = {}

    def new_name(prefix: str) -> str:
        names = (f"{prefix}{n}" for n in numbers.setdefault(prefix, count(1)))
        taken.add(name := next(name for name in names if name not in taken))
        return block + name

    return new_name


def flatten(netlist: Netlist, context: SizingContext, key: str) -> Flat:
    """Size every part. `key` names in messages those that have no place in a design file."""
    flattener = _Flattener(key)
    parts, wiring = zip(*flattener.members(netlist, context, key, ""), strict=True)
    wiring = tuple(map(_unmirrored, parts, wiring))
    promises = tuple(
        replace(promise, nodes=tuple(wiring[index].nodes[pin] for index, pin in pins))
        for promise, pins in flattener.promises
    )
    return Flat(parts, with_bent_feeds(parts, wiring), flattener.netlists, promises)


def _unmirrored(part: Part, wiring: Wiring) -> Wiring:
    """A package has no mirror image. In a mirrored block it stays as it is, if its pins allow."""
    if not (part.body and part.body.handed and wiring.mirrored):
        return wiring
    if any(
        pin.pose.y or not pin.pose.heading.horizontal for pin in part.body.cell(Site(1, 1)).pins
    ):
        raise InputError(
            f'{wiring.key}: a package cannot be mirrored. Remove "mirrored" from it and its blocks.'
        )
    return replace(wiring, mirrored=False)


@dataclass
class _Flattener:
    root: str
    parts: int = 0
    netlists: list[Netlist] = field(default_factory=list)
    # With the part and the pin at each port, since a node's name changes on the way out.
    promises: list[tuple[Promise, list[tuple[int, int]]]] = field(default_factory=list)

    def members(
        self, netlist: Netlist, context: SizingContext, key: str, block: str
    ) -> list[Member]:
        self.netlists.append(netlist)
        first = self.parts
        if netlist.bend_radius is not None:
            context = replace(context, bend_radius=netlist.bend_radius)
        units, nodes = list[_Unit](), list[tuple[str, ...]]()
        last = (port_node(0),) if netlist.in_sequence else tuple[str, ...]()
        for index, instance in enumerate(netlist.instances):
            own_key = f"{netlist.key}[{index}]" if netlist.key else key
            unit = self._unit(instance, netlist.in_sequence, context, own_key, block)
            with located(_inside(own_key, block)):
                start, end = _nodes(instance, unit, last, f"#{index}", netlist.in_sequence)
            units.append(unit)
            nodes.append(start + end)
            last = end or start
        if netlist.in_sequence and last == (port_node(0),):
            raise UnmakeableError(
                f"{_inside(own_key, block)}: a {units[-1].kind} needs a strip on both sides. "
                "Put a feed or a short line there."
            )
        if netlist.in_sequence:
            nodes = [tuple(port_node(1) if n == last[0] else n for n in at) for at in nodes]

        renames = [partial(_outer_node, at, f"#{index}/") for index, at in enumerate(nodes)]
        chosen = angles([_turnable(*pair) for pair in zip(units, renames, strict=True)])
        members = [
            (part, wiring.moved(Pose(angle=angle), rename))
            for unit, rename, angle in zip(units, renames, chosen, strict=True)
            for part, wiring in unit.members
        ]
        if netlist.spec:
            at = meetings(wiring for _, wiring in members)
            ports = (at[port_node(number)][0] for number in range(len(netlist.pin_names)))
            promise = Promise(netlist.spec, f"{key} ({block[:-1]})" if block else key, block, ())
            self.promises.append((promise, [(first + index, pin) for index, pin in ports]))
        return members

    def _unit(
        self, instance: Instance, in_row: bool, context: SizingContext, key: str, block: str
    ) -> _Unit:
        if not isinstance(component := instance.component, Primitive):
            assert isinstance(component, Composite | Netlist)
            return self._nested(instance, component, in_row, context, key, block)
        self.parts += 1
        if self.parts > MOST_PARTS:
            raise InputError(
                f"{self.root}: with its blocks it has more than {MOST_PARTS} parts. Use fewer, or "
                "share them between plates."
            )
        with located(_inside(key, block)):
            part, given = _sized(_scoped(component, block), context)
            named = f"{key} ({part.name})" if block else key
            unit = _single(part, component, instance, in_row, named, block)
        resize = partial(_resized, block, context, given)
        return replace(unit, members=[(p, replace(w, resize=resize)) for p, w in unit.members])

    def _nested(
        self,
        instance: Instance,
        component: Composite | Netlist,
        in_row: bool,
        context: SizingContext,
        key: str,
        block: str,
    ) -> _Unit:
        name = block + component.name if component.name else context.new_name(component.prefix)
        with located(_inside(key, block)):
            inner = component.netlist(context)
        if isinstance(component, Composite) and component.kind in Composite.kinds:
            inner = replace(inner, spec=component)
        new_name = namer((each.component for each in inner.instances), f"{name}/")
        members = self.members(inner, replace(context, new_name=new_name), key, f"{name}/")
        mirrored = instance.mirrored != getattr(component, "mirrored", False)
        members = [(p, wiring.moved(Pose(mirrored=mirrored), str)) for p, wiring in members]

        pins, side = len(inner.pin_names), getattr(component, "side", None)
        if side and pins > 1:
            raise InputError(f'{key}: only a block with one port has a "side". Use "mirrored".')
        entered = next(
            wiring.ways[wiring.nodes.index(port_node(0))]
            for _, wiring in sorted(members, key=lambda member: member[0].branch)
            if port_node(0) in wiring.nodes
        )
        if instance.heading:
            turns = [instance.heading.degrees]
        elif pins == 1:
            ways = [HEADINGS[side]] if side else [Heading.UP, Heading.DOWN]
            turns = [entered.turn_to(way) for way in ways]
        else:
            turns = [entered.turn_to(Heading.RIGHT) if in_row else 0.0]
        fixed = bool(in_row or instance.heading or side)
        return _Unit(members, pins, 1, tuple(turns), fixed, component.prefix)


def _sized(component: Primitive, context: SizingContext) -> tuple[Part, list[str]]:
    """With the names that it and its chips were given."""
    given: list[str] = []

    def new_name(prefix: str) -> str:
        given.append(context.new_name(prefix))
        return given[-1]

    return component.size(replace(context, new_name=new_name)), given


def _resized(block: str, context: SizingContext, given: list[str], component: Primitive) -> Part:
    names = iter(given)
    return _scoped(component, block).size(replace(context, new_name=lambda _: next(names)))


def _inside(key: str, block: str) -> str:
    return f"{key} (in {block[:-1]})" if block else key


def _scoped(component: Primitive, block: str) -> Primitive:
    given = {key: getattr(component, key, None) for key in (*_NAME_KEYS, "fed_from") if block}
    names: dict[str, Any] = {k: block + name for k, name in given.items() if isinstance(name, str)}
    if block and (network := getattr(component, "network", ())):
        names["network"] = tuple(_scoped(each, block) for each in network)
    return component.model_copy(update=names) if names else component


def _single(
    part: Part, component: Primitive, instance: Instance, in_row: bool, key: str, block: str
) -> _Unit:
    route = part.strip and part.strip.route
    named = route.heading if route else None
    if named and instance.heading and named.turn_to(instance.heading):
        raise InputError('"heading" and "route" start different ways. Leave out "heading".')
    asked = named or instance.heading or part.side
    heading = asked or (Heading.UP if part.branch else Heading.RIGHT)
    radius = part.strip.bend_radius if part.strip else 0.0
    path = Path((Leg(heading, stretch=bool(part.strip)),), radius)
    path = route.path(heading, radius) if route else path
    if in_row:
        _require_along_row(part, path)
    part = _at_route_length(part, path, getattr(component, "length", None))

    mirrored = bool(part.mirrored) != instance.mirrored
    ways, entries = [heading] if part.branch else [heading, path.final.opposite], 1
    if part.body and not (part.strip or part.branch):
        cell, pose = part.body.cell(Site(1, 1)), Pose(0, 0, heading.degrees, mirrored)
        ways = [pose.direction(pin.pose.heading.opposite) for pin in cell.pins]
        entries = cell.entries
    nodes = tuple(map(port_node, range(len(ways))))
    stand_off = instance.stand_off and not in_row
    wiring = Wiring(component, key, nodes, tuple(ways), path, mirrored, stand_off, block)
    either_side = in_row and part.branch and not asked
    fixed = bool(in_row or asked or (route and not route.relative))
    turns = (0.0, 180.0) if either_side else (0.0,)
    wiring = replace(wiring, either_side=either_side)
    return _Unit([(part, wiring)], len(ways), entries, turns, fixed, part.kind)


def _require_along_row(part: Part, path: Path) -> None:
    if part.branch:
        if path.heading not in (Heading.UP, Heading.DOWN) or part.side not in (None, path.heading):
            raise InputError(
                'start the route with "up" or "down", and let any "side" agree with it.'
            )
    elif part.feed and part.strip and part.strip.route and path.stretches:
        raise InputError("give each leg of a feed's route a length, or leave out the route.")
    elif abs(sum(leg.stretch * leg.chord()[1] for leg in path.legs)) > GRID:
        raise InputError('leave the lengths of as many "up" legs open as of "down" legs.')
    elif {path.heading, path.final} != {Heading.RIGHT}:
        raise InputError('the chain runs to the right. Start and end the route with "right".')


def _at_route_length(part: Part, path: Path, asked: object) -> Part:
    """A route that fixes every leg is shorter than their sum where its corners are rounded."""
    if (strip := part.strip) is None:
        return part
    if strip.length > LONGEST:
        raise UnmakeableError(
            f"it is {strip.length / 1e3:.1f} m long. Check the frequency and length."
        )
    if path.stretches or abs(path.length - strip.length) < GRID / 100:
        return part
    if asked and abs(path.length - strip.length) > GRID:
        raise InputError(
            f'with its corners rounded the route is {path.length:g} mm long, whatever "length" '
            'says. Leave out "length", or the length of one leg.'
        )
    return replace(part, strip=replace(strip, length=path.length))


def _nodes(
    instance: Instance, unit: _Unit, last: tuple[str, ...], unnamed: str, in_row: bool
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The nodes that it starts and ends at."""
    if in_row and unit.pins > 2:
        raise InputError(
            f'a {unit.kind} has {unit.pins} pins, and does not lie in line. Write "circuit" for '
            '"chain".'
        )
    start = instance.start or last
    end = instance.end or ((unnamed,) if len(start) < unit.pins else ())
    if len(start + end) != unit.pins or not start:
        usual = (unit.entries, unit.pins - unit.entries)
        word, wanted = ("from", usual[0]) if len(start) != usual[0] else ("to", usual[1])
        what = ("no joint", "one joint", f"a list of {wanted} joints")[min(wanted, 2)]
        raise InputError(f'this {unit.kind} takes {what} as its "{word}". Correct that key.')
    return start, end


def _outer_node(at: tuple[str, ...], scope: str, node: str) -> str:
    pins = dict(zip(map(port_node, count()), at, strict=False))
    return pins.get(node) or scope + node


def _turnable(unit: _Unit, rename: Callable[[str], str]) -> Turnable:
    pins = set(map(port_node, range(unit.pins)))
    arms = [
        Arm(rename(node), way, part.free)
        for part, wiring in unit.members
        for node, way in zip(wiring.nodes, wiring.ways, strict=True)
        if node in pins
    ]
    return Turnable(tuple(arms), unit.angles, unit.fixed, branch=unit.pins == 1)
