"""What a user asks for: build, check, freeze."""

import os
import warnings
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import field, replace
from pathlib import Path
from typing import Any

from artwork import export
from artwork.checks.finding import Finding
from artwork.design.model import Design
from artwork.design.reader import load
from artwork.export.folder import mend, publish, write_new
from artwork.pipeline.make import make
from artwork.pipeline.solving import with_field_solutions
from artwork.product import Product
from artwork.report.summary import summary
from synth.errors import InputError, ModelWarning, UnmakeableError, located
from synth.records import public_record

Location = str | os.PathLike[str]

_OUR_PICTURE = b"Software\0stripmask"  # the PNG text chunk that our pictures carry


@public_record
class Build:
    """What `build` wrote. It can stand for its folder wherever a path is taken."""

    folder: Path
    files: tuple[Path, ...]
    summary: dict[str, Any]  # the content of design.json
    _product: Product = field(repr=False, compare=False)

    def __fspath__(self) -> str:
        return str(self.folder)

    def _repr_html_(self) -> str:
        return shown(self._product)


def shown(product: Product) -> str:
    from artwork.export.formats.svg import preview
    from artwork.report.notebook import notebook_html

    return notebook_html(product, preview)


class CheckError(UnmakeableError):
    """The design fails checks that it does not waive."""

    def __init__(self, message: str, findings: tuple[Finding, ...] = ()) -> None:
        super().__init__(message)
        self.findings = findings


def build(
    design: Design | Location,
    output: Location | None = None,
    only: Collection[str] | None = None,
    *,
    parallel: bool = False,
) -> Build:
    """Check a design and write its files. `only` names formats, such as ["gds", "pdf"].

    `parallel` lets a forked process draw the PDF sheets.
    """
    design = _loaded(design)
    only = [only] if isinstance(only, str) else only
    folder = output_folder(design, output)
    product = raise_on_errors(product_for(design, folder, only), folder)
    with located(design.source):
        files = export.render(product, only, parallel)
    return written(product, folder, files)


def product_for(design: Design, folder: Path, only: Collection[str] | None) -> Product:
    """With all that these formats need solved."""
    export.require_formats(only or ())
    with located(f"{design.source}: export.also"):
        export.require_formats(design.extra_formats)
    mend(folder)
    product = make(design)
    return with_field_solutions(product) if not only or {"s2p", "html"} & set(only) else product


def written(product: Product, folder: Path, files: Mapping[str, bytes]) -> Build:
    for name in publish(folder, files):
        message = f"a file of the last build was edited since. It is kept as {folder / name}."
        warnings.warn(message, stacklevel=3)
    return Build(folder, tuple(folder / name for name in files), summary(product), product)


def check(design: Design | Location) -> tuple[Finding, ...]:
    """The findings that the design does not waive. Writes nothing."""
    return with_warnings(make(_loaded(design))).failed


def freeze(design: Design | Location, file: Location | None = None) -> Path:
    """Write a design file that builds this metal in every later release."""
    design = _loaded(design)
    path = Path(file or f"{design.name}-frozen.toml")
    return write_frozen(raise_on_errors(make(design), output_folder(design, None)), path)


def write_frozen(product: Product, path: Path) -> Path:
    from artwork.design.frozen import frozen_design

    folder, tables = path.absolute().parent, {}
    if product.housing:
        tables["housing"] = product.housing.frozen_keys()
    if product.amplifier:
        from artwork.amplifier.frozen import frozen_keys

        tables["amplifier"] = frozen_keys(product.amplifier, folder)
    layouts = [
        replace(layout, circuit=replace(layout.circuit, correction=plate.solved))
        for plate in product.plates
        for layout in [plate.drawing.layout]
    ]
    write_new(path, frozen_design(product.design, layouts, tables, folder).encode())
    return path


def output_folder(design: Design, output: Location | None) -> Path:
    """A frozen design keeps its name, so by default it has a folder apart from its source's."""
    return (
        Path("output", design.name + "-frozen" * design.frozen) if output is None else Path(output)
    )


def raise_on_errors(product: Product, folder: Path) -> Product:
    """Raises CheckError, with a picture beside `folder`; or removes an earlier such picture."""
    with_warnings(product)
    whole = folder if folder.name not in ("", "..") else folder.resolve()
    picture = whole.parent / f"{whole.name}-findings.png"
    with suppress(OSError):
        if _OUR_PICTURE in picture.read_bytes():
            picture.unlink()
    if not product.failed:
        return product

    from artwork.report.pictures import findings_picture

    lines = [f"{product.design.source}: {finding}" for finding in product.failed]
    try:
        if {f.plate for f in product.failed} & {drawing.name for drawing in product.drawings}:
            write_new(picture, findings_picture(product.drawings, product.failed))
            lines.append(f"No masks were written. The findings are marked in {picture}.")
        else:
            lines.append("No masks were written.")
    except InputError as error:
        lines.append(f"No masks were written, nor a picture of the findings: {error}")
    waiver = f'waive = [{{ finding = "{product.failed[0].name}", reason = "..." }}]'
    if product.design.from_options:
        options = (f"--waive {finding.rule}" for finding in product.failed)
        lines.append(f"To accept them, add {' '.join(options)}")
    else:
        lines.append(f"To accept one, put this above the design's first table: {waiver}")
    raise CheckError("\n".join(lines), product.failed)


def _loaded(design: Design | Location) -> Design:
    return design if isinstance(design, Design) else load(os.fspath(design))


def with_warnings(product: Product) -> Product:
    for warning in product.warnings:
        warnings.warn(f"{product.design.source}: {warning}", ModelWarning, stacklevel=4)
    return product
