"""Writers of output files. Each module of `formats` is one format, and `--only` takes its name."""

import importlib
import pkgutil
from collections.abc import Collection, Iterable, Mapping
from itertools import chain
from types import ModuleType

from artwork.export import formats
from artwork.export.formats.html import REPORT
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


def chosen_formats(product: Product, only: Collection[str] | None) -> list[str]:
    """Those in `only`, or else the usual ones and those that the design adds."""
    usual = (name for name in format_names() if not getattr(_format(name), "ON_REQUEST", False))
    return sorted(set(only or [*usual, *product.design.extra_formats]))


def render(
    product: Product,
    only: Collection[str] | None = None,
    parallel: bool = False,
    report: str | None = None,
) -> dict[str, bytes]:
    """The bytes of every output file by its name. `report` is that page, if it is made already."""

    def made(name: str) -> list[tuple[str, bytes]]:
        if name == "html" and report:
            return [(REPORT, report.encode())]
        return list(_format(name).files(product))

    names = chosen_formats(product, only)
    slow = [name for name in _SLOWEST_FIRST if name in names]
    names = list(dict.fromkeys([*slow, *names]))
    batches: Iterable[list[tuple[str, bytes]]] = map(made, names)
    if parallel and len(slow) >= _LEAST_FOR_WORKERS:
        for library in ("ezdxf", "artwork.sheets.page_pdf"):
            importlib.import_module(library)  # once, for all the workers
        if {"html", "s2p"} <= set(names):
            _ = [plate.s for plate in product.plates if plate.predicted]  # and so is each sweep
        batches = shared_map(made, names)
    by_format = dict(zip(names, batches, strict=True))
    files: dict[str, tuple[str, bytes]] = {}
    for file, content in chain(*by_format.values()):
        if file.casefold() in files:
            raise InputError(f"two files would be named {file}. Rename that plate.")
        files[file.casefold()] = file, content
    if by_format.pop("html", None):
        files[REPORT] = REPORT, _with_files(files[REPORT][1], by_format)
    return dict(sorted(files.values()))


def _with_files(report: bytes, by_format: Mapping[str, list[tuple[str, bytes]]]) -> bytes:
    from artwork.report.deliveries import Delivery, with_files

    deliveries = []
    for name, batch in by_format.items():
        recipient, purpose = getattr(_format(name), "GOES_TO", ("You", ""))
        deliveries.append(Delivery(recipient, purpose, [file for file, _ in batch]))
    return with_files(report.decode(), deliveries).encode()


def _format(name: str) -> ModuleType:
    return importlib.import_module(f"{formats.__name__}.{name}")
