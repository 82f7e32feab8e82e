"""Keeping the results of solves and searches on disk, under a hash of their input."""

import hashlib
import os
import uuid
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

Arrays = Mapping[str, Any]


def cache_folder() -> Path:
    if chosen := os.environ.get("STRIPMASK_CACHE"):
        return Path(chosen)
    base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    return Path(base or Path.home() / ".cache", "stripmask")


@cache
def source_hash() -> bytes:
    """A hash of stripmask's own code, on which the result of a search depends."""
    root, digest = Path(__file__).parents[2], hashlib.sha256()
    for package in ("artwork", "synth"):
        for path in sorted((root / package).rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.digest()


def cached(question: bytes, names: Collection[str], compute: Callable[[], Arrays]) -> Arrays:
    """The named arrays that were kept for this question, or else those that `compute` gives."""
    kept = cache_folder() / f"{hashlib.sha256(question).hexdigest()[:32]}.npz"
    with suppress(OSError, ValueError, KeyError, EOFError, BadZipFile), np.load(kept) as saved:
        return {name: saved[name] for name in names}
    arrays = compute()
    with suppress(OSError):  # a cache that cannot be written only costs time
        kept.parent.mkdir(parents=True, exist_ok=True)
        np.savez_compressed(staged := kept.with_name(f"{uuid.uuid4().hex}.npz"), **arrays)
        staged.replace(kept)
    return arrays
