"""Replacing the content of an output folder, all at once or not at all."""

import hashlib
import json
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from synth.errors import InputError

RECORD = ".stripmask"  # the files that the last build wrote, with their hashes


@contextmanager
def writing(target: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{target}: cannot be written: {error.strerror or error}. "
            "Free some space, close programs that hold its files, or choose another place."
        ) from None


def publish(folder: Path, files: Mapping[str, bytes]) -> list[str]:
    """Write `files` and remove those of the last build.

    One that was edited since is kept under another name. Returns those names.
    """
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        recorded = _recorded(folder)
        for name, content in files.items():
            path = folder / name
            if path.is_dir() or (
                path.exists() and name not in recorded and path.read_bytes() != content
            ):
                raise InputError(
                    f"{path}: is in the way, and stripmask did not write it. "
                    "Move it, or choose another output folder."
                )
        old = {name: (folder / name).read_bytes() for name in recorded if (folder / name).is_file()}
        edited = {
            _free_name(folder, name): content
            for name, content in old.items()
            if _hash(content) != recorded[name] and content != files.get(name)
        }
        record = json.dumps({name: _hash(content) for name, content in files.items()}, indent=1)
        _swap(
            folder, {**edited, **files, RECORD: record.encode()}, sorted(old.keys() - files.keys())
        )
        for remains in folder.glob(f"{RECORD}-*"):  # of a build that was killed
            (shutil.rmtree if remains.is_dir() else Path.unlink)(remains)
    return list(edited)


def _free_name(folder: Path, name: str) -> str:
    names = (f"{name}.edited{number or ''}" for number in count())
    return next(name for name in names if not (folder / name).exists())


def write_new(path: Path, content: bytes, overwrite: bool = False) -> None:
    if path.exists() and not overwrite:
        raise InputError(f"{path}: exists already. Choose another name, or remove it first.")
    with writing(path):
        if path.is_dir():
            raise IsADirectoryError("it is a folder")
        path.parent.mkdir(parents=True, exist_ok=True)
        _swap(path.parent, {path.name: content}, [])


def _swap(folder: Path, files: Mapping[str, bytes], stale: list[str]) -> None:
    """Everything is written in full before the first old file moves; any failure moves back."""
    with tempfile.TemporaryDirectory(prefix=f"{RECORD}-", dir=folder) as scratch:
        moves = [
            (folder / name, Path(scratch, f"old{number}"))
            for number, name in enumerate([*stale, *files])
            if (folder / name).exists()
        ]
        # Made in the folder itself, a file inherits that folder's permissions on Windows.
        staged = [folder / f"{Path(scratch).name}-{number}" for number in range(len(files))]
        moves += [(path, folder / name) for path, name in zip(staged, files, strict=True)]
        begun = []
        try:
            for path, content in zip(staged, files.values(), strict=True):
                path.write_bytes(content)
            for move in moves:
                begun.append(move)
                move[0].replace(move[1])
        except BaseException:
            for source, target in reversed(begun):
                if not source.exists():
                    target.replace(source)
            for path in staged:
                path.unlink(missing_ok=True)
            raise


def _recorded(folder: Path) -> dict[str, str]:
    with suppress(OSError, ValueError, AttributeError):
        entries = json.loads((folder / RECORD).read_bytes()).items()
        return {name: digest for name, digest in entries if Path(name).name == name}
    return {}


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
