"""Public names that are imported when first used, so that a command loads only what it needs."""

import importlib
from collections.abc import Callable
from typing import Any


def lazy_names(package: str, homes: dict[str, str]) -> Callable[[str], Any]:
    """Make a package's `__getattr__`. `homes` maps each module to the names that it holds,
    separated by spaces."""
    modules = {name: home for home, names in homes.items() for name in names.split()}

    def find(name: str) -> Any:
        if name not in modules:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        home = modules[name]
        module = importlib.import_module(home if home.startswith(".") else f".{home}", package)
        return module if home == name else getattr(module, name)

    return find
