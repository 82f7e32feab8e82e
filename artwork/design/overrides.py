"""Changing single keys of a design without editing its file."""

import re
from typing import Any

import tomli

from synth.errors import InputError

_STEP = re.compile(r"[^.\[\]]+")


def parse_override(text: str) -> tuple[str, Any]:
    """Read KEY=VALUE into a key and a value. A value that is not TOML is a string, so that 2.4GHz
    needs no quotes."""
    key, equals, value = (part.strip() for part in text.partition("="))
    if not (key and equals):
        raise InputError(f'--set {text}: write it as KEY=VALUE, like "substrate.er=9.8".')
    try:
        return key, tomli.loads(f"value = {value}")["value"]
    except (ValueError, RecursionError):
        return key, value


def apply_override(document: dict[str, Any], key: str, value: Any) -> None:
    """Set one key of a document. A list's entry is chosen by index or by name, as in chain[2].z0 or
    chain.transformer.z0."""
    *path, last = _STEP.findall(key) or [key]
    holder: Any = document
    for step in path:
        at = _position(holder, step, key)
        holder = holder.setdefault(at, {}) if isinstance(holder, dict) else holder[at]
    holder[_position(holder, last, key)] = value


def _position(holder: Any, step: str, key: str) -> str | int:
    if isinstance(holder, dict):
        return step
    for index, entry in enumerate(holder if isinstance(holder, list) else ()):
        if step == str(index) or (isinstance(entry, dict) and entry.get("name") == step):
            return index
    raise InputError(
        f'cannot set {key}: there is no "{step}" at that place. '
        "Choose a list's entry by the name that the file gives it, or by its index from 0."
    )
