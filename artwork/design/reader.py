"""From a file or a template's name to a Design, with errors that name the key and a remedy."""

from collections.abc import Mapping
from contextvars import copy_context
from pathlib import Path
from typing import Any

import numpy as np

from artwork.core.fields import complex_text, is_name_letter, plain_name
from artwork.core.geometry import Layer
from artwork.core.load import design_folder
from artwork.core.table import validate
from artwork.design.model import FORMAT, Design, DesignTable, SharedTables
from artwork.design.overrides import apply_override
from artwork.design.templates import templates
from artwork.design.toml_file import read_toml
from synth.errors import InputError, located, suggestion


def load(
    source: str | Path | Mapping[str, Any],
    overrides: Mapping[str, Any] | None = None,
    folder: Path = Path(),
) -> Design:
    """Read a design from a file, from a template by its name, or from a file's content, whose file
    names are relative to `folder`."""
    content = source if isinstance(source, Mapping) else None
    source = "design" if isinstance(source, Mapping) else source
    path = folder / source if content is not None else _find(source)
    with located(source):
        document = _of_this_format(read_toml(path) if content is None else _as_toml(content))
        typed = document.get("amplifier")
        if isinstance(typed, dict) and "frequency" in document and "frequency" in (overrides or {}):
            typed.setdefault("data_frequency", document["frequency"])
        for key, value in (overrides or {}).items():
            apply_override(document, key, _as_toml(value))
        if isinstance(document.get("include"), str):
            document = _with_shared(document, path.parent)
        reading = copy_context()
        reading.run(design_folder.set, path.parent)
        return resolve(reading.run(validate, DesignTable, document), document, path, str(source))


def resolve(table: DesignTable, document: Mapping[str, Any], path: Path, source: str) -> Design:
    """Fill in the presets. `path` is where the design lies, and `source` how messages name it."""
    frequency = table.frequency or 0.0
    with located("substrate"):
        substrate = table.substrate.resolve()
    housing = None
    if table.housing or table.amplifier:
        from artwork.design.housing import housing_spec

        with located("housing"):
            housing = housing_spec(
                table.housing, substrate, table.plates, table.amplifier, frequency
            )
    with located("process"):
        process = table.process.resolve(substrate)
    # A foundry adds its own etch factor.
    usual_layer = "finished" if table.process.preset == "foundry" else "mask"
    return Design(
        name=table.name or name_from_stem(path.stem),
        revision=table.revision,
        frequency=frequency,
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
        source=source,
        folder=path.absolute().parent,
        document=document,
        blocks=table.blocks,
        goals=table.goals,
        solver=table.solver,
        frozen=table.frozen,
    )


def _find(source: str | Path) -> Path:
    if Path(source).is_file():
        return Path(source)
    if str(source) in (known := templates()):
        return known[str(source)]
    if Path(source).suffix or len(Path(source).parts) > 1:
        raise InputError(f"{source}: there is no such file. Check the path.")
    hint = suggestion(str(source), known)
    raise InputError(f"{source}: there is no such file or template. {hint}")


def _as_toml(value: Any) -> Any:
    """A copy of a Python value, in the types that a TOML file would have given."""
    if isinstance(value, Mapping):
        return {key: _as_toml(entry) for key, entry in value.items() if entry is not None}
    if isinstance(value, list | tuple | np.ndarray):
        return [_as_toml(entry) for entry in value]
    if isinstance(value, complex):
        return complex_text(value)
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
        shared = _of_this_format(read_toml(folder / name))
        validate(SharedTables, shared)
    for key, table in shared.items():
        own = document.setdefault(key, table)
        if isinstance(own, dict):
            document[key] = table | own
    return document


def name_from_stem(stem: str) -> str:
    """A design's name from its file's stem, with what a name cannot hold replaced, as in "amp
    (copy)"."""
    with located("name"):
        kept = "".join(c if is_name_letter(c) or c in " .+-" else "_" for c in stem)
        return plain_name(kept[:64].lstrip(" .+-").rstrip(" ."))
