"""Reading Touchstone files of any number of ports, in versions 1, 1.1 and 2."""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import cast

import numpy as np
from numpy.typing import NDArray

from synth.constants import REFERENCE_IMPEDANCE, Complexes, Floats
from synth.errors import InputError, located
from synth.network.conversions import Kind, Waves, renormalise, to_s
from synth.network.touchstone_text import (
    NOISE_ROW,
    Sections,
    first_noise_row,
    numbers,
    split,
    table,
)
from synth.records import record
from synth.text import read_text
from synth.units import FREQUENCY

LARGEST = 20  # MB
_MOST_PORTS = 99
_BLANK = 1.0001e-5  # a magnitude that never changes, and is no more than this, is a placeholder


@record
class Touchstone:
    """The data of a file, in hertz and ohms, and referred to 50 Ω."""

    frequency: Floats
    s: Complexes  # [frequency, port, port]
    noise_frequency: Floats
    nf_min: Floats  # dB
    gamma_opt: Complexes
    rn: Floats
    unmeasured: tuple[str, ...]  # parameters, like "S12", for which the file has placeholders
    warnings: tuple[str, ...]


@dataclass
class _Options:
    """The option line, with the standard's default for what it leaves out."""

    unit: float = 1e9
    kind: str = "s"
    form: str = "ma"
    resistance: list[str] | None = None


def read_network(
    path: str | os.PathLike[str], ports: int | None = None, text: str | None = None
) -> Touchstone:
    """Read a Touchstone file, or its `text` if that is at hand.

    If `ports` is given, a file with another number is refused.
    """
    with located(path):
        sections = split(read_text(Path(path), LARGEST) if text is None else text)
        count = _port_count(sections, Path(path).suffix, ports)
        try:
            with np.errstate(divide="raise", invalid="raise", over="raise"):
                return _touchstone(sections, count)
        except (np.linalg.LinAlgError, FloatingPointError):
            raise InputError("its data have no S-parameters at 50 Ω. Check its options.") from None


def _port_count(sections: Sections, suffix: str, wanted: int | None) -> int:
    named = re.fullmatch(r"\.[syzhg](\d+)p", suffix.lower())
    stated = sections.keywords.get("number of ports", named[1] if named else str(wanted or 2))
    if not (stated.isdecimal() and 1 <= int(stated) <= _MOST_PORTS):
        raise InputError(f'its number of ports is "{stated}". Give one from 1 to {_MOST_PORTS}.')
    if wanted not in (None, count := int(stated)):
        name = {1: "one", 2: "two"}.get(wanted or 0, wanted)
        raise InputError(f"is not a {name}-port: it has {count}. Give the .s{wanted}p file.")
    # Three rows of a one-port would pass for one row of a two-port.
    if count > 1 and {len(row.numbers) for row in sections.network} == {3}:
        raise InputError(f"has the rows of a one-port, and is named for {count} ports. Check it.")
    return count


