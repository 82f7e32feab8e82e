"""The `load` key: an impedance, a one-port Touchstone file, or a table of impedances."""

import math
from contextvars import ContextVar
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any

from artwork.core.fields import Takes, with_unit, within
from synth.errors import InputError
from synth.network.load import Load
from synth.units import FREQUENCY, complex_number

# What a file's name is relative to, while a design is read.
design_folder = ContextVar("design_folder", default=Path())

_FORMS = (
    'Give ohms, like "60-j80"; a one-port Touchstone file, like "antenna.s1p"; or a list like '
    '[["2.3 GHz", "20-j15"], ["2.5 GHz", "24+j9"]].'
)


def _ohms(value: Any) -> complex:
    return complex_number(f"{value.real}{value.imag:+}j" if isinstance(value, complex) else value)


def _read(value: Any) -> Load:
    if isinstance(value, Load):
        return value
    if isinstance(value, list | tuple):
        return _listed(value)
    if isinstance(value, Path) or Path(str(value)).suffix[1:2].lower() in set("styz"):
        return _from_file(str(value))
    try:
        ohms = _ohms(value)
    except InputError:
        raise InputError(f'"{value}" is no load. {_FORMS}') from None
    if ohms.real <= 0:
        raise InputError(f'"{value}" has no resistance, and so takes no power. {_FORMS}')
    return Load((ohms,))


def _listed(rows: Any) -> Load:
    try:
        hertz, ohms = zip(*rows, strict=True)
        frequencies = tuple(map(within(FREQUENCY, 1, math.inf, "over 0 Hz"), hertz))
        impedances = tuple(map(_ohms, ohms))
    except (InputError, TypeError, ValueError):
        raise InputError(f"its rows are not pairs of a frequency and ohms. {_FORMS}") from None
    if min(z.real for z in impedances) <= 0:
        raise InputError("one of its rows has no resistance, and so takes no power. Correct it.")
    if any(first >= second for first, second in pairwise(frequencies)):
        raise InputError("its frequencies do not rise. Sort the rows, and give each once.")
    return Load(impedances, frequencies)


def _from_file(name: str) -> Load:
    from synth.network.touchstone import read_network

    data = read_network(design_folder.get() / name, ports=1)
    return Load.of_reflections(data.frequency, data.s[:, 0, 0], name)


def listed_load(load: Load) -> str | list[list[str]]:
    """The load as a design file holds it with no other file."""
    ohms = [f"{z.real:.9g}{z.imag:+.9g}j" for z in load.impedances]
    rows = zip(load.frequencies, ohms, strict=False)
    return [[with_unit(frequency, "Hz"), z] for frequency, z in rows] or ohms[0]


def _written(load: Load) -> Any:
    return load.file or listed_load(load)


LoadField = Annotated[Load, Takes("ohms, a one-port file or a list", _read, _written)]
