"""Warnings for values that are probably a slip of unit or of a thousands point."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from synth.errors import InputError
from synth.units import FREQUENCY, LENGTH, Quantity, rounded

_USUAL_LENGTHS = {  # mm, by the last name of the key
    "height": (0.05, 6.5),
    "metal_thickness": (5e-5, 0.2),
    "roughness": (1e-5, 0.02),
    "lid_height": (0.2, 100),
    "etch_compensation": (1e-4, 0.3),
    "min_width": (0.001, 1),
    "min_gap": (0.001, 1),
    "via_diameter": (0.03, 5),
    "size": (1, 600),
    "width": (0.002, 40),
    "gap": (0.001, 20),
    "length": (0.003, 2000),
}
_USUAL_FREQUENCIES = (30e6, 110e9)
_FAR_BELOW = 500  # times under the design frequency, for any other frequency
_VALUE = re.compile(r"\s*(\d*[.,]?\d+)\s*(\D+)")
_GROUPED = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_GROUPED_OHMS = re.compile(r"([1-9]\d?)\.(\d00)\s*(ohms?|Ω|Ω)?", re.IGNORECASE)


def written_texts(entry: Any, key: str = "", name: str = "") -> Iterator[tuple[str, str, str]]:
    """Each text in a document: its whole key, the last name in that key, and the text."""
    if isinstance(entry, Mapping):
        for name, value in entry.items():
            yield from written_texts(value, f"{key}.{name}" if key else name, name)
    elif isinstance(entry, list):
        for index, value in enumerate(entry):
            yield from written_texts(value, f"{key}[{index}]", name)
    elif isinstance(entry, str):
        yield key, name, entry


def likely_slips(document: Mapping[str, Any], frequency: float) -> Iterator[str]:
    """A value is doubted if it is unusual, and its digits would be usual if read another way."""
    for key, name, text in written_texts(document):
        doubt = None
        if name in ("name", "revision", "reason", "text", "start"):  # a sweep may start anywhere
            continue
        if key == "frequency":
            doubt = _doubt(text, FREQUENCY, *_USUAL_FREQUENCIES)
        elif text.lower().endswith("hz"):
            doubt = _doubt(text, FREQUENCY, frequency / _FAR_BELOW, float("inf"))
        elif ".feet[" in key:  # whose size is not a plate's
            continue
        elif name in _USUAL_LENGTHS and (name != "height" or key.startswith("substrate")):
            doubt = _doubt(text, LENGTH, *_USUAL_LENGTHS[name])
        elif name in ("value", "resistor") and (ohms := _GROUPED_OHMS.fullmatch(text)):
            meant, read = ohms[1] + ohms[2], float(f"{ohms[1]}.{ohms[2]}")
            doubt = f'is {read:g} Ω. If the point marks thousands, write "{meant} ohm".'
        if doubt:
            yield f'{key}: "{text}" {doubt}'


def _doubt(text: str, quantity: Quantity, low: float, high: float) -> str | None:
    if not (match := _VALUE.fullmatch(text)):
        return None
    number, unit = match.groups()
    with suppress(InputError):  # an electrical length, for one
        if low <= (value := quantity.parse(text)) <= high or not value:
            return None
        if quantity is FREQUENCY:
            shown, units = rounded(value, "Hz"), ["GHz", "MHz"]
        else:
            shown, units = rounded(value / 1e3, "m"), ["mm", "mil", "um", "in"]
        said = f"is {shown}, which is unusually {'small' if value < low else 'large'}."
        whole = f"{number.replace('.', '')} {unit}"
        if (
            _GROUPED.fullmatch(number)
            and "mil" not in unit
            and low <= quantity.parse(whole) <= high
        ):
            return f'{said} If the point marks thousands, write "{whole}".'
        others = [f"{number} {other}" for other in units]
        if likely := [f'"{other}"' for other in others if low <= quantity.parse(other) <= high]:
            return f"{said} Did you mean {' or '.join(likely[:2])}?"
    return None
