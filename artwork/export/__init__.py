"""Writers of output files. Each module of `formats` is one format, and `--only` takes its name."""

import importlib
import pkgutil
from collections.abc import Collection
from functools import partial
from itertools import chain
from types import ModuleType

from artwork.export import formats
from artwork.export.formats.html import REPORT
from artwork.export.workers import beside
from artwork.product import Product
from synth.errors import InputError, suggestion

_Batches = dict[str, list[tuple[str, bytes]]]  # the files of each format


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

    def made(maker: str) -> _Batches:
        having = (name for name in names if hasattr(_format(name), maker))
        return {
            name: [(REPORT, report.encode())]
            if name == "html" and report
            else list(getattr(_format(name), maker)(product))
            for name in having
        }

    names = chosen_formats(product, only)
    both = all(any(hasattr(_format(n), maker) for n in names) for maker in ("files", "pdf_files"))
    with beside(partial(made, "pdf_files"), parallel and both) as sheets:
        batches = made("files"), sheets()
    by_format = {name: [*chain(*(each.get(name, ()) for each in batches))] for name in names}
    files: dict[str, tuple[str, bytes]] = {}
    for file, content in chain(*by_format.values()):
        if file.casefold() in files:
            raise InputError(f"two files would be named {file}. Rename that plate.")
        files[file.casefold()] = file, content
    if by_format.pop("html", None):
        files[REPORT] = REPORT, _with_files(files[REPORT][1], by_format)
    return dict(sorted(files.values()))


def _with_files(report: bytes, by_format: _Batches) -> bytes:
    from artwork.report.deliveries import Delivery, with_files

    deliveries = []
    for name, batch in by_format.items():
        recipient, purpose = getattr(_format(name), "GOES_TO", ("You", ""))
        deliveries.append(Delivery(recipient, purpose, [file for file, _ in batch]))
    return with_files(report.decode(), deliveries).encode()


def _format(name: str) -> ModuleType:
    return importlib.import_module(f"{formats.__name__}.{name}")