def _touchstone(sections: Sections, ports: int) -> Touchstone:
    options, keywords = _options("".join(sections.options[:1])), sections.keywords
    row, column = _entries(keywords, ports)
    width, lines, noise_lines = 1 + 2 * len(row), sections.network, sections.noise
    if ports == 2 and "noise data" not in keywords:
        start = first_noise_row(lines, width)
        lines, noise_lines = lines[:start], lines[start:]
    what = "two-port data" if ports == 2 else f"{ports}-port data"
    rows = table(lines, width, what, keywords.get("number of frequencies"))
    if not len(rows):
        raise InputError("holds no data. Check that it is a Touchstone file.")
    pairs = np.zeros((len(rows), ports, ports, 2))
    pairs[:, column, row] = rows[:, 1:].reshape(len(rows), -1, 2)  # for half of a matrix
    pairs[:, row, column] = rows[:, 1:].reshape(len(rows), -1, 2)
    if options.form == "ma" and (pairs[..., 0] < 0).any():
        raise InputError(
            'has negative magnitudes. If they are decibels or real parts, put "DB" or "RI" in '
            'its option line, like "# GHz S DB R 50".'
        )
    values = _complex(pairs[..., 0], pairs[..., 1], options.form)
    blank = np.zeros((ports, ports), bool)
    if options.kind == "s" and ports == 2:
        blank = _placeholders(values, pairs)
    resistance = _references(options.resistance or ["50"], ports)
    s = _at_50_ohms(np.where(blank, 0, values), options.kind, sections, resistance)

    noise = table(noise_lines, NOISE_ROW, "noise", keywords.get("number of noise frequencies"))
    if (wrong := (noise[:, [1, 2, 4]] < 0).any(axis=1) | (noise[:, 2] >= 1)).any():
        raise InputError(
            f"line {noise_lines[int(np.argmax(wrong))].line}: a noise row holds NFmin in dB, "
            "|Γopt| under 1, its angle, and Rn. Mend this one."
        )
    # The option line's resistance holds for noise, whatever [Reference] says.
    best, ohms = _complex(noise[:, 2], noise[:, 3], "ma"), resistance[0]
    shift = (ohms - REFERENCE_IMPEDANCE) / (ohms + REFERENCE_IMPEDANCE)
    return Touchstone(
        frequency=rows[:, 0] * options.unit,
        s=np.where(blank, 0, s),
        noise_frequency=noise[:, 0] * options.unit,
        nf_min=noise[:, 1],
        gamma_opt=(best + shift) / (1 + shift * best),
        rn=noise[:, 4] * (1 if sections.version_2 else ohms),
        unmeasured=tuple(f"S{i + 1}{j + 1}" for i, j in np.argwhere(blank)),
        warnings=tuple(_doubts(sections, ports)),
    )


def _options(line: str) -> _Options:
    """Options may come in any order. Version 1.1 allows a resistance for each port."""
    options, after_r = _Options(), False
    for word in re.sub(r"\br\s*=?(?=[\s\d])", "r ", line).replace(";", " ").split():
        if after_r and re.match(r"[-+(.\d]", word):
            # Old versions of scikit-rf write the resistance as a complex number.
            options.resistance = [*(options.resistance or ()), re.sub(r"^\(|\+0j\)$", "", word)]
            continue
        if word in FREQUENCY.units:
            options.unit = FREQUENCY.units[word]
        elif word in ("s", "y", "z", "h", "g"):
            options.kind = word
        elif word in ("ma", "db", "ri"):
            options.form = word
        elif word not in ("r", "ohm", "ohms"):
            raise InputError(
                f'"{word}" in the option line is unknown. Write it like "# GHz S MA R 50".'
            )
        after_r = word == "r"
    return options


def _entries(keywords: dict[str, str], ports: int) -> tuple[NDArray[np.int_], NDArray[np.int_]]:
    """The row and the column of each parameter, in the order in which the file lists them."""
    if "mixed-mode order" in keywords:
        raise InputError("holds mixed-mode data. Export it with single-ended ports.")
    shape, order = keywords.get("matrix format", "full"), keywords.get("two-port data order")
    if order not in (None, "12_21", "21_12"):
        raise InputError(f'[Two-Port Data Order] is "{order}". Write 12_21 or 21_12.')
    if shape not in ("full", "lower", "upper"):
        raise InputError(f'[Matrix Format] is "{shape}". Write Full, Lower or Upper.')
    row, column = np.indices((ports, ports)).reshape(2, -1)
    if shape != "full":
        kept = row >= column if shape == "lower" else row <= column
        return row[kept], column[kept]
    return (column, row) if ports == 2 and order != "12_21" else (row, column)


def _complex(first: Floats, second: Floats, form: str) -> Complexes:
    if form == "ri":
        return np.asarray(first + 1j * second)
    if form == "db":
        first = 10 ** (np.clip(first, -400, 400) / 20)
    return np.asarray(first * np.exp(1j * np.radians(second)))


