"""Geometry regression tests, for use in your own test suite."""

import os
import warnings
from pathlib import Path

from artwork.checks.comparison import DEFAULT_TOLERANCE, Comparison, Layers, compare, geometry_files
from artwork.export.folder import mend, write_new
from artwork.readers.contents import Choices, Nested

__all__ = ["assert_same_geometry"]

_UPDATE = "STRIPMASK_UPDATE_GOLDEN"
_ON_PURPOSE = f"If that is meant, run the test once with {_UPDATE}=1 and commit the result."


def assert_same_geometry(
    actual: str | os.PathLike[str],
    golden: str | os.PathLike[str],
    *,
    tolerance: float = DEFAULT_TOLERANCE,
    layers: Layers = (),
    update: bool | None = None,
    cell: str | None = None,
    unit: str | None = None,
    nested: Nested | None = None,
) -> None:
    """Fail unless two GDSII, OASIS or DXF files, or two folders, hold the same shapes.

    `tolerance` is in mm. With `update`, which the environment variable STRIPMASK_UPDATE_GOLDEN=1
    turns on by default, golden files that are missing or differ are replaced instead.
    `cell`, `unit` and `nested` say how the files are read, as they do for `stripmask diff`.
    """
    __tracebackhide__ = True
    if update is None:
        update = os.environ.get(_UPDATE) == "1"
    mend(Path(actual))
    mend(Path(golden))
    problems, choices = [], Choices(cell, unit, nested, spelling='{}="{}"')
    for built, kept in _pairs(Path(actual), Path(golden)):
        found = None
        if built.exists() and kept.exists():
            found = compare(built, kept, tolerance, layers, (choices, choices))
            for warning in found.warnings:
                warnings.warn(warning, stacklevel=2)
        if not built.exists():
            problem = f"{built} was not built. If that is meant, remove {kept}."
        elif found and found.same:
            continue
        elif update and built.suffix.lower() == kept.suffix.lower():
            write_new(kept, built.read_bytes(), overwrite=True)
            continue
        elif update:
            problem = f"{kept} cannot be updated from {built.name}: their formats differ."
        elif found:
            problem = _difference(found)
        else:
            problem = f"The golden file {kept} is missing. {_ON_PURPOSE}"
        problems.append(problem)
    if problems:
        raise AssertionError("\n".join(problems))


def _difference(found: Comparison) -> str:
    return f"{found.report('the new geometry', 'the golden file')}\n{_ON_PURPOSE}"


def _pairs(actual: Path, golden: Path) -> list[tuple[Path, Path]]:
    """Pair the golden folder's files with the build's, and add a GDSII file for each new plate.

    Further formats of a known plate are passed over, so that a release may add some.
    """
    if not actual.is_dir():
        return [(actual, golden)]
    names = list(geometry_files(golden)) if golden.is_dir() else []
    built = sorted(geometry_files(actual).values(), key=lambda p: (len(p.stem), p.suffix != ".gds"))
    for path in built:
        plate = path.stem.removesuffix("-r12").removesuffix("-mask").removesuffix("-finished")
        if not {plate, path.stem} & {Path(name).stem for name in names}:
            names.append(path.name)
    if not names:
        raise AssertionError(f"{actual} holds no GDSII, OASIS or DXF file.")
    return [(actual / name, golden / name) for name in names]
