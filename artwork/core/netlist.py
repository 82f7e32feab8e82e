"""Components joined at nodes. A netlist can itself be a part of another one."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from artwork.core.component import Component, Composite, SizingContext
from artwork.core.fields import plain_name
from artwork.core.plate import Sweep
from artwork.core.pose import Heading
from artwork.core.route import heading_of
from artwork.core.table import numbers_allowed
from synth.errors import InputError, suggestion
from synth.records import record

MOST_PARTS, MOST_PORTS = 2000, 16

_PORT = re.compile(r"port([1-9]\d*)")


def port_node(index: int) -> str:
    return f"port{index + 1}"


def is_port(node: str) -> bool:
    return bool(_PORT.fullmatch(node))


@record
class Instance:
    """One use of a component. `start` and `end` together list the nodes at its pins, in order."""

    component: "Component | Netlist"
    start: tuple[str, ...] = ()  # none: where the part before it ends
    end: tuple[str, ...] = ()  # none: a node with no name
    heading: Heading | None = None
    mirrored: bool = False
    stand_off: bool = True  # a loop inductor keeps its distance from a branch on either side


@record
class Terminal:
    """A pin of a component that was added to a netlist."""

    netlist: "Netlist" = field(repr=False)
    instance: int
    number: int


@record
class Added:
    """A component in a netlist. `added["input"]` is one of its pins, and `pins` has them all."""

    names: tuple[str, ...]
    pins: tuple[Terminal, ...]

    def __getitem__(self, name: str) -> Terminal:
        if name not in self.names:
            raise InputError(f'it has no pin "{name}". {suggestion(str(name), self.names)}')
        return self.pins[self.names.index(name)]


@dataclass(eq=False)
class Netlist:
    """Parts and the nodes at which they meet. The nodes "port1", "port2" and so on are its ports.

    Build one with `add`, `connect` and `port`, or with `Netlist.chain`.
    """

    instances: list[Instance] = field(default_factory=list)
    prefix: str = field(default="block", kw_only=True)  # its uses are numbered after this
    # What it needs of the plate that it lies on.
    exact_phase: bool = field(default=True, kw_only=True)
    hold_at: tuple[float, ...] = field(default=(), kw_only=True)
    sweep: Sweep | None = field(default=None, kw_only=True)
    port_spacing: float = field(default=0.0, kw_only=True)
    port_kinds: tuple[str, ...] = field(default=(), kw_only=True)
    # The rest is filled in by `chain`, by `add`, and by the reader of design files.
    in_sequence: bool = field(default=False, kw_only=True)  # each part follows the one before it
    name: str | None = field(default=None, kw_only=True)
    key: str = field(default="", kw_only=True)  # of its list in the design file
    spec: Composite | None = field(default=None, kw_only=True)  # that gave it
    bend_radius: float | None = field(default=None, kw_only=True)

    @staticmethod
    def chain(*components: "Component | Netlist") -> "Netlist":
        """Parts in a row from port 1 to port 2. One with a single pin branches off the row."""
        return Netlist([Instance(_own_copy(each)) for each in components], in_sequence=True)

    @property
    def pin_names(self) -> tuple[str, ...]:
        count = 2 if self.in_sequence else len(self._port_numbers)
        return tuple(map(port_node, range(count)))

    def netlist(self, context: SizingContext) -> "Netlist":
        return self

    def add(
        self,
        component: "Component | Netlist",
        name: str | None = None,
        heading: float | str | None = None,
        mirrored: bool = False,
    ) -> Added:
        """Add a part, a circuit or another netlist. `heading` is a word or an angle in degrees."""
        if self.in_sequence:
            raise InputError("a chain is complete. Add it to an empty Netlist, and build on that.")
        component, index = _own_copy(component, name), len(self.instances)
        if not (names := component.pin_names):
            raise InputError("that netlist has no port to join. Give it one with port(pin).")
        first, *others = (f"n{index}-{number}" for number in range(len(names)))
        with numbers_allowed():
            way = None if heading is None else heading_of(heading)
        self.instances.append(Instance(component, (first,), tuple(others), way, mirrored))
        return Added(names, tuple(Terminal(self, index, number) for number in range(len(names))))

    def connect(self, *pins: Terminal) -> None:
        """Join pins at one node: two in line, three as a tee or four as a cross."""
        nodes = [self._node(pin) for pin in pins]
        ports = sorted({node for node in nodes if is_port(node)})
        if len(nodes) < 2 or len(ports) > 1:
            raise InputError("connect takes two or more pins, of which at most one is a port.")
        self._rename(nodes, (ports or nodes)[0])

    def port(self, *pins: Terminal) -> None:
        """Make each pin the next port."""
        for pin in pins:
            if is_port(node := self._node(pin)):
                raise InputError(f"that pin is {node} already. Give each port another pin.")
            self._rename([node], port_node(len(self._port_numbers)))

    def require_ports(self) -> None:
        numbers = self._port_numbers
        if not 0 < len(numbers) <= MOST_PORTS or numbers != list(range(1, len(numbers) + 1)):
            raise InputError(
                f'name its ports "port1", "port2" and so on, up to {MOST_PORTS}, each in the '
                '"from" or "to" of one part.'
            )

    @property
    def _port_numbers(self) -> list[int]:
        nodes = {node for each in self.instances for node in (*each.start, *each.end)}
        return sorted(int(found[1]) for found in map(_PORT.fullmatch, nodes) if found)

    def _node(self, pin: Terminal) -> str:
        if not isinstance(pin, Terminal) or pin.netlist is not self:
            raise InputError(
                'that is no pin of this netlist. Take it from what add returns, like line["input"].'
            )
        instance = self.instances[pin.instance]
        return (*instance.start, *instance.end)[pin.number]

    def _rename(self, old: Iterable[str], new: str) -> None:
        names = dict.fromkeys(old, new)
        for index, each in enumerate(self.instances):
            if not names.keys().isdisjoint(each.start + each.end):
                start, end = (tuple(map(names.get, at, at)) for at in (each.start, each.end))
                self.instances[index] = replace(each, start=start, end=end)


def _own_copy(component: "Component | Netlist", name: str | None = None) -> "Component | Netlist":
    """Later changes to a netlist do not reach its uses, so none can come to contain itself."""
    name = name and plain_name(name)
    if isinstance(component, Netlist):
        return replace(component, instances=list(component.instances), name=name or component.name)
    if not isinstance(component, Component):
        raise InputError(f"{component!r} is not a part. Make one like Line(z0=50, length=5).")
    return component.model_copy(update={"name": name}) if name else component
