"""A JSON Schema of the design file, from which editors complete keys."""

import json
from dataclasses import dataclass, field
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from artwork.core.component import Component, Composite
from artwork.core.netlist import Instance
from artwork.core.pose import HEADINGS
from artwork.core.route import Route
from artwork.core.table import OnUse, Table
from artwork.core.vary import Vary
from artwork.design.goals import GoalLimit
from artwork.design.keys import REQUIRED, described
from artwork.design.model import DesignTable
from artwork.design.netlist import BLOCK, Block, WiringTable, circuit_kinds
from artwork.design.plate import COMPACT
from artwork.parts.kinds import part_kinds
from synth.network.load import Load

Schema = dict[str, Any]

_TEXT: Schema = {"type": "string"}
_HEADING = {"anyOf": [{"enum": list(HEADINGS)}, _TEXT]}
_STEP = {
    "type": "object",
    "additionalProperties": False,
    "properties": {"turn": _TEXT, "radius": _TEXT, "length": _TEXT, "heading": _HEADING},
}
_PLAIN: dict[Any, Schema] = {
    str: _TEXT,
    bool: {"type": "boolean"},
    int: {"type": "integer"},
    Load: {"type": ["string", "number", "array"]},
    Route: {"type": "array", "items": {"anyOf": [_TEXT, _STEP]}},
}
_QUANTITY = {"type": ["string", "number"]}  # its unit is checked by stripmask itself
_RANGES = {"type": "object", "additionalProperties": {"type": "array", "items": _QUANTITY}}
_VARY = {"anyOf": [{"type": "array", "items": _TEXT}, _RANGES]}


def schema_text() -> str:
    writer = _Writer()
    head = {"$schema": "http://json-schema.org/draft-07/schema#", "title": "stripmask design"}
    whole = head | writer.table(DesignTable) | {"definitions": writer.definitions}
    return json.dumps(whole, indent=1, ensure_ascii=False) + "\n"


@dataclass
class _Writer:
    definitions: dict[str, Schema] = field(default_factory=dict)

    def table(self, table: type[Table], **more: Schema) -> Schema:
        keys = {}
        for name, info in table.model_fields.items():
            key = described(table, name)
            rules = self._of(info.rebuild_annotation())
            # Draft 7 takes no notice of what stands beside a reference.
            rules = {"allOf": [rules]} if "$ref" in rules else rules
            default = f" Default: {key.default}." * (key.default not in ("", REQUIRED))
            text = f"{key.description} Takes {key.takes}.{default}"
            keys[key.name] = rules | {"description": text}
            if isinstance(info.default, str | bool | int):
                keys[key.name]["default"] = info.default
        others = table.__annotations__.get("__pydantic_extra__")
        required = [key for key, info in table.model_fields.items() if info.is_required()]
        rules = {"type": "object", "additionalProperties": False, "properties": keys | more}
        rules |= self._of(others) if others else {}
        return rules | ({"required": required} if required else {})

    def _of(self, annotation: Any) -> Schema:
        origin, arguments = get_origin(annotation), get_args(annotation)
        if annotation == Vary:
            return _VARY
        if origin is Annotated:
            lazy = [each.table(arguments[0]) for each in arguments if isinstance(each, OnUse)]
            inner = self._of([*lazy, arguments[0]][0])
            for wrapper in (x for x in arguments if type(x).__name__ == "WrapValidator"):
                counted = wrapper.json_schema_input_type is int
                return {"anyOf": [_PLAIN[int] if counted else {"const": COMPACT}, inner]}
            # A table that is parsed first may be given by its name alone.
            named = "$ref" in inner and any(
                type(x).__name__ == "BeforeValidator" for x in arguments
            )
            return {"anyOf": [_TEXT, inner]} if named else inner
        if origin in (Union, UnionType):
            options = [self._of(option) for option in arguments if option is not NoneType]
            return options[0] if options.count(options[0]) == len(options) else {"anyOf": options}
        if origin is Literal:
            return {"enum": list(arguments)}
        if origin is tuple:
            count = (
                {} if ... in arguments else dict.fromkeys(("minItems", "maxItems"), len(arguments))
            )
            listed = {"type": "array", "items": self._of(arguments[0]), **count}
            return {"anyOf": [listed["items"], listed]} if arguments[0] is GoalLimit else listed
        if origin is dict:
            return {"type": "object", "additionalProperties": self._of(arguments[1])}
        if annotation is Instance or issubclass(annotation, Table):
            return self._defined(annotation)
        return _PLAIN.get(annotation, _QUANTITY)

    def _defined(self, kind: Any) -> Schema:
        if (name := kind.__name__) not in self.definitions:
            if kind is Composite:
                self.definitions[name] = self._one_of(circuit_kinds(), "circuit", {})
            elif kind in (Component, Instance):
                kinds = circuit_kinds() | {BLOCK: Block} | part_kinds()
                wiring = self.table(WiringTable)["properties"] if kind is Instance else {}
                self.definitions[name] = self._one_of(kinds, "part", wiring)
            else:
                self.definitions[name] = self.table(kind)
        return {"$ref": f"#/definitions/{name}"}

    def _one_of(self, kinds: dict[str, Any], key: str, more: dict[str, Any]) -> Schema:
        tables = [
            self.table(kinds[name], **more, **{key: {"const": name}}) for name in sorted(kinds)
        ]
        for table in tables:
            table["required"] = [key, *table.get("required", ())]
            for only_in_a_part in Composite.model_fields if key == "circuit" else ():
                del table["properties"][only_in_a_part]
        return {"anyOf": tables}
