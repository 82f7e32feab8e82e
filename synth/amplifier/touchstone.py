"""Two-port Touchstone files, versions 1 and 2, with their noise rows."""

import math
import os
import re
import warnings
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import cast

import numpy as np

from synth.amplifier.device import Device
from synth.amplifier.noise import Noise
from synth.constants import Complexes, Floats
from synth.errors import InputError, ModelWarning, located
from synth.network.conversions import Kind, impedance, reflection, renormalise, to_s
from synth.text import read_text
from synth.units import FREQUENCY, engineering

_LARGEST = 20  # MB
_S_ROW, _NOISE_ROW = 9, 5  # numbers
_KEYWORD = re.compile(r"\[(.*?)\](.*)")
_DECIMAL_COMMA = re.compile(r"[-+]?\d*,\d+([eE][-+]?\d+)?")


@dataclass
class _Row:
    line: int
    numbers: list[float]


@dataclass
class _Content:
    options: list[str] | None = None
    keywords: dict[str, str] = field(default_factory=dict)
    network: list[_Row] = field(default_factory=list)
    noise: list[_Row] = field(default_factory=list)

    @property
    def version_2(self) -> bool:
        return "version" in self.keywords


def read_touchstone(path: str | os.PathLike[str]) -> Device:
    """Warns of noise rows that no real two-port can have."""
    with located(path):
        content = _content(read_text(Path(path), _LARGEST))
        ports = re.fullmatch(r"\.s(\d+)p", Path(path).suffix.lower())
        if content.keywords.get("number of ports", ports[1] if ports else "2") != "2":
            raise InputError("is not a two-port. Give the transistor's .s2p file.")
        device = _device(content)
    if (odd := device.noise_frequency[device.noise.impossible]).size:
        rows = ", ".join(engineering(f, "Hz") for f in odd[:4]) + ", …" * (len(odd) > 4)
        message = (
            f"{Path(path).name}: the noise rows at {rows} break Fmin - 1 ≤ 4·Rn·Gopt, which every "
            "real two-port keeps. Do not trust noise figures there."
        )
        warnings.warn(message, ModelWarning, stacklevel=2)
    return device


def _content(text: str) -> _Content:
    content, section = _Content(), "network data"
    for number, raw in enumerate(text.split("\n"), 1):
        line = raw.partition("!")[0].strip()
        if not line or (section == "begin information" and "[end inf" not in line.lower()):
            continue
        if line.startswith("#"):
            # Only the first option line counts.
            content.options = (
                line[1:].lower().split() if content.options is None else content.options
            )
        elif match := _KEYWORD.fullmatch(line):
            section = " ".join(match[1].lower().split())
            content.keywords[section] = match[2].strip().lower()
        elif section == "reference" and len(content.keywords[section].split()) < 2:
            content.keywords[section] += f" {line}"
        elif section != "end":
            with located(f"line {number}"):
                rows = content.noise if section == "noise data" else content.network
                rows.append(_Row(number, _numbers(line)))
    if "noise data" not in content.keywords:
        start = _first_noise_row(content.network)
        content.network, content.noise = content.network[:start], content.network[start:]
    return content


def _numbers(line: str) -> list[float]:
    words = re.split(r"[\s;]+", line.replace("−", "-").strip(";"))
    if all("," not in word or _DECIMAL_COMMA.fullmatch(word) for word in words) and "." not in line:
        words = [word.replace(",", ".") for word in words]
    numbers = []
    for word in filter(None, ",".join(words).split(",")):
        try:
            numbers.append(float(word))
        except ValueError:
            numbers.append(math.nan)
        if not abs(numbers[-1]) < 1e15:
            raise InputError(f'{word[:20]!r} is not a number. Start comments with "!".')
    return numbers


def _first_noise_row(rows: list[_Row]) -> int:
    """Five numbers after whole S rows, unless the next line makes an S row of them."""
    count = 0
    for index, row in enumerate(rows):
        following = len(rows[index + 1].numbers) if index + 1 < len(rows) else _NOISE_ROW
        if count and count % _S_ROW == 0 and len(row.numbers) == _NOISE_ROW <= following:
            return index
        count += len(row.numbers)
    return len(rows)


