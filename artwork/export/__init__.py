"""Writers of output files. Each module of `formats` is one format, and `--only` takes its name."""

import importlib
import pkgutil
from collections.abc import Collection, Iterable
from types import ModuleType

from artwork.export import formats
from artwork.export.workers import shared_map
from artwork.product import Product
from synth.errors import InputError, suggestion

_SLOWEST_FIRST = ("housing", "html", "drawing", "assembly", "pdf", "schematic")
_LEAST_FOR_WORKERS = 3  # with fewer slow formats, worker processes save no time


def format_names() -> list[str]:
    return [module.name for module in pkgutil.iter_modules(formats.__path__)]


def require_formats(names: Collection[str]) -> None:
    """Refuse any name that is not that of a format."""
    for name in names:
        if name not in format_names():
            raise InputError(f'unknown format "{name}". {suggestion(name, format_names())}')


def render(
    product: Product, only: Collection[str] | None = None, parallel: bool = False
) -> dict[str, bytes]:
    """The bytes of every output file by its name, for the default formats or for those in
    `only`."""

    def made(name: str) -> list[tuple[str, bytes]]:
        return list(_format(name).files(product))

    usual = (name for name in format_names() if not getattr(_format(name), "ON_REQUEST", False))
    names = sorted(set(only or [*usual, *product.design.extra_formats]))
    slow = [name for name in _SLOWEST_FIRST if name in names]
    batches: Iterable[list[tuple[str, bytes]]] = map(made, names)
    if parallel and len(slow) >= _LEAST_FOR_WORKERS:
        for library in ("ezdxf", "artwork.sheets.page_pdf"):
            importlib.import_module(library)  # once, for all the workers
        if {"html", "s2p"} <= set(names):
            _ = [plate.s for plate in product.plates if plate.predicted]  # and so is each sweep
        batches = shared_map(made, list(dict.fromkeys([*slow, *names])))
    files: dict[str, bytes] = {}
    for batch in batches:
        for file, content in batch:
            if file.casefold() in map(str.casefold, files):
                raise InputError(f"two files would be named {file}. Rename that plate.")
            files[file] = content
    return dict(sorted(files.items()))


def _format(name: str) -> ModuleType:
    return importlib.import_module(f"{formats.__name__}.{name}")
