"""Running openEMS until its answer stops changing, and keeping that answer."""

import shutil
import subprocess
import tempfile
import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np

from artwork.core.cache import cached
from artwork.fullwave.openems.model import Run
from artwork.fullwave.openems.ringdown import Records, spectra
from synth.errors import UnmakeableError

PROGRAM = "openEMS"
SETTLED = 1e-3  # of the strongest signal, between one look at the records and the next
_LOOKS = 1.12  # each look takes this many times the samples of the last
_WATCHED = np.linspace(0.5, 1.5, 101)  # design frequencies


def records_of(run: Run, threads: int, tell: Callable[[float], None]) -> Records:
    """What a run's probes record, from the cache or afresh. `tell` is given the simulated time."""
    names = ("samples", "starts", "interval")
    kept = cached(run.model.encode(), names, lambda: vars(_solved(run, threads, tell)))
    return Records(kept["samples"], kept["starts"], float(kept["interval"]))


def unsettled(run: Run, records: Records) -> float:
    """How far the spectra moved over the last two looks."""
    counts = [int(len(records.samples) / _LOOKS**back) for back in range(3)]
    last, *earlier = (
        spectra(records.until(count), run.quiet, run.frequency * _WATCHED) for count in counts
    )
    return float(np.max(np.abs(earlier - last) / np.abs(last).max(axis=1, keepdims=True)))


def _solved(run: Run, threads: int, tell: Callable[[float], None]) -> Records:
    """Runs openEMS until its spectra settle. They are looked at after fixed counts of samples, so
    the result does not depend on the speed of the machine."""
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
            "The default, --solver planar, does not need it."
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
    """The samples that every probe has written so far, or None if there are too few."""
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
