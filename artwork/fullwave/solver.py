"""Running openEMS until its answer stops changing, and keeping that answer."""

import hashlib
import io
import os
import shutil
import subprocess
import tempfile
import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from zipfile import BadZipFile

import numpy as np

from artwork.export.folder import write_new
from artwork.fullwave.model import Run
from artwork.fullwave.ringdown import Records, spectra
from synth.errors import InputError, UnmakeableError

PROGRAM = "openEMS"
SETTLED = 1e-3  # of the strongest signal, between one look at the records and the next
_LOOKS = 1.12  # each look takes this many times the samples of the last
_WATCHED = np.linspace(0.5, 1.5, 101)  # design frequencies


def cache_folder() -> Path:
    if chosen := os.environ.get("STRIPMASK_CACHE"):
        return Path(chosen)
    base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    return Path(base or Path.home() / ".cache", "stripmask")


def records_of(run: Run, threads: int, tell: Callable[[float], None]) -> Records:
    """`tell` hears the simulated time while the solver runs."""
    kept = cache_folder() / f"{hashlib.sha256(run.model.encode()).hexdigest()[:32]}.npz"
    with suppress(OSError, ValueError, KeyError, EOFError, BadZipFile), np.load(kept) as saved:
        return Records(saved["samples"], saved["starts"], float(saved["interval"]))
    records = _solved(run, threads, tell)
    np.savez_compressed(buffer := io.BytesIO(), **vars(records))
    with suppress(InputError):  # a cache that cannot be written only costs time
        write_new(kept, buffer.getvalue(), overwrite=True)
    return records


def unsettled(run: Run, records: Records) -> float:
    """How far the spectra moved over the last two looks."""
    counts = [int(len(records.samples) / _LOOKS**back) for back in range(3)]
    last, *earlier = (
        spectra(records.until(count), run.quiet, run.frequency * _WATCHED) for count in counts
    )
    return float(np.max(np.abs(earlier - last) / np.abs(last).max(axis=1, keepdims=True)))


def _solved(run: Run, threads: int, tell: Callable[[float], None]) -> Records:
    """The looks are at fixed counts of samples, so the result does not depend on the machine."""
    with tempfile.TemporaryDirectory(prefix="stripmask-") as scratch:
        folder, look = Path(scratch), 0
        (folder / "model.xml").write_text(run.model, encoding="ascii")
        with _started(folder, threads) as (child, log):
            while True:
                with suppress(subprocess.TimeoutExpired):
                    child.wait(0.2)
                ended, records = child.returncode is not None, _read(folder, run.probes)
                if records:
                    if not np.isfinite(records.samples).all():
                        raise UnmakeableError(f"{PROGRAM} diverged. Try another --fineness.")
                    tell(len(records.samples) * records.interval)
                    look = look or int(run.shortest / records.interval)
                    while look <= len(records.samples):
                        if unsettled(run, records.until(look)) < SETTLED:
                            return records.until(look)
                        look = int(look * _LOOKS)
                if ended:
                    break
    if child.returncode or not records or len(records.samples) * records.interval < run.shortest:
        raise UnmakeableError(
            f"{PROGRAM} stopped early with status {child.returncode}. Check that it runs alone, "
            f"and that memory and disk are not full. Its last words:\n{''.join(log).rstrip()}"
        )
    return records


@contextmanager
def _started(folder: Path, threads: int) -> Iterator[tuple[subprocess.Popen[str], deque[str]]]:
    if (program := shutil.which(PROGRAM)) is None:
        raise UnmakeableError(
            f"{PROGRAM} is not on the PATH. On Debian or Ubuntu, install it with "
            '"sudo apt-get install openems"; elsewhere see https://openems.de. '
            "No other command needs it."
        )
    # It prints every few seconds, so a broken pipe ends it even if we are killed outright.
    with subprocess.Popen(
        [Path(program).absolute(), "model.xml", f"--numThreads={threads}"],
        cwd=folder,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    ) as child:
        log: deque[str] = deque(maxlen=5)
        reader = threading.Thread(target=log.extend, args=[child.stdout], daemon=True)
        try:
            reader.start()
            yield child, log
        finally:
            child.kill()
            reader.join()


def _read(folder: Path, probes: tuple[str, ...]) -> Records | None:
    """As much as all the probes have written so far."""
    tables = []
    for name in probes:
        path = folder / name
        lines = path.read_text().split("\n")[:-1] if path.exists() else []
        if len(rows := [line for line in lines if not line.startswith("%")]) < 3:
            return None
        tables.append(np.loadtxt(rows))
    count = min(map(len, tables))
    times, samples = np.transpose([table[:count] for table in tables])
    return Records(samples, times[0], float(times[2, 0] - times[0, 0]) / 2)
