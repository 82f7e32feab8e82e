"""The processor time of `stripmask diff` on OASIS files of a million repeated squares."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import gdstk


def write(path: Path, columns: int) -> Path:
    square = gdstk.rectangle((0, 0), (10, 10))
    square.repetition = gdstk.Repetition(columns, 1000, (20, 20))
    library = gdstk.Library()
    library.new_cell("TOP").add(square)
    library.write_oas(path)
    return path


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        whole, fewer = write(Path(scratch, "a.oas"), 1000), write(Path(scratch, "b.oas"), 999)
        for name, other in (("itself", whole), ("a copy without one column", fewer)):
            before = sum(os.times()[2:4])
            command = [sys.executable, "-m", "artwork", "diff", str(whole), str(other)]
            subprocess.run(command, capture_output=True)
            print(f"Against {name}: {sum(os.times()[2:4]) - before:.1f} s")


if __name__ == "__main__":
    main()
