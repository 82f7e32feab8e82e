"""What a user's program can see of stripmask, as plain data."""

import enum
import importlib
import inspect

import click

from artwork.cli import stripmask

MODULES = (
    "artwork artwork.parts artwork.testing synth synth.amplifier synth.coupled synth.microstrip"
)


def public_names():
    """The parameters of each public function and class, and of the classes' public methods."""
    names = {}
    for module in map(importlib.import_module, MODULES.split()):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            names[path] = parameters(value)
            if inspect.isclass(value):
                own = [c for c in value.__mro__ if c.__module__.startswith(("artwork", "synth"))]
                members = {member for c in own for member in vars(c)}
                for member in sorted(members):
                    if not member.startswith(("_", "model_")):
                        names[f"{path}.{member}"] = parameters(getattr(value, member))
    return names


def parameters(value):
    """Each as its name, its kind, and its default if that is a plain value."""
    if not (inspect.isfunction(value) or inspect.isclass(value)):
        return []
    if inspect.isclass(value) and issubclass(value, enum.Enum | Exception):
        value = value.__init__
        if not inspect.isfunction(value) or value.__module__ == "enum":
            return []
    found = []
    for parameter in inspect.signature(value).parameters.values():
        default = parameter.default
        plain = isinstance(default, bool | int | float | str | tuple | None)
        words = "required" if default is parameter.empty else repr(default) if plain else "optional"
        found.append(f"{parameter.name} {parameter.kind.name.lower()} {words}")
    return found


def commands():
    """The arguments and flags of each command."""
    context = click.Context(stripmask)
    return {
        name: [
            flag
            for parameter in stripmask.get_command(context, name).params
            for flag in (*parameter.opts, *parameter.secondary_opts)
        ]
        for name in stripmask.list_commands(context)
    }


def json_keys(data, path=""):
    """The path of every key, with [] for the entries of a list."""
    if isinstance(data, list):
        return {key for entry in data for key in json_keys(entry, f"{path}[]")}
    if not isinstance(data, dict):
        return set()
    paths = {f"{path}.{key}": value for key, value in data.items()}
    return set(paths).union(*(json_keys(value, key) for key, value in paths.items()))
