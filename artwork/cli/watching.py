"""Doing a job again each time that a design, or a file that it names, is saved."""

import re
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import click

from synth.errors import InputError, StripmaskError
from synth.text import read_text

_POLL = 0.015  # seconds


def watch(design: Path, job: Callable[[], None]) -> None:
    """Run `job` now and after each save, until interrupted. A mistake in the design is reported,
    and the watch goes on."""
    if not design.is_file():
        raise InputError(f'{design}: --watch needs a file. Copy a template with "stripmask new".')
    while True:
        built = _stamps(files := _files(design))
        try:
            job()
        except StripmaskError as error:
            click.echo(error, err=True)
        click.echo(f"Watching {design}. Press Ctrl-C to stop.", err=True)
        # An editor may save in several steps, so wait until the files have changed and are still.
        seen = built
        while (now := _stamps(files)) == built or now != seen:
            seen = now
            time.sleep(_POLL)


def _files(design: Path) -> list[Path]:
    """The design file, and each file that it names."""
    names: list[str] = []
    with suppress(InputError):
        names = re.findall(r"""["']([^"'\n\0]+\.\w+)["']""", read_text(design))
    return [design, *(design.parent / name for name in dict.fromkeys(names))]


def _stamps(files: list[Path]) -> dict[Path, tuple[int, int]]:
    """The time of change and the size of each file that exists."""
    stamps = {}
    for path in files:
        with suppress(OSError):
            stamps[path] = ((status := path.stat()).st_mtime_ns, status.st_size)
    return stamps
