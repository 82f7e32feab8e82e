"""The stripmask command: one module a command, each of which parses, calls and prints."""

import io
import signal
import sys
import warnings
from typing import Any

import click

from artwork.cli import build, calibrate, check, device, diff, freeze, line, new, templates
from synth.errors import InputError, StripmaskError


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        with warnings.catch_warnings():
            warnings.simplefilter("always", UserWarning)
            warnings.showwarning = _show_warning
            try:
                return super().invoke(ctx)
            except StripmaskError as error:
                click.echo(error, err=True)
                ctx.exit(2 if isinstance(error, InputError) else 1)
            except BrokenPipeError:
                raise
            except OSError as error:
                click.echo(f"{error.filename}: {error.strerror}. Check the path.", err=True)
                ctx.exit(2)
            except KeyboardInterrupt:
                click.echo("Interrupted.", err=True)
                ctx.exit(128 + signal.SIGINT)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="stripmask")
def stripmask() -> None:
    """Layout and photomask artwork for microstrip circuits.

    Exit status: 0 done; 1 it cannot be made, or the geometry differs; 2 the input is wrong.
    """


for _module in (build, calibrate, check, device, diff, freeze, line, new, templates):
    stripmask.add_command(_module.command)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows code page has no Ω
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that a swap is rolled back
    stripmask()


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    click.echo(f"warning: {message}", err=True)
