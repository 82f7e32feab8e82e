"""A `chain`, a `circuit` or a `spec`, as a plate or a block holds it, and its netlist."""

import importlib
from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from artwork.core.component import (
    Component,
    Composite,
    Primitive,
    SizingContext,
    read_component,
)
from artwork.core.fields import Distance, Name, Takes, scoped_name
from artwork.core.netlist import MOST_PARTS, Instance, Netlist
from artwork.core.route import heading_of
from artwork.core.table import Table
from artwork.parts.kinds import part_kind
from synth.errors import InputError, located, suggestion

BLOCK = "block"
WIRING_KEYS = ("from", "to", "heading")
WIRING_FLAGS = {"mirrored": False, "stand_off": True}  # with their defaults


class WiringTable(Table):
    """An entry of a `circuit` also takes these keys, which say where it lies."""

    start: str | tuple[str, ...] = Field((), alias="from")
    """The joint that it starts at, or one for each input. "port1" and so on are the ports. Default:
    where the part before it ends."""
    to: str | tuple[str, ...] = ()
    """The joint that it ends at, or one for each output. Default: a joint with no name."""
    heading: Annotated[str, Takes("right, left, up, down or an angle")] | None = None
    """Which way it runs. Default: right, or up for a branch, or what makes a proper junction."""
    mirrored: bool = False
    """Whether its body is turned over."""
    stand_off: bool = True
    """If false, a loop inductor may sit close to a branch on its free side, as in a chain."""


class Block(Composite):
    """A use of one of the design's `[blocks]`."""

    use: Name
    """The name of the block."""

    @property
    def prefix(self) -> str:
        return self.use

    def netlist(self, context: SizingContext) -> Netlist:
        return context.blocks[self.use](context)


Block.kind = BLOCK  # set here, so that no `spec` can name it


def circuit_kinds() -> dict[str, type[Composite]]:
    importlib.import_module("artwork.circuits")  # they register themselves; most designs need none
    return Composite.kinds


def _kind_of(name: str) -> type[Component]:
    if kind := part_kind(name):
        return kind
    circuits = circuit_kinds() | {BLOCK: Block}
    if name not in circuits:
        hint = suggestion(name, sorted({*Primitive.kinds, *circuits}))
        raise InputError(f'unknown part "{name}". {hint}')
    return circuits[name]


def _named_kind(data: Any) -> type[Component]:
    if not isinstance(data, Mapping) or not isinstance(kind := data.get("part"), str):
        raise InputError('each entry needs a "part". Write it like { part = "feed" }.')
    return _kind_of(kind)


def part_of(data: Any) -> Component | Netlist:
    if isinstance(data, Component | Netlist):
        return data
    return read_component(_named_kind(data), data)


def _spec_of(data: Any) -> Component:
    if isinstance(data, Composite):
        return data
    kind, kinds = data.get("circuit") if isinstance(data, Mapping) else None, circuit_kinds()
    if not isinstance(kind, str) or kind not in kinds:
        hint = suggestion(str(kind or ""), sorted(kinds))
        raise InputError(f'it needs the name of a "circuit". {hint}')
    for key in sorted(data.keys() & Composite.model_fields.keys()):
        raise InputError(f'"{key}" belongs to a circuit that is used as a part. Remove it.')
    return read_component(kinds[kind], {k: value for k, value in data.items() if k != "circuit"})


def _instance_of(data: Any) -> Instance:
    if isinstance(data, Instance):
        return data
    if not isinstance(data, Mapping):
        raise InputError('write each entry like { part = "feed", from = "port1", to = "a" }.')
    kind = _named_kind(data)
    flags = {key: data[key] for key in WIRING_FLAGS.keys() - kind.model_fields if key in data}
    for key in (key for key, value in flags.items() if not isinstance(value, bool)):
        raise InputError(f'"{key}" should be true or false, without quotes.')
    own = {key: value for key, value in data.items() if key not in (*WIRING_KEYS, *flags)}
    start, end = (_nodes(key, data.get(key, [])) for key in ("from", "to"))
    with located("heading"):
        heading = heading_of(data["heading"]) if "heading" in data else None
    return Instance(read_component(kind, own), start, end, heading, **flags)


def _nodes(key: str, value: Any) -> tuple[str, ...]:
    names = [value] if isinstance(value, str) else value
    if not isinstance(names, list | tuple) or not all(isinstance(name, str) for name in names):
        raise InputError(f'"{key}" names a joint, or one for each strip. Write it like "a".')
    return tuple(map(scoped_name, names))


ChainEntry = Annotated[Component, Takes("a table", part_of)]
CircuitEntry = Annotated[Instance, Takes("a table", _instance_of)]
Spec = Annotated[Composite, Takes("a table", _spec_of)]
_Listed = Field(min_length=1, max_length=MOST_PARTS)


class NetlistTable(Table):
    """A [blocks.<name>] table, and what a plate has in common with it."""

    chain: Annotated[tuple[ChainEntry, ...], _Listed] = ()
    """The parts in a row, from port 1 on the left to port 2 on the right."""
    circuit: Annotated[tuple[CircuitEntry, ...], _Listed] = ()
    """In place of a chain: parts between named joints, which may branch and close loops."""
    spec: Spec | None = None
    """In place of a chain: a whole divider, coupler, filter or match, by its specification."""
    bend_radius: Distance | None = None
    """The radius of every corner and fold, at the centre line. Default: mitred corners."""

    @property
    def parts(self) -> list[Component | Netlist]:
        return [*self.chain, *(instance.component for instance in self.circuit)]

    @property
    def listed_under(self) -> str:
        return "spec" if self.spec else "chain" if self.chain else "circuit"

    def netlist(self, key: str, context: SizingContext) -> Netlist:
        """The netlist that this table describes. `key` is the table's place in the design file."""
        if self.bend_radius is not None:
            context = replace(context, bend_radius=self.bend_radius)
        if self.spec:
            return replace(
                self.spec.netlist(context), spec=self.spec, bend_radius=context.bend_radius
            )
        listed = Netlist.chain(*self.chain) if self.chain else Netlist(list(self.circuit))
        return replace(listed, key=f"{key}.{self.listed_under}", bend_radius=context.bend_radius)

    def _require_one_source(self) -> None:
        if sum(map(bool, (self.chain, self.circuit, self.spec))) != 1:
            raise InputError('it needs a "chain", a "circuit" or a "spec". Give one of them.')

    @model_validator(mode="after")
    def _one_netlist(self) -> Self:
        self._require_one_source()
        if self.circuit:
            with located("circuit"):
                Netlist(list(self.circuit)).require_ports()
        names = set[str]()
        for name in (entry.name for entry in self.parts if entry.name):
            if name in names:
                raise InputError(f'two parts are named "{name}". Rename one.')
            names.add(name)
        return self
