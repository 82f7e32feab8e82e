"""The main jobs beside their peers, each the best of five runs taken in turn.

pip install ".[peers]"; python benchmarks/speed.py
"""

import os
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import numpy as np

import synth

_IMPEDANCES = np.linspace(20, 100, 100_000)
_PAIR = (
    '{ part = "line", z0 = 55, length = "60 deg" }, { part = "stub", z0 = 70, length = "15 deg" },'
)


class Cost(NamedTuple):
    seconds: float
    megabytes: float = 0.0

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s" + f", {self.megabytes:.0f} MB" * bool(self.megabytes)


Job = Callable[[], Cost]


def process(*arguments: str | Path) -> Cost:
    start = time.perf_counter()
    quiet = subprocess.DEVNULL
    child = subprocess.Popen([sys.executable, *arguments], stdout=quiet, stderr=quiet)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit(f"failed: {arguments}")
    return Cost(time.perf_counter() - start, usage.ru_maxrss / 1024)


def call(job: Callable[[], object]) -> Cost:
    start = time.perf_counter()
    job()
    return Cost(time.perf_counter() - start)


def bisect_with_scikit_rf() -> None:
    import skrf

    warnings.simplefilter("ignore")  # of one frequency given many times
    frequency = skrf.Frequency.from_f(np.full(len(_IMPEDANCES), 1e10), unit="Hz")
    low, high = np.full_like(_IMPEDANCES, 1e-5), np.full_like(_IMPEDANCES, 1e-2)
    for _ in range(24):
        middle = np.sqrt(low * high)
        line = skrf.media.MLine(frequency, w=middle, h=0.635e-3, t=5e-6, ep_r=9.8)
        too_narrow = line.z0_characteristic.real > _IMPEDANCES
        low, high = np.where(too_narrow, middle, low), np.where(too_narrow, high, middle)


def chain(folder: Path, parts: int) -> Path:
    path, feed = folder / f"chain{parts}.toml", '{ part = "feed" }'
    middle = _PAIR * (parts // 2 - 1)
    path.write_text(f'frequency = "5 GHz"\n[plates.p]\nchain = [{feed}, {middle} {feed}]\n')
    return path


def main(folder: Path) -> None:
    def build(design: str | Path, *options: str) -> Job:
        output = folder / Path(design).stem
        return partial(process, "-m", "artwork", "build", design, "-o", output, *options)

    routing = partial(process, Path(__file__).with_name("peer_layout.py"), folder / "peer.gds")
    widths = partial(synth.microstrip.width, _IMPEDANCES, synth.Substrate(), 1e10)
    short, long = (build(chain(folder, parts), "--only=gds") for parts in (20, 200))
    gds_alone = build("wefax-as-published", "--only=gds")
    pairs: list[tuple[str, Job, str, Job]] = [
        ("`build wefax-as-published --only gds`", gds_alone, "gdsfactory", routing),
        ("`build wefax`, every file", build("wefax"), "gdsfactory", routing),
        ("A chain of 200 parts", long, "20 parts", short),
        # Last, since a child's peak memory starts from that of its parent.
        ("100,000 widths", partial(call, widths), "skrf", partial(call, bisect_with_scikit_rf)),
    ]
    print("| Job | Takes | Beside | Takes | Ratio |\n|---|---|---|---|---|")
    for name, ours, peer, theirs in pairs:
        if peer.isidentifier() and not find_spec(peer):
            print(f"| {name} | {min(ours() for _ in range(5))} | {peer} | not installed | |")
            continue
        mine, other = map(min, zip(*[(ours(), theirs()) for _ in range(5)], strict=True))
        print(f"| {name} | {mine} | {peer} | {other} | {mine.seconds / other.seconds:.3f} |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
