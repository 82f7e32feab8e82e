"""The design files that ship with the product."""

import re
from pathlib import Path

from synth.errors import InputError, suggestion

_PACKAGE = Path(__file__).parent.parent
_IN_WHEEL, _IN_CHECKOUT = _PACKAGE / "template_files", _PACKAGE.parent / "templates"


def templates() -> dict[str, Path]:
    folder = _IN_WHEEL if _IN_WHEEL.is_dir() else _IN_CHECKOUT
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def template(name: str) -> Path:
    if name not in (known := templates()):
        raise InputError(f'there is no template "{name}". {suggestion(name, known)}')
    return known[name]


def companions(path: Path) -> list[Path]:
    """The data files that a template needs beside it."""
    names = re.findall(r'"([\w.-]+\.s\dp)"', path.read_text(encoding="utf-8"))
    return [file for name in dict.fromkeys(names) if (file := path.parent / name).is_file()]


def summary(path: Path) -> str:
    """The one-line description of a template, which is its first comment."""
    return path.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")
