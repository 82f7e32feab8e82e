"""Replacing the content of an output folder, all at once or not at all.

A build holds the folder's lock while it writes. It writes every new file under a scratch name,
then a journal of the names that will change, and only then renames. Removing the journal
completes the build. While a journal is there, `_undo` can put the last build back, whether this
process failed or another was killed.
"""

import hashlib
import json
import os
import shutil
import sys
import time
import uuid
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from synth.errors import InputError

RECORD = ".stripmask"  # the files that the last build wrote, with their hashes

_SCRATCH = f"{RECORD}-"
_JOURNAL = f"{_SCRATCH}journal"
_LOCK = f"{_SCRATCH}lock"  # only on Windows; elsewhere the folder itself is locked
_PATIENCE = 60  # seconds to wait for another build

_Journal = dict[str, str | None]  # each name with the hash of its new content, or None if it goes


@contextmanager
def writing(target: Path) -> Iterator[None]:
    """Turn a failure to write into an error that names `target` and a remedy."""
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
        with _locked(folder):
            _mend(folder)
            return _replace(folder, files)


def mend(path: Path) -> None:
    """If a build was killed while it renamed its files, put the last one back and warn.

    `path` is the folder, or one of its files.
    """
    folder = path if path.is_dir() else path.parent
    if (folder / _JOURNAL).exists():
        with writing(folder), _locked(folder):
            _mend(folder)


def require_new(path: Path) -> None:
    if path.exists():
        raise InputError(f"{path}: exists already. Choose another name, or remove it first.")


def write_new(path: Path, content: bytes, overwrite: bool = False) -> None:
    """Write one file whole, or leave it as it was."""
    if not overwrite:
        require_new(path)
    with writing(path):
        if path.is_dir():
            raise IsADirectoryError("it is a folder")
        path.parent.mkdir(parents=True, exist_ok=True)
        staged = path.with_name(f"{RECORD}.{uuid.uuid4().hex[:12]}")
        try:
            _write(staged, content)
            staged.replace(path)
        finally:
            staged.unlink(missing_ok=True)


def _replace(folder: Path, files: Mapping[str, bytes]) -> list[str]:
    recorded = _read_names(folder / RECORD)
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
    _swap(folder, {**edited, **files, RECORD: record.encode()}, sorted(old.keys() - files.keys()))
    return list(edited)


def _swap(folder: Path, files: Mapping[str, bytes], stale: list[str]) -> None:
    journal: _Journal = dict.fromkeys(stale) | {name: _hash(new) for name, new in files.items()}
    entries = _entries(folder, journal)
    try:
        for path, new, _ in entries[len(stale) :]:
            _write(new, files[path.name])
        _write(staged := folder / f"{_JOURNAL}-new", json.dumps(journal).encode())
        staged.replace(folder / _JOURNAL)
        # Every old file goes before a new one comes, so the folder never shows a mixture.
        for path, _, old in entries:
            if path.exists():
                path.replace(old)
        for path, new, _ in entries[len(stale) :]:
            new.replace(path)
        (folder / _JOURNAL).unlink()
    finally:
        _undo(folder)


def _mend(folder: Path) -> None:
    interrupted = (folder / _JOURNAL).exists()
    kept = _undo(folder)
    if interrupted:
        message = (
            f"{folder}: a build was killed while it replaced these files. "
            "The folder has been put back as it was before that build."
        )
        message += "".join(f" A file that was edited since is kept as {name}." for name in kept)
        warnings.warn(message, stacklevel=3)


def _undo(folder: Path) -> list[str]:
    """Take back the renames of the journal, if there is one, and clear all scratch files.

    This may itself be killed and run again. Returns the new names of files that were edited.
    """
    journal, kept = _read_names(folder / _JOURNAL), []
    entries = _entries(folder, journal)
    for path, new, old in entries:
        arrived = journal[path.name] and not new.exists()
        if path.is_file() and (arrived or old.exists()):
            if arrived and _hash(path.read_bytes()) == journal[path.name]:
                path.replace(new)
                continue
            kept.append(_free_name(folder, path.name))
            path.replace(folder / kept[-1])
        if arrived:
            new.touch()  # so that a second run does not take the old file for the new one
    for path, _, old in entries:
        if old.exists():
            old.replace(path)
    (folder / _JOURNAL).unlink(missing_ok=True)
    for remains in folder.glob(f"{_SCRATCH}*"):
        if remains.name != _LOCK:
            with suppress(OSError):  # the next build tries again
                (shutil.rmtree if remains.is_dir() else Path.unlink)(remains)
    return kept


def _entries(folder: Path, journal: _Journal) -> list[tuple[Path, Path, Path]]:
    """Each file's own path, and the scratch paths of its new and its old content."""
    return [
        (folder / name, folder / f"{_SCRATCH}new{number}", folder / f"{_SCRATCH}old{number}")
        for number, name in enumerate(journal)
    ]


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Wait until no other build writes here. The system frees the lock of a killed process."""
    deadline = time.monotonic() + _PATIENCE
    while (handle := _try_lock(folder)) is None:
        if time.monotonic() > deadline:
            raise OSError(f"another program has held it for {_PATIENCE} s")
        time.sleep(0.02)
    try:
        yield
    finally:
        os.close(handle)


def _try_lock(folder: Path) -> int | None:
    if sys.platform == "win32":
        # Windows removes this file when its handle closes, and denies access for that moment.
        path, flags = folder / _LOCK, os.O_CREAT | os.O_EXCL | os.O_TEMPORARY
        with suppress(FileExistsError):
            with suppress(PermissionError):
                return os.open(path, flags)
            time.sleep(0.5)
            return os.open(path, flags)
        return None

    import fcntl

    handle = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        os.close(handle)
        return None
    except OSError:  # some network file systems have no locks, and a build must still work
        pass
    return handle


def _write(path: Path, content: bytes) -> None:
    """Write through to the disk, so that a power cut cannot leave a renamed but empty file."""
    path.write_bytes(content)
    with path.open("r+b") as file:
        os.fsync(file)


def _free_name(folder: Path, name: str) -> str:
    names = (f"{name}.edited{number or ''}" for number in count())
    return next(name for name in names if not (folder / name).exists())


def _read_names(path: Path) -> _Journal:
    """The entries of a record or a journal, without any that lead out of the folder."""
    with suppress(FileNotFoundError, IsADirectoryError, ValueError, AttributeError):
        entries = json.loads(path.read_bytes()).items()
        return {name: digest for name, digest in entries if Path(name).name == name != ".."}
    return {}


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
