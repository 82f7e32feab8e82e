"""A JSON Schema of the design file, from which editors complete keys."""

import json
from dataclasses import dataclass, field
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from artwork.core.fields import Table
from artwork.core.geometry import Heading
from artwork.core.path import Route
from artwork.design.model import DesignTable
from artwork.design.netlist import Wired
from artwork.design.part import PartTable
from artwork.design.spec import SpecTable

Schema = dict[str, Any]

_TEXT: Schema = {"type": "string"}
_JOINTS = {"anyOf": [_TEXT, {"type": "array", "items": _TEXT}]}
_WIRING = {"from": _JOINTS, "to": _JOINTS, "heading": {"enum": [way.word for way in Heading]}}
_PLAIN: dict[Any, Schema] = {
    str: _TEXT,
    bool: {"type": "boolean"},
    int: {"type": "integer"},
    Route: {"type": "array", "items": _TEXT},
}
_QUANTITY = {"type": ["string", "number"]}  # its unit is checked by stripmask itself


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
        for key, info in table.model_fields.items():
            keys[key] = self._of(info.rebuild_annotation())
            if isinstance(info.default, str | bool | int):
                keys[key] = keys[key] | {"default": info.default}
        required = [key for key, info in table.model_fields.items() if info.is_required()]
        rules = {"type": "object", "additionalProperties": False, "properties": keys | more}
        return rules | ({"required": required} if required else {})

    def _of(self, annotation: Any) -> Schema:
        origin, arguments = get_origin(annotation), get_args(annotation)
        if origin is Annotated:
            # A table that is parsed first may be given by its name alone.
            inner = self._of(arguments[0])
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
            return {"type": "array", "items": self._of(arguments[0]), **count}
        if origin is dict:
            return {"type": "object", "additionalProperties": self._of(arguments[1])}
        if annotation in (PartTable, SpecTable, Wired) or issubclass(annotation, Table):
            return self._defined(annotation)
        return _PLAIN.get(annotation, _QUANTITY)

    def _defined(self, kind: Any) -> Schema:
        if (name := kind.__name__) not in self.definitions:
            if kind is SpecTable:
                self.definitions[name] = self._one_of(SpecTable.kinds, "circuit", {})
            elif kind in (PartTable, Wired):
                wiring = _WIRING if kind is Wired else {}
                self.definitions[name] = self._one_of(PartTable.kinds, "part", wiring)
            else:
                self.definitions[name] = self.table(kind)
        return {"$ref": f"#/definitions/{name}"}

    def _one_of(self, kinds: dict[str, Any], key: str, more: dict[str, Any]) -> Schema:
        return {
            "anyOf": [
                self.table(kinds[name], **more, **{key: {"const": name}}) for name in sorted(kinds)
            ]
        }
