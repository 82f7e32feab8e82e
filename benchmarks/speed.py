"""Whole builds beside gdsfactory, a save under --watch, and growth with the size of the job.

python benchmarks/speed.py [--peer PYTHON] [--runs N] [peers] [watch] [growth] [widths]

PYTHON is an interpreter that has gdsfactory; by default this one, after pip install ".[peers]".
The runs are taken in turn. A time is the best of them, and a ratio the median. It needs Linux.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median, quantiles
from typing import NamedTuple

_FEED = '{ part = "feed" }'
_PAIR = (
    '{ part = "line", z0 = 55, length = "60 deg" }, { part = "stub", z0 = 70, length = "15 deg" },'
)
_TEMPLATES = Path(__file__).parents[1] / "templates"
# An installed package has its byte code, so a checkout is allowed to keep it too.
_ENVIRONMENT = {key: x for key, x in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}
_BUILD = (sys.executable, "-m", "artwork", "build")


class Cost(NamedTuple):
    wall: float
    cpu: float  # with that of its child processes
    megabytes: float = 0.0  # of the largest process

    def __str__(self) -> str:
        memory = f", {self.megabytes:.0f} MB" * bool(self.megabytes)
        return f"{self.wall:.2f} s, {self.cpu:.2f} s CPU{memory}"


Job = Callable[[], Cost]


def process(*command: str | Path) -> Cost:
    start, quiet = time.perf_counter(), subprocess.DEVNULL
    child = subprocess.Popen(command, stdout=quiet, stderr=quiet, env=_ENVIRONMENT)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit(f"failed: {' '.join(map(str, command))}")
    cpu = usage.ru_utime + usage.ru_stime
    return Cost(time.perf_counter() - start, cpu, usage.ru_maxrss / 1024)


def call(job: Callable[[], object]) -> Cost:
    wall, cpu = time.perf_counter(), time.process_time()
    job()
    return Cost(time.perf_counter() - wall, time.process_time() - cpu)


def least(costs: list[Cost]) -> Cost:
    return Cost(*map(min, zip(*costs, strict=True)))


def best(jobs: list[Job], runs: int) -> list[Cost]:
    rounds = [[job() for job in jobs] for _ in range(runs)]
    return [least(list(costs)) for costs in zip(*rounds, strict=True)]


def build(design: str | Path, *options: str) -> Job:
    return partial(process, *_BUILD, design, *options)


def chains(parts: int = 20, plates: int = 1, points: int = 0) -> Path:
    path, middle = Path(f"chains-{parts}-{plates}-{points}.toml"), _PAIR * (parts // 2 - 1)
    sweep = f'sweep = {{ start = "1 GHz", stop = "9 GHz", points = {points} }}\n' * bool(points)
    tables = (f"[plates.p{n}]\n{sweep}chain = [{_FEED}, {middle} {_FEED}]\n" for n in range(plates))
    path.write_text(f'frequency = "5 GHz"\nsolver = "fast"\n{"".join(tables)}')
    return path


def peers(options: argparse.Namespace) -> Iterator[str]:
    routing = partial(process, options.peer, Path(__file__).with_name("peer_layout.py"), "peer.gds")
    jobs = {
        "`build wefax-as-published --only gds`": build("wefax-as-published", "--only=gds"),
        "`build wefax`, every file": build("wefax"),
    }
    in_turn: list[Job] = [routing, *jobs.values()]
    rounds = [[job() for job in in_turn] for _ in range(options.runs)]
    peer, *ours = map(list, zip(*rounds, strict=True))
    yield "| Job | Takes | Times as fast | Its quartiles | By CPU time |\n|---|---|---|---|---|"
    yield f"| gdsfactory's script | {least(peer)} | | | |"
    for name, costs in zip(jobs, ours, strict=True):
        # A shared machine's speed wanders, so each run is compared with its neighbour.
        pairs = list(zip(peer, costs, strict=True))
        low, middle, high = quantiles((a.wall / b.wall for a, b in pairs), method="inclusive")
        by_cpu = median(a.cpu / b.cpu for a, b in pairs)
        yield f"| {name} | {least(costs)} | {middle:.2f} | {low:.2f} to {high:.2f} | {by_cpu:.2f} |"


def widths(options: argparse.Namespace) -> Iterator[str]:
    import numpy as np
    import skrf

    import synth

    impedances = np.linspace(20, 100, 100_000)

    def bisect() -> None:
        warnings.simplefilter("ignore")  # of one frequency given many times
        frequency = skrf.Frequency.from_f(np.full(len(impedances), 1e10), unit="Hz")
        low, high = np.full_like(impedances, 1e-5), np.full_like(impedances, 1e-2)
        for _ in range(24):
            middle = np.sqrt(low * high)
            line = skrf.media.MLine(frequency, w=middle, h=0.635e-3, t=5e-6, ep_r=9.8)
            too_narrow = line.z0_characteristic.real > impedances
            low, high = np.where(too_narrow, middle, low), np.where(too_narrow, high, middle)

    own = partial(synth.microstrip.width, impedances, synth.Substrate(), 1e10)
    ours, theirs = best([partial(call, own), partial(call, bisect)], options.runs)
    yield f"100,000 widths: {ours}. With scikit-rf: {theirs}."


def watch(options: argparse.Namespace) -> Iterator[str]:
    """From a save until the open report has its new page to fetch, which it tries every 30 ms."""
    changes = {
        "A chain of 20 parts": (chains().read_text(), '"60 deg"', '"6{} deg"'),
        "`wefax-as-published`": (_template("wefax-as-published"), ' deg"', '.{} deg"'),
        "`wefax`, which is designed anew": (_template("wefax"), '"20 deg"', '"20.{} deg"'),
    }
    yield "| Design | A save shows after | All files are written after |\n|---|---|---|"
    for number, (name, (text, old, new)) in enumerate(changes.items()):
        assert old in text, name
        saves = [text.replace(old, new.format(run + 1), 1) for run in range(options.runs)]
        shown, written = _watched(Path(f"watched{number}.toml"), text, saves)
        yield f"| {name} | {shown} | {written:.2f} s |"


def _template(name: str) -> str:
    return (_TEMPLATES / f"{name}.toml").read_text("utf-8")


def _watched(design: Path, first: str, saves: list[str]) -> tuple[Cost, float]:
    def cpu() -> float:
        return int(Path(f"/proc/{child.pid}/schedstat").read_text().split()[0]) / 1e9

    def until_built() -> None:
        if not any(line.startswith("Watching") for line in child.stderr or ()):
            raise SystemExit(f"failed: --watch {design}")

    design.write_text(first, "utf-8")
    command = (*_BUILD, design, "--watch", "--set", "solver=fast", "-o", design.stem)
    quiet, piped = subprocess.DEVNULL, subprocess.PIPE
    shown, written, page = [], [], Path(design.stem, ".stripmask.page.js")
    with subprocess.Popen(
        command, env=_ENVIRONMENT, text=True, stdout=quiet, stderr=piped
    ) as child:
        try:
            until_built()
            for text in saves:
                page.unlink(missing_ok=True)
                start, used = time.perf_counter(), cpu()
                design.write_text(text, "utf-8")
                while not page.exists():
                    if time.perf_counter() > start + 60:
                        raise SystemExit(f"failed: a save of {design} did not show")
                    time.sleep(0.005)
                shown.append(Cost(time.perf_counter() - start, cpu() - used))
                until_built()
                written.append(time.perf_counter() - start)
        finally:
            child.terminate()
    return least(shown), min(written)


def growth(options: argparse.Namespace) -> Iterator[str]:
    pairs = {
        "20 and 200 parts": (chains(), chains(parts=200)),
        "1 and 10 plates of 20 parts": (chains(), chains(plates=10)),
        "200 and 2,000 points": (chains(points=200), chains(points=2000)),
    }
    designs = list(dict.fromkeys(design for pair in pairs.values() for design in pair))
    costs = dict(zip(designs, best(list(map(build, designs)), options.runs), strict=True))
    yield "| Every file of | Takes | Ten times as much takes | CPU time | Memory |"
    yield "|---|---|---|---|---|"
    for name, pair in pairs.items():
        small, large = map(costs.__getitem__, pair)
        ratios = f"× {large.cpu / small.cpu:.1f} | × {large.megabytes / small.megabytes:.1f}"
        yield f"| {name} | {small} | {large} | {ratios} |"


def main() -> None:
    # `widths` is last, since a child's peak memory starts from that of its parent.
    tables = {table.__name__: table for table in (peers, watch, growth, widths)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", help=f"Some of: {' '.join(tables)}.")
    parser.add_argument("--peer", default=sys.executable, type=os.path.abspath)
    parser.add_argument("--runs", default=9, type=int)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for name in (name for name in tables if name in (options.tables or tables)):
            print(*tables[name](options), "", sep="\n", flush=True)


if __name__ == "__main__":
    main()
