"""Splitting the text of a Touchstone file into options, keywords, comments and rows of numbers.

scikit-rf's parser is not used for this. It takes the options in one order only, passes over a
wrong keyword, takes rows that are out of order for noise, and cannot name the line of a fault.
"""

import math
import re
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from synth.constants import Floats
from synth.errors import InputError, located, suggestion

NOISE_ROW = 5  # numbers

_KEYWORD = re.compile(r"\[(.*?)\](.*)")
_KEYWORDS = [
    *("version", "number of ports", "two-port data order", "reference", "matrix format"),
    *("number of frequencies", "number of noise frequencies", "mixed-mode order"),
    *("begin information", "end information", "network data", "noise data", "end"),
]
_DECIMAL_COMMA = re.compile(r"[-+]?\d*,\d+([eE][-+]?\d+)?")
_NUMBERS = r"((?:[-+]?\.?\d[-+.\deE]*(?:\s+|$))+)"
_PORT_IMPEDANCE = re.compile(rf"port impedance[\s!]*{_NUMBERS}", re.IGNORECASE)
_NO_LEVEL = re.compile(r"-(inf|infinity|1\.#inf\d*|∞)", re.IGNORECASE)  # the decibels of zero


@dataclass
class Row:
    """The numbers that start on one line of the file."""

    line: int
    numbers: list[float]


@dataclass
class Sections:
    """The parts of a file. Options and keywords are in lower case."""

    options: list[str] = field(default_factory=list)  # each option line
    keywords: dict[str, str] = field(default_factory=dict)
    comments: list[str] = field(default_factory=list)
    network: list[Row] = field(default_factory=list)
    noise: list[Row] = field(default_factory=list)
    port_impedances: list[Row] = field(default_factory=list)  # as HFSS gives them, in comments

    @property
    def version_2(self) -> bool:
        return "network data" in self.keywords or self.keywords.get("version", "1")[:1] != "1"


def split(text: str) -> Sections:
    _refuse_other_formats(text)
    found, section, impedances_go_on = Sections(), "network data", False
    for number, raw in enumerate(text.split("\n"), 1):
        line, _, comment = (part.strip() for part in raw.partition("!"))
        with located(f"line {number}"):
            if match := _PORT_IMPEDANCE.fullmatch(comment):
                found.port_impedances.append(Row(number, numbers(match[1])))
                impedances_go_on = True
            elif impedances_go_on and not line and re.fullmatch(_NUMBERS, comment):
                found.port_impedances[-1].numbers += numbers(comment)
            elif line or comment:
                found.comments += [comment] * bool(comment)
                impedances_go_on = False
            if not line or (section == "begin information" and "[end inf" not in line.lower()):
                continue
            if line.startswith("#"):
                found.options.append(" ".join(line[1:].lower().split()))
            elif match := _KEYWORD.fullmatch(line):
                if (section := " ".join(match[1].lower().split())) not in _KEYWORDS:
                    raise InputError(f"[{match[1]}] is unknown. {suggestion(section, _KEYWORDS)}")
                found.keywords[section] = match[2].strip().lower()
            elif section == "reference" and _lacks_references(found.keywords):
                found.keywords[section] += f" {line}"
            elif section == "end":
                raise InputError("there are data after [End]. Remove them, or move [End].")
            else:
                rows = found.noise if section == "noise data" else found.network
                rows.append(Row(number, numbers(line)))
    return found


def numbers(line: str) -> list[float]:
    """The numbers of a line, which may have decimal commas, or commas or semicolons between."""
    words = re.split(r"[\s;]+", line.replace("−", "-").strip(";"))
    if all("," not in word or _DECIMAL_COMMA.fullmatch(word) for word in words) and "." not in line:
        words = [word.replace(",", ".") for word in words]
    found = []
    for word in filter(None, ",".join(words).split(",")):
        try:
            found.append(-999.0 if _NO_LEVEL.fullmatch(word) else float(word))
        except ValueError:
            found.append(math.nan)
        if not abs(found[-1]) < 1e15:
            raise InputError(f'{word[:20]!r} is not a number. Start comments with "!".')
    return found


def first_noise_row(lines: list[Row], width: int) -> int:
    """Where a two-port's noise starts in version 1, which does not mark it.

    It is at five numbers after whole rows, unless the next line makes a whole row of them.
    """
    count = 0
    for index, row in enumerate(lines):
        following = len(lines[index + 1].numbers) if index + 1 < len(lines) else NOISE_ROW
        if count and count % width == 0 and len(row.numbers) == NOISE_ROW <= following:
            return index
        count += len(row.numbers)
    return len(lines)


def table(lines: list[Row], width: int, what: str, declared: str | None) -> Floats:
    """Rows of `width` numbers in rising order of frequency. A row may run over several lines."""
    rows: list[Row] = []
    for line in lines:
        if rows and len(rows[-1].numbers) < width:
            rows[-1].numbers += line.numbers
        else:
            rows.append(Row(line.line, list(line.numbers)))
    for row in rows:
        if len(row.numbers) != width:
            raise InputError(
                f"line {row.line}: a row of {what} has {width} numbers. Mend this one."
            )
    for before, row in pairwise([Row(0, [-1e-300]), *rows]):
        if row.numbers[0] <= before.numbers[0]:
            raise InputError(
                f"line {row.line}: the frequency {row.numbers[0]:g} is out of order. "
                f"Sort the rows of {what}, each frequency once."
            )
    if declared not in (None, str(len(rows))):
        raise InputError(f"has {len(rows)} rows of {what}, and declares {declared}. Is it whole?")
    return np.reshape([row.numbers for row in rows], (-1, width))


def _lacks_references(keywords: dict[str, str]) -> bool:
    ports = keywords.get("number of ports", "")
    return len(keywords["reference"].split()) < (int(ports) if ports.isdecimal() else 2)


def _refuse_other_formats(text: str) -> None:
    flags = re.IGNORECASE | re.MULTILINE
    if re.search(r"^[ \t]*BEGIN[ \t]+\w", text, flags):
        variables = re.findall(r"^[ \t]*VAR[ \t]+([^!\n]*)", text, flags)
        biases = [" ".join(variable.split())[:40] for variable in dict.fromkeys(variables)]
        held = f" It has data for {'; '.join(biases[:8])}{'; …' * (len(biases) > 8)}."
        raise InputError(
            f"is an MDIF file, and not Touchstone.{held * bool(biases)} Export one bias as .s2p, "
            'or copy its "#" line and its rows of numbers into a file of that name.'
        )
    if re.search(r"^[ \t]*CITIFILE\b", text, flags):
        raise InputError("is a CITIfile, and not Touchstone. Export it as .s2p.")
    if re.match(r"\s*<(!doctype|html|\?xml)", text, flags):
        raise InputError("is a web page or XML, and not Touchstone. Download the raw file.")
