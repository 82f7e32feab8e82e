"""What each key of a design file means. Its description is the docstring under its field, its unit
is in its type, and its default is the field's, unless the docstring ends with "Default: ...".

The JSON Schema, the manual's page of keys and `stripmask explain` are all made from these.
"""

import ast
import inspect
import json
import re
import textwrap
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import pairwise
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BeforeValidator, TypeAdapter
from pydantic.fields import FieldInfo

from artwork.core.component import Component, Composite, Primitive
from artwork.core.fields import Takes
from artwork.core.table import OnUse, Table
from artwork.design.model import DesignTable
from artwork.design.netlist import BLOCK, Block, WiringTable, circuit_kinds
from artwork.parts.kinds import part_kinds
from synth.errors import InputError, suggestion
from synth.records import record

REQUIRED = "required"
TOP, EVERY_PART, WIRING = "Top level", "Every part", "Wiring"

_PLAIN = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}


@record
class Key:
    name: str
    description: str
    takes: str  # its unit, or its choices
    default: str  # empty if leaving it out means nothing more than that


@record
class Section:
    """The keys of one table, one kind of part or one circuit."""

    group: Literal["table", "part", "circuit"]
    paths: tuple[str, ...]  # like "amplifier.input", or a kind's name
    description: str
    keys: tuple[Key, ...]


def described(table: type[Table], name: str) -> Key:
    info = table.model_fields[name]
    texts = (_docstrings(base).get(name) for base in table.__mro__ if issubclass(base, Table))
    text = info.description or next(filter(None, texts), "")
    description, _, default = text.partition(" Default: ")
    takes = _takes(info.rebuild_annotation())
    return Key(info.alias or name, description, takes, default.removesuffix(".") or _default(info))


def sections() -> list[Section]:
    """All that a design file can hold."""
    found: dict[type[Table], Section] = {}

    def visit(table: type[Table], path: str, description: str) -> None:
        if known := found.get(table):
            found[table] = replace(known, paths=(*known.paths, path))
            return
        found[table] = Section("table", (path or TOP,), description, _keys(table))
        visit_inner(table, path)

    def visit_inner(table: type[Table], path: str) -> None:
        for name, info in table.model_fields.items():
            for inner, suffix in _tables(info.rebuild_annotation()):
                place = f"{path}.{name}{suffix}".lstrip(".")
                visit(inner, place, described(table, name).description)

    visit(DesignTable, "", "The keys that stand above the first table of a design file.")
    shared = ("part", *Primitive.model_fields)
    common = "These keys belong to each entry of a `chain` or a `circuit`."
    found[Primitive] = Section("part", (EVERY_PART,), common, _keys(Primitive))
    found[WiringTable] = Section("part", (WIRING,), _summary(WiringTable), _keys(WiringTable))
    kinds: dict[str, type[Component]] = {**part_kinds(), BLOCK: Block}
    plainest_first = sorted(kinds.items(), key=lambda pair: (pair[0] != "line", pair[0]))
    for name, kind in [*plainest_first, *sorted(circuit_kinds().items())]:
        whole = issubclass(kind, Composite) and kind is not Block
        left_out = (*shared, *Composite.model_fields) if whole else shared
        keys = tuple(key for key in _keys(kind) if key.name not in left_out)
        found[kind] = Section("circuit" if whole else "part", (name,), _summary(kind), keys)
        visit_inner(kind, name)
    return list(found.values())


