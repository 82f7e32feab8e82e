"""The kinds of value that a design holds: how each is read, and how it is written back."""

import numbers
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, PlainSerializer, PlainValidator

from artwork.core.table import in_python
from synth import units
from synth.errors import InputError

LONGEST = 2000.0  # mm; far beyond any plate, and well inside GDSII's 32-bit nanometres

_NAME = re.compile(r"\w([\w .+-]{0,62}[\w+-])?")
_RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


@dataclass(frozen=True)
class Takes:
    """In a key's type: its unit or its form, as the manual and `stripmask explain` name it."""

    words: str


def _is_number(value: Any) -> bool:
    return in_python.get() and isinstance(value, numbers.Number) and not isinstance(value, bool)


def within(quantity: units.Quantity, low: float, high: float, text: str) -> Callable[[Any], float]:
    def parse(value: Any) -> float:
        number = float(value) if _is_number(value) else quantity.parse(value)
        if not low <= number <= high:
            raise InputError(f'"{value}" is out of range. Give {text}.')
        return number

    return parse


def is_name_letter(letter: str) -> bool:
    """Accents and vowel signs count, and so do the joiners that Persian and Indic scripts need."""
    is_mark = unicodedata.category(letter).startswith("M") or letter in "\u200c\u200d"
    return letter.isalnum() or letter == "_" or is_mark


def plain_name(name: str) -> str:
    pattern = name[:1] + "".join("a" if is_name_letter(letter) else letter for letter in name[1:])
    if not _NAME.fullmatch(pattern) or _RESERVED_ON_WINDOWS.fullmatch(name):
        raise InputError(
            f"{name!r} is not a plain file name. Use up to 64 letters, digits, spaces and "
            '"_-+.", start with a letter or digit, and avoid device names such as "aux".'
        )
    return name


def millimetres(length: float) -> str:
    """A length as a design file holds it, far finer than the grid."""
    return f"{round(length, 9) + 0.0:.9f}".rstrip("0").rstrip(".") + " mm"


positive_length = within(units.LENGTH, 1e-4, LONGEST, "a length from 0.1 um to 2 m")


def _line_length(value: Any) -> float | units.Angle:
    typed = isinstance(value, units.Angle) or _is_number(value)
    length = value if typed else units.line_length(value)
    if not isinstance(length, units.Angle):
        return positive_length(value)
    if not 0 < length.degrees <= 7200:
        raise InputError(f'"{value}" is out of range. Give more than 0 deg, up to 20 wavelengths.')
    return length


@dataclass(frozen=True)
class Band:
    """A width of band, in hertz or as a fraction of the frequency."""

    hertz: float = 0.0
    fraction: float = 0.0

    def of(self, frequency: float) -> float:
        return self.fraction + self.hertz / frequency


def _band(value: Any) -> Band:
    # A bare number is a fraction of the frequency, unless it can only be in hertz.
    if "hz" in str(value).lower() or (_is_number(value) and value > 1000):
        return Band(hertz=within(units.FREQUENCY, 1, 3e11, "up to 300 GHz")(value))
    return Band(fraction=within(units.PERCENT, 1e-6, 2, "more than 0 %, up to 200 %")(value))


def _bounded_complex(value: Any) -> complex:
    number = complex(value) if _is_number(value) else units.complex_number(value)
    if not abs(number) <= 1e4:
        raise InputError(f'"{value}" is out of range. Give a magnitude up to 10000.')
    return number


def _passive(reflection: complex) -> complex:
    if abs(reflection) >= 1:
        raise InputError(f"its magnitude is {abs(reflection):g}. Give a reflection under 1.")
    return reflection


def _coupling(value: Any) -> Any:
    """Data sheets give a coupling with either sign."""
    return abs(value) if _is_number(value) else str(value).strip().lstrip("-−")


def scoped_name(name: str) -> str:
    return "/".join(map(plain_name, name.split("/")))


def with_unit(value: float, unit: str) -> str:
    return units.engineering(value, unit, digits=12)


def _line_length_text(length: float | units.Angle) -> str:
    return f"{length.degrees:.12g} deg" if isinstance(length, units.Angle) else millimetres(length)


def _band_text(band: Band) -> str:
    return with_unit(band.hertz, "Hz") if band.hertz else f"{100 * band.fraction:.12g} %"


def _range(quantity: units.Quantity, low: float, high: float, text: str) -> BeforeValidator:
    return BeforeValidator(within(quantity, low, high, text))


def _prefixed(unit: str) -> PlainSerializer:
    return PlainSerializer(lambda value: with_unit(value, unit))


def _plain(unit: str) -> PlainSerializer:
    return PlainSerializer(lambda value: f"{value:.12g} {unit}")


_MM = PlainSerializer(millimetres)
_WHOLE = PlainSerializer(lambda value: int(value) if value == int(value) else value)

Length = Annotated[float, BeforeValidator(positive_length), _MM, Takes("a length")]
Distance = Annotated[float, _range(units.LENGTH, 0, LONGEST, "0 mm to 2 m"), _MM, Takes("a length")]
Offset = Annotated[
    float, _range(units.LENGTH, -LONGEST, LONGEST, "-2 m to 2 m"), _MM, Takes("a length")
]
LineLength = Annotated[
    float | units.Angle,
    BeforeValidator(_line_length),
    PlainSerializer(_line_length_text),
    Takes("an angle or a length"),
]
Frequency = Annotated[
    float,
    _range(units.FREQUENCY, 1e6, 3e11, "1 MHz to 300 GHz"),
    _prefixed("Hz"),
    Takes("a frequency"),
]
Impedance = Annotated[
    float, _range(units.IMPEDANCE, 1e-3, 1e9, "over 0 ohm"), _WHOLE, Takes("ohms")
]
Capacitance = Annotated[
    float,
    _range(units.CAPACITANCE, 1e-15, 1, "1 fF to 1 F"),
    _prefixed("F"),
    Takes("a capacitance"),
]
Inductance = Annotated[
    float, _range(units.INDUCTANCE, 1e-12, 1, "1 pH to 1 H"), _prefixed("H"), Takes("an inductance")
]
Number = Annotated[float, _range(units.NUMBER, 0, 1000, "0 to 1000")]
Voltage = Annotated[
    float, _range(units.VOLTAGE, -1e3, 1e3, "up to 1000 V"), _plain("V"), Takes("a voltage")
]
Current = Annotated[
    float, _range(units.CURRENT, 1e-9, 100, "1 nA to 100 A"), _plain("A"), Takes("a current")
]
Level = Annotated[float, _range(units.LEVEL, 0, 100, "0 dB to 100 dB"), _plain("dB"), Takes("dB")]
SignedLevel = Annotated[
    float, _range(units.LEVEL, -100, 100, "-100 dB to 100 dB"), _plain("dB"), Takes("dB")
]
Coupling = Annotated[Level, BeforeValidator(_coupling)]
Complex = Annotated[
    complex,
    PlainValidator(_bounded_complex),
    PlainSerializer(lambda value: f"{value.real:.12g}{value.imag:+.12g}j"),
    Takes("a complex number"),
]
Reflection = Annotated[Complex, AfterValidator(_passive)]
Bandwidth = Annotated[
    Band, PlainValidator(_band), PlainSerializer(_band_text), Takes("a percentage or a frequency")
]
Name = Annotated[str, AfterValidator(plain_name)]
PartName = Annotated[str, AfterValidator(scoped_name)]  # "stage1/C1" lies in a block
