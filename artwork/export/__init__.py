"""Writers. Each module of `formats` is one format, named as `--only` names it."""

import importlib
import pkgutil
from collections.abc import Collection
from types import ModuleType

from artwork.export import formats
from artwork.export.product import Product
from synth.errors import InputError, suggestion


def format_names() -> list[str]:
    return [module.name for module in pkgutil.iter_modules(formats.__path__)]


def require_formats(names: Collection[str]) -> None:
    for name in names:
        if name not in format_names():
            raise InputError(f'unknown format "{name}". {suggestion(name, format_names())}')


def render(product: Product, only: Collection[str] | None = None) -> dict[str, bytes]:
    """The content of every file, by its name."""
    usual = (name for name in format_names() if not getattr(_format(name), "ON_REQUEST", False))
    files: dict[str, bytes] = {}
    for name in sorted(set(only or [*usual, *product.design.extra_formats])):
        for file, content in _format(name).files(product):
            if file.casefold() in map(str.casefold, files):
                raise InputError(f"two files would be named {file}. Rename that plate.")
            files[file] = content
    return dict(sorted(files.items()))


def _format(name: str) -> ModuleType:
    return importlib.import_module(f"{formats.__name__}.{name}")
