"""From a file or a template's name to a Design, with errors that name the key and a remedy."""

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from pydantic import ValidationError
from pydantic_core import ErrorDetails

from artwork.core.fields import Table, plain_name
from artwork.core.geometry import Layer
from artwork.design.housing import housing_spec
from artwork.design.model import FORMAT, Design, DesignTable, SharedTables
from artwork.design.overrides import apply_override
from artwork.design.templates import templates
from synth.errors import InputError, located, suggestion
from synth.text import read_text

T = TypeVar("T", bound=Table)

# tomllib takes minutes over a key of many thousand parts.
_ENDLESS_KEY = re.compile(r"""(?:\.[ \t]*+(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+){100}""")
_A_TABLE = "should be a table. Write it under a [heading] or in {{ braces }}."
_REMEDIES = {
    "missing": "is missing. Add it.",
    "model_type": _A_TABLE,
    "dict_type": _A_TABLE,
    "tuple_type": "should be a list. Write it in [ brackets ].",
    "string_type": 'should be text. Write it in "quotes".',
    "bool_type": "should be true or false, without quotes.",
    "literal_error": "is {input!r}. Use {expected}.",
    "too_short": "has {actual_length} entries. Give at least {min_length}.",
    "too_long": "has too many entries. Give at most {max_length}.",
}


def load(
    source: str | Path | Mapping[str, Any], overrides: Mapping[str, Any] | None = None
) -> Design:
    """From a file, a template's name, or a file's content."""
    content = source if isinstance(source, Mapping) else None
    source = "design" if isinstance(source, Mapping) else source
    path = Path(source) if content is not None else _find(source)
    with located(source):
        document = _of_this_format(_read(path) if content is None else _as_toml(content))
        typed = document.get("amplifier")
        if isinstance(typed, dict) and "frequency" in document and "frequency" in (overrides or {}):
            typed.setdefault("data_frequency", document["frequency"])
        for key, value in (overrides or {}).items():
            apply_override(document, key, _as_toml(value))
        if isinstance(document.get("include"), str):
            document = _with_shared(document, path.parent)
        table = validate(DesignTable, document)
        with located("substrate"):
            substrate = table.substrate.resolve()
        with located("housing"):
            housing = housing_spec(table.housing, substrate, table.plates, table.amplifier)
        with located("process"):
            process = table.process.resolve(substrate)
        # A foundry adds its own etch factor.
        usual_layer = "finished" if table.process.preset == "foundry" else "mask"
        return Design(
            name=table.name or _name_from_stem(path.stem),
            revision=table.revision,
            frequency=table.frequency,
            substrate=housing.substrate if housing else substrate,
            process=process,
            mask=table.mask,
            plates=table.plates,
            amplifier=table.amplifier,
            housing=housing,
            panel=table.panel,
            tolerance=table.tolerance,
            extra_formats=table.export.also,
            shop_layer=Layer[(table.export.shop_layer or usual_layer).upper()],
            waivers=table.waive,
            source=str(source),
            folder=path.absolute().parent,
            document=document,
        )


def validate(kind: type[T], data: Mapping[str, Any]) -> T:
    try:
        return kind.model_validate(data)
    except ValidationError as failure:
        errors = failure.errors()
    # A list whose entries are wrong is also reported as too short.
    causes = [error for error in errors if error["type"] != "too_short"] or errors
    raise InputError("\n  ".join(_explain(error) for error in causes[:10]))


def _find(source: str | Path) -> Path:
    if Path(source).is_file():
        return Path(source)
    if str(source) in (known := templates()):
        return known[str(source)]
    if Path(source).suffix or len(Path(source).parts) > 1:
        raise InputError(f"{source}: there is no such file. Check the path.")
    hint = suggestion(str(source), known)
    raise InputError(f"{source}: there is no such file or template. {hint}")


def _read(path: Path) -> dict[str, Any]:
    text = read_text(path)
    if _ENDLESS_KEY.search(text):
        raise InputError("is nested too deeply. Check the dots in its keys.")
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError("is nested too deeply. Check its brackets.") from None
    except ValueError as error:
        raise InputError(
            f"is not valid TOML: {error}. Check that line: a value with a unit needs straight "
            'quotes, as in height = "0.635 mm", and a bare number needs a decimal point.'
        ) from None


def _as_toml(value: Any) -> Any:
    """A copy, in the types that a file would have given."""
    if isinstance(value, Mapping):
        return {key: _as_toml(entry) for key, entry in value.items() if entry is not None}
    if isinstance(value, list | tuple | np.ndarray):
        return [_as_toml(entry) for entry in value]
    if isinstance(value, complex):
        return f"{value.real:.12g}{value.imag:+.12g}j"
    return value.item() if isinstance(value, np.generic) else value


def _of_this_format(document: dict[str, Any]) -> dict[str, Any]:
    if str(document.get("format", FORMAT)) != str(FORMAT):
        raise InputError(
            f"format: is {document['format']!r}, and this stripmask reads format {FORMAT}. "
            "Upgrade stripmask, or correct the key."
        )
    return document


def _with_shared(document: dict[str, Any], folder: Path) -> dict[str, Any]:
    name = document.pop("include")
    with located(f"include: {name}"):
        shared = _of_this_format(_read(folder / name))
        validate(SharedTables, shared)
    for key, table in shared.items():
        own = document.setdefault(key, table)
        if isinstance(own, dict):
            document[key] = table | own
    return document


def _name_from_stem(stem: str) -> str:
    """A file such as "amp (copy).toml" is fine, though its stem is not a plain name."""
    with located("name"):
        return plain_name(re.sub(r"[^\w .+-]", "_", stem)[:64].lstrip(" .+-").rstrip(" ."))


def _explain(error: ErrorDetails) -> str:
    steps = [step for step in error["loc"] if step != "[key]"]
    key = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in steps)[1:]
    context = error.get("ctx", {})
    if error["type"] == "value_error":
        problem = str(context["error"])
    elif error["type"] in _REMEDIES:
        problem = _REMEDIES[error["type"]].format(input=error["input"], **context)
    else:
        problem = f"{error['msg'].removeprefix('Input ')}. Correct the value."
    return f"{key}: {problem}" if key else problem
