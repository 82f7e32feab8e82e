"""The planar solver beside other solvers: reference structures, then whole plates.

python benchmarks/planar_plates.py [--openems] [NAME ...]

A name is a template or a file of benchmarks/plates. What openEMS found for each plate is kept in
reference/openems-plates.json. It runs again only with --openems, or if the metal has changed.
Seconds are the CPU time of a whole process on one thread, with an empty cache.
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import planar_cases as cases
import skrf

from synth import planar

HERE = Path(__file__).parent
RECORD = HERE / "reference" / "openems-plates.json"
LIMIT = 0.02


def references() -> None:
    print("| Structure | Reference | \\|ΔS\\| | At fineness 2 |\n|---|---|---|---|")
    stubs = [
        (name, "openEMS", stub, cases.STUB_FREQUENCIES, 0, np.transpose(s))
        for name, (stub, *s) in cases.STUBS.items()
    ]
    networks = [
        ("matching network", by, cases.MATCH, [cases.MATCH_FREQUENCY], 1, [[np.nan, s22]])
        for by, s22 in cases.MATCH_S22.items()
    ]
    rows: list[Any] = [*networks, *stubs, ("fold", "openEMS", cases.fold(), [1e9], 0, cases.FOLD_S)]
    for name, by, structure, f, port, expected in rows:
        solved = (planar.solve(structure, f, fineness=x, tolerance=None).s for x in (1, 2))
        misses = (f"{np.nanmax(np.abs(s[:, :, port] - expected)):.4f}" for s in solved)
        print(f"| {name} | {by} | {' | '.join(misses)} |", flush=True)


def verified(name: str, solver: str) -> dict[str, Any]:
    """What `stripmask verify` finds for the sheet at the design frequency, and its CPU time."""
    path = HERE / "plates" / f"{name}.toml"
    command = [sys.executable, "-m", "artwork", "verify", str(path) if path.exists() else name]
    command += ["--set", "solver=fast"]  # so that the time is that of one solve, with no tuning
    with tempfile.TemporaryDirectory() as scratch:
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        output = subprocess.run(
            [*command, "--solver", solver, "--threads", "1", "--json", "-o", scratch],
            env=os.environ | {"STRIPMASK_CACHE": f"{scratch}/cache"},
            capture_output=True,
            check=True,
        )
        after, found = resource.getrusage(resource.RUSAGE_CHILDREN), json.loads(output.stdout)
        [plate] = found["plates"].values()
        sheet = skrf.Network()
        sheet.read_touchstone(str(next(Path(plate["folder"]).glob("sheet.*"))))
    s = sheet.s[np.argmin(np.abs(sheet.f - found["frequency_hz"]))]
    return {
        "geometry": plate["geometry"],
        "seconds": round(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, 1),
        "s": np.stack([s.real, s.imag], axis=2).round(5).tolist(),
    } | ({"plate": plate, "hertz": found["frequency_hz"]} if solver == "planar" else {})


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--openems", action="store_true", help="run openEMS again")
    options, record = parser.parse_args(), json.loads(RECORD.read_text())
    if not options.names:
        references()
    print("\n| Plate | GHz | \\|ΔS\\| from openEMS | Own estimate | Seconds | With openEMS |")
    print("|---|---|---|---|---|---|")
    for name in options.names or list(record):
        ours = verified(name, "planar")
        if options.openems or record.get(name, {}).get("geometry") != ours["geometry"]:
            record[name] = verified(name, "openems")
            lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in record.items())
            RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n")
        apart = np.linalg.norm(np.subtract(ours["s"], record[name]["s"]), axis=2).max()
        print(
            f"| `{name}` | {ours['hertz'] / 1e9:g} | {apart:.3f}{', over' * int(apart > LIMIT)} | "
            f"{ours['plate']['estimated_error']:.3f} | {ours['seconds']:.0f} | "
            f"{record[name]['seconds']:.0f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