def look_up(text: str) -> list[Section]:
    """The sections that a key is in, cut down to that key, and any whole one that it names.

    `text` is like "er", "line.z0" or "plates.p.chain[2].z0".
    """
    *before, last = re.sub(r"\[\d*\]|[\[\]\"']", "", text).strip().split(".")
    everything, found = sections(), list[tuple[int, Section]]()

    def fit(section: Section) -> int:
        return max(len({*before} & {*path.split(".")}) for path in section.paths)

    for section in everything:
        if any(path.removesuffix(".<name>").split(".")[-1] == last for path in section.paths):
            found.append((fit(section) + (not before), section))
        elif keys := tuple(key for key in section.keys if key.name == last):
            found.append((fit(section), replace(section, description="", keys=keys)))
    if {"chain", "circuit", "spec"} & {*before}:
        group = "circuit" if "spec" in before else "part"
        found = [(rank + 9 * (section.group == group), section) for rank, section in found]
    if not found:
        names = {key.name for section in everything for key in section.keys}
        names |= {section.paths[0] for section in everything if section.group != "table"}
        hint = suggestion(last, sorted(names))
        hint = hint if hint.startswith("Did") else '"stripmask explain" lists the tables and parts.'
        raise InputError(f'there is no key "{last}". {hint}')
    best = max(rank for rank, _ in found)
    merged: dict[tuple[str, tuple[Key, ...]], Section] = {}
    for section in (section for rank, section in found if rank == best):
        same = merged.get(identity := (section.description, section.keys))
        merged[identity] = replace(same, paths=same.paths + section.paths) if same else section
    return list(merged.values())


def _keys(table: type[Table]) -> tuple[Key, ...]:
    return tuple(described(table, name) for name in table.model_fields)


def _summary(table: type[Table]) -> str:
    return " ".join((table.__doc__ or "").partition("\n\n")[0].split())


@cache
def _docstrings(table: type[Table]) -> dict[str, str]:
    """Python keeps no docstring of an attribute, so they are read from the source."""
    try:
        [definition] = ast.parse(textwrap.dedent(inspect.getsource(table))).body
    except (OSError, TypeError):  # a user's part that was typed at a prompt
        return {}
    assert isinstance(definition, ast.ClassDef)
    found = {}
    for pair in pairwise(definition.body):
        match pair:
            case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(ast.Constant(str(text))):
                found[name] = " ".join(text.split())
    return found


def _default(info: FieldInfo) -> str:
    if info.is_required():
        return REQUIRED
    if info.default_factory or info.default in (None, (), ""):
        return ""
    value = info.default
    if not isinstance(value, str | int):
        value = TypeAdapter(info.rebuild_annotation()).dump_python(value, mode="json")
    text = json.dumps(value, ensure_ascii=False)
    return "`{}`".format(re.sub(r"\d+\.\d+", lambda number: f"{float(number[0]):.4g}", text))


def _tables(annotation: Any) -> Iterator[tuple[type[Table], str]]:
    """The tables that a value holds, each with ".<name>" if they are held by their names."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        lazy = [each.table(arguments[0]) for each in arguments if isinstance(each, OnUse)]
        yield from _tables([*lazy, arguments[0]][0])
    elif origin is dict:
        yield from ((table, ".<name>") for table, _ in _tables(arguments[1]))
    elif origin:
        yield from dict.fromkeys(found for each in arguments for found in _tables(each))
    elif isinstance(annotation, type) and issubclass(annotation, Table):
        yield from [] if issubclass(annotation, Component) else [(annotation, "")]


def _takes(annotation: Any) -> str:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        said = [each.words for each in arguments if isinstance(each, Takes)]
        words = said[-1] if said else _takes(arguments[0])
        named = words == "a table" and any(isinstance(x, BeforeValidator) for x in arguments)
        return "a name or a table" if named else words
    if origin in (Union, UnionType):
        return " or ".join(dict.fromkeys(_takes(a) for a in arguments if a is not NoneType))
    if origin is Literal:
        return ", ".join(f"`{json.dumps(choice)}`" for choice in arguments)
    if origin is tuple:
        inner = _takes(arguments[0])
        count = "a list" if ... in arguments else f"a list of {len(arguments)}"
        return count if inner.startswith("a list") else f"{count}, each {inner}"
    return _PLAIN.get(annotation, "a table")
