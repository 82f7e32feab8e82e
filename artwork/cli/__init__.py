"""The stripmask command: one module a command, each of which parses, calls and prints."""

import importlib
import io
import pkgutil
import signal
import sys
import warnings
from functools import partial
from typing import Any

import click

from artwork.cli import speed
from artwork.core import progress
from synth.errors import InputError, StripmaskError


class _Commands(click.Group):
    """The group of commands. Each module here that defines `command` is one, has the module's name,
    and is imported only when it is needed."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return [name for name in _module_names() if self.get_command(ctx, name)]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _module_names():
            self.commands = dict.fromkeys(self.list_commands(ctx), self)  # for click's suggestion
            return None
        return getattr(importlib.import_module(f"{__name__}.{cmd_name}"), "command", None)

    def invoke(self, ctx: click.Context) -> Any:
        with warnings.catch_warnings():
            warnings.simplefilter("always", UserWarning)
            warnings.simplefilter("ignore", DeprecationWarning)  # pyparsing's are of both kinds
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


def main() -> None:
    speed.start_quickly()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows code page has no Ω
    progress.listeners.append(partial(click.echo, err=True))
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so a half-written build is undone
    with speed.ending_quickly():
        stripmask()


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    click.echo(f"warning: {message}", err=True)


def _module_names() -> list[str]:
    return sorted(module.name for module in pkgutil.iter_modules(__path__))