def _table(lines: list[_Row], width: int, what: str, declared: str | None) -> Floats:
    rows: list[_Row] = []
    for line in lines:
        if rows and len(rows[-1].numbers) < width:
            rows[-1].numbers += line.numbers
        else:
            rows.append(_Row(line.line, list(line.numbers)))
    for row in rows:
        if len(row.numbers) != width:
            raise InputError(
                f"line {row.line}: a row of {what} has {width} numbers. Mend this one."
            )
    for before, row in pairwise([_Row(0, [-1e-300]), *rows]):
        if row.numbers[0] <= before.numbers[0]:
            raise InputError(
                f"line {row.line}: the frequency {row.numbers[0]:g} is out of order. "
                f"Sort the rows of {what}, each frequency once."
            )
    if declared not in (None, str(len(rows))):
        raise InputError(f"has {len(rows)} rows of {what}, and declares {declared}. Is it whole?")
    return np.reshape([row.numbers for row in rows], (-1, width))


def _device(content: _Content) -> Device:
    unit, kind, form, references = _options(content)
    keywords = content.keywords
    if keywords.get("matrix format", "full") != "full" or "mixed-mode order" in keywords:
        raise InputError("holds no full single-ended matrix. Export it as one.")
    rows = _table(content.network, _S_ROW, "two-port data", keywords.get("number of frequencies"))
    if not len(rows):
        raise InputError("holds no data. Check that it is a Touchstone file.")
    values = _complex(rows[:, 1::2], rows[:, 2::2], form).reshape(-1, 2, 2)
    values = values if keywords.get("two-port data order") == "12_21" else values.mT
    if kind != "s":
        # Version 1 gives these divided by the reference.
        values = to_s(values, cast(Kind, kind), references if content.version_2 else 1)
    s = values if references == [50, 50] else renormalise(values, 50, references)

    noisy = _table(content.noise, _NOISE_ROW, "noise", keywords.get("number of noise frequencies"))
    if (wrong := (noisy[:, [1, 2, 4]] < 0).any(axis=1) | (noisy[:, 2] >= 1)).any():
        raise InputError(
            f"line {content.noise[int(np.argmax(wrong))].line}: a noise row holds NFmin in dB, "
            "|Γopt| under 1, its angle, and Rn. Mend this one."
        )
    best = reflection(impedance(_complex(noisy[:, 2], noisy[:, 3], "ma"), references[0]))
    rn = noisy[:, 4] * (1 if content.version_2 else references[0])
    return Device(rows[:, 0] * unit, s, noisy[:, 0] * unit, Noise(noisy[:, 1], best, rn))


def _options(content: _Content) -> tuple[float, str, str, list[float]]:
    """In any order; what is missing has the standard's default."""
    unit, kind, form, resistance = 1e9, "s", "ma", "50"
    words = iter(re.sub(r"\br(?=\d)", "r ", " ".join(content.options or ())).split())
    for word in words:
        if word in FREQUENCY.units:
            unit = FREQUENCY.units[word]
        elif word in ("s", "y", "z", "h"):
            kind = word
        elif word in ("ma", "db", "ri"):
            form = word
        elif word == "r":
            resistance = next(words, "")
        else:
            raise InputError(
                f'"{word}" in the option line is unknown. Write it like "# GHz S MA R 50".'
            )
    with located("the reference impedance"):
        references = _numbers(content.keywords.get("reference", resistance))
        if len(references) not in (1, 2) or min(references) <= 0:
            raise InputError("give one above zero, or one for each port.")
    return unit, kind, form, [references[0], references[-1]]


def _complex(first: Floats, second: Floats, form: str) -> Complexes:
    if form == "ri":
        return np.asarray(first + 1j * second)
    if form == "db":
        first = 10 ** (np.clip(first, -400, 400) / 20)
    return np.asarray(first * np.exp(1j * np.radians(second)))
