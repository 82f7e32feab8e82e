"""Printing a design as a TOML file."""

from collections.abc import Mapping, Sequence
from itertools import count
from typing import Any

import tomlkit

from artwork.core.component import Component, written_entry
from artwork.core.netlist import Instance, Netlist
from artwork.core.table import written_keys
from artwork.design.netlist import BLOCK, WIRING_FLAGS, NetlistTable

Entry = dict[str, Any]

_LISTS = ("chain", "circuit")


class TableWriter:
    """Turns plates into the keys of a file. The netlists inside them become `blocks`."""

    def __init__(self) -> None:
        self.blocks: dict[str, Entry] = {}

    def table(self, table: NetlistTable) -> Entry:
        keys = written_keys(table, exclude={*_LISTS, "spec"})
        if table.spec:
            spec = written_entry(table.spec)
            return keys | {"spec": {"circuit": spec.pop("part")} | spec}
        instances = table.circuit or [Instance(part) for part in table.chain]
        return keys | {table.listed_under: self._entries(instances)}

    def _entries(self, instances: Sequence[Instance]) -> list[Entry]:
        entries = [(self._entry(each.component), wiring_keys(each)) for each in instances]
        for entry, wiring in entries:
            if wiring.get("mirrored") and entry.pop("mirrored", False):
                del wiring["mirrored"]
        return [entry | wiring for entry, wiring in entries]

    def _entry(self, component: Component | Netlist) -> Entry:
        if isinstance(component, Component):
            return written_entry(component)
        listed = "chain" if component.in_sequence else "circuit"
        block = {listed: self._entries(component.instances)}
        names = (component.prefix + f"-{n}" * (n > 1) for n in count(1))
        name = next(name for name in names if self.blocks.setdefault(name, block) == block)
        return {"part": BLOCK, "use": name} | ({"name": component.name} if component.name else {})


def wiring_keys(instance: Instance) -> Entry:
    nodes = {"from": instance.start, "to": instance.end}
    keys: Entry = {key: at[0] if len(at) == 1 else list(at) for key, at in nodes.items() if at}
    keys |= {"heading": instance.heading.word} if instance.heading else {}
    flags = {key: getattr(instance, key) for key in WIRING_FLAGS}
    return keys | {key: flag for key, flag in flags.items() if flag != WIRING_FLAGS[key]}


def toml_text(document: Mapping[str, Any]) -> str:
    """The document as TOML, with each part on a line of its own."""
    tables = {
        group: {name: _table(table) for name, table in tables.items()}
        for group in ("blocks", "plates")
        if (tables := document.get(group))
    }
    others = {key: _spread(value) for key, value in document.items() if key not in tables}
    return tomlkit.dumps(others | tables)


def _spread(value: Any) -> Any:
    """A long list of texts gets a line for each."""
    if isinstance(value, dict):
        return {key: _spread(entry) for key, entry in value.items()}
    long = isinstance(value, list) and len(value) > 8 and isinstance(value[0], str)
    return _inline(value).multiline(True) if long else value


def _table(table: Entry) -> Entry:
    keys = {key: _inline(value) for key, value in table.items() if key not in _LISTS}
    return keys | {key: _inline(table[key]).multiline(True) for key in _LISTS if key in table}


def _inline(value: Any) -> Any:
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({key: _inline(entry) for key, entry in value.items()})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_inline, value))
        return array
    return value