def _placeholders(s: Complexes, pairs: Floats) -> NDArray[np.bool_]:
    """Which parameters of a two-port were not measured, as a matrix.

    An analyser that drives one port writes zeros for the other, also in decibels, or copies what
    it did measure. Zero reflections alone are an ideal line, and no transmission is isolation.
    """
    blank = (s == s[0]).all(axis=0) & (abs(s[0]) <= _BLANK)
    blank |= (pairs == 0).all(axis=(0, 1, 3))  # a whole column
    if (s[:, 0, 1] == s[:, 1, 0]).all() and abs(s[:, 1, 0]).max() > 1.1:  # gain is not reciprocal
        return np.array([[False, True], [False, (s[:, 0, 0] == s[:, 1, 1]).all()]])
    one_way, one_port = blank[0, 1] != blank[1, 0], blank.sum() == 3
    return np.asarray(blank & (one_way | one_port))


def _references(words: list[str], ports: int) -> Floats:
    with located("the reference impedance"):
        values = numbers(" ".join(words))
        if len(values) not in (1, ports) or min(values) <= 0:
            raise InputError("give one above zero, or one for each port.")
    return np.broadcast_to(values, ports)


def _port_impedances(sections: Sections, count: int, ports: int) -> Complexes:
    """Those of a simulator's comments: for each frequency, one a port or a whole matrix."""
    found = []
    for row in sections.port_impedances:
        if len(row.numbers) not in (2 * ports, 2 * ports**2):
            raise InputError(
                f'line {row.line}: "Port Impedance" needs a real and an imaginary part for each '
                "port. Mend it, or export the file renormalised to 50 Ω."
            )
        values = np.array(row.numbers).view(complex)
        found.append(values if len(values) == ports else values[:: ports + 1])
        if found[-1].real.min() <= 0:
            raise InputError(
                f"line {row.line}: a port impedance has no positive real part, as below cut-off. "
                "Export the file renormalised to 50 Ω."
            )
    if len(found) not in (1, count):
        raise InputError(
            f'has {len(found)} "Port Impedance" comments for {count} frequencies. '
            "Export it again, renormalised to 50 Ω."
        )
    return np.array(found)


def _at_50_ohms(values: Complexes, kind: str, sections: Sections, resistance: Floats) -> Complexes:
    count, ports, _ = values.shape
    reference: Complexes | Floats = resistance
    if "reference" in sections.keywords:
        reference = _references([sections.keywords["reference"]], ports)
    if kind == "s" and sections.port_impedances:
        reference = _port_impedances(sections, count, ports)
    if kind == "s" and (reference == REFERENCE_IMPEDANCE).all():
        return values
    if kind in "hg" and ports != 2:
        raise InputError(f"{kind.upper()}-parameters are only for two-ports. Export S-parameters.")

    if kind != "s":
        # Version 1 gives the other kinds divided by the reference, as if that were 1 Ω.
        values = to_s(values, cast(Kind, kind), reference.real if sections.version_2 else 1.0)
    # HFSS's waves are travelling waves. scikit-rf names its own in a comment.
    named = re.search(r"uses the (power|pseudo) definition", " ".join(sections.comments))
    waves = cast(Waves, named[1]) if named else "traveling"
    return renormalise(values, REFERENCE_IMPEDANCE, reference, waves)


def _doubts(sections: Sections, ports: int) -> list[str]:
    """Warnings for a file that keeps to the standard, but seems to mean something else."""
    doubts, comments = [], "\n".join(sections.comments).lower()
    if len(set(sections.options)) > 1:
        doubts.append(f'it has several option lines. Only "# {sections.options[0]}" counts.')
    other_options = r"#.*\b([km]?hz|db|ri)\b|freq\S*\s*\W?[km]?hz\b"
    if not sections.options and re.search(other_options, comments):
        doubts.append('it has no option line, and is read as "# GHz S MA R 50". Add its own.')
    if re.search(r"not renormali[sz]ed", comments) and not sections.port_impedances:
        doubts.append(
            "it says that its data are not renormalised, and gives no port impedances. "
            "Export it renormalised to 50 Ω."
        )
    if ports == 2 and "two-port data order" not in sections.keywords:
        heading = re.search(r"freq.{,40}s11.{,40}s12.{,40}s21.{,40}s22", comments)
        if heading or (sections.version_2 and "matrix format" not in sections.keywords):
            doubts.append(
                "its columns are read as S11, S21, S12, S22. If S12 comes before S21, add the line "
                '"[Two-Port Data Order] 12_21".'
            )
    return doubts
