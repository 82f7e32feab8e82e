"""Finding a kind of part by its name. A small build imports only the parts that it uses."""

import importlib
import pkgutil
from functools import cache

import artwork.parts
from artwork.core.component import Primitive

_HOMES = dict.fromkeys(("capacitor", "inductor", "resistor"), "lumped")


@cache
def _modules() -> list[str]:
    """All that may define a kind. The two that users extend define none."""
    names = (module.name for module in pkgutil.iter_modules(artwork.parts.__path__))
    return [name for name in names if name not in ("custom", "released")]


def part_kinds() -> dict[str, type[Primitive]]:
    for module in _modules():
        importlib.import_module(f"artwork.parts.{module}")
    return Primitive.kinds


def part_kind(name: str) -> type[Primitive] | None:
    """The built-in part of this name, or else one that a package offers as an entry point."""
    if (module := _HOMES.get(name, name)) in _modules():
        importlib.import_module(f"artwork.parts.{module}")
    if name not in Primitive.kinds and name not in part_kinds():
        from importlib.metadata import entry_points

        for plugin in entry_points(group="stripmask.parts", name=name):
            plugin.load()
    return Primitive.kinds.get(name)
