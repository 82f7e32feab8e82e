"""Times of the main jobs, best of three.

python benchmarks/speed.py
"""

import subprocess
import sys
import tempfile
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import synth

_PAIR = (
    '{ part = "line", z0 = 55, length = "60 deg" }, { part = "stub", z0 = 70, length = "15 deg" },'
)


def build(design: str, *options: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "artwork", "build", design, "-o", folder, *options]
        subprocess.run(command, check=True, capture_output=True)


def chain(folder: Path, parts: int) -> str:
    middle = _PAIR * (parts // 2 - 1)
    path = folder / f"chain{parts}.toml"
    feed = '{ part = "feed" }'
    path.write_text(f'frequency = "5 GHz"\n[plates.p]\nchain = [{feed}, {middle} {feed}]\n')
    return str(path)


def main() -> None:
    impedances = np.linspace(20, 100, 100_000)
    with tempfile.TemporaryDirectory() as folder:
        jobs: dict[str, Callable[[], object]] = {
            "wefax-as-published, GDSII only": lambda: build("wefax-as-published", "--only=gds"),
            "wefax-as-published, every file": lambda: build("wefax-as-published"),
            "lna-1ghz-as-published, every file": lambda: build("lna-1ghz-as-published"),
            "20 parts, GDSII only": partial(build, chain(Path(folder), 20), "--only=gds"),
            "200 parts, GDSII only": partial(build, chain(Path(folder), 200), "--only=gds"),
            "100,000 widths": lambda: synth.microstrip.width(impedances, synth.Substrate(), 1e10),
        }
        for name, job in jobs.items():
            print(f"{name:36}{min(timeit.repeat(job, number=1, repeat=3)):6.2f} s", flush=True)


if __name__ == "__main__":
    main()
