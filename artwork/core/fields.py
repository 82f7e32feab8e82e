"""The kinds of value that a design holds: how each is read, and how it is written back."""

import numbers
import re
import unicodedata
from collections.abc import Callable
from typing import Annotated, Any

from pydantic import AfterValidator, GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema

from artwork.core.table import in_python
from synth import units
from synth.errors import InputError
from synth.records import record

LONGEST = 2000.0  # mm; far beyond any plate, and well inside GDSII's 32-bit nanometres

_NAME = re.compile(r"\w([\w .+-]{0,62}[\w+-])?")
_RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


@record
class Takes:
    """In a key's type: its unit or its form, as the manual and `stripmask explain` name it, and the
    functions that read its value and write it back."""

    words: str
    read: Callable[[Any], Any] | None = None
    write: Callable[[Any], Any] | None = None

    def __get_pydantic_core_schema__(self, kind: Any, usual: GetCoreSchemaHandler) -> CoreSchema:
        if self.read is None:
            return usual(kind)
        # pydantic's own annotations would work out a schema of `kind` that is never used.
        written = self.write and core_schema.plain_serializer_function_ser_schema(self.write)
        found = core_schema.float_schema() if kind is float else core_schema.any_schema()
        return core_schema.no_info_before_validator_function(
            self.read, found, serialization=written
        )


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


@record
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


def _reflection(value: Any) -> complex:
    if abs(reflection := _bounded_complex(value)) >= 1:
        raise InputError(f"its magnitude is {abs(reflection):g}. Give a reflection under 1.")
    return reflection


_level = within(units.LEVEL, 0, 100, "0 dB to 100 dB")


def _coupling(value: Any) -> float:
    """Data sheets give a coupling with either sign."""
    return _level(abs(value) if _is_number(value) else str(value).strip().lstrip("-−"))


def scoped_name(name: str) -> str:
    return "/".join(map(plain_name, name.split("/")))


def with_unit(value: float, unit: str) -> str:
    return units.engineering(value, unit, digits=12)


def _line_length_text(length: float | units.Angle) -> str:
    return f"{length.degrees:.12g} deg" if isinstance(length, units.Angle) else millimetres(length)


def _band_text(band: Band) -> str:
    return with_unit(band.hertz, "Hz") if band.hertz else f"{100 * band.fraction:.12g} %"


def complex_text(value: complex) -> str:
    return f"{value.real:.12g}{value.imag:+.12g}j"


def _prefixed(unit: str) -> Callable[[float], str]:
    return lambda value: with_unit(value, unit)


def _plain(unit: str) -> Callable[[float], str]:
    return lambda value: f"{value:.12g} {unit}"


def _whole(value: float) -> float:
    return int(value) if value == int(value) else value


_distance = within(units.LENGTH, 0, LONGEST, "0 mm to 2 m")
_offset = within(units.LENGTH, -LONGEST, LONGEST, "-2 m to 2 m")
_frequency = within(units.FREQUENCY, 1e6, 3e11, "1 MHz to 300 GHz")
_impedance = within(units.IMPEDANCE, 1e-3, 1e9, "over 0 ohm")
_capacitance = within(units.CAPACITANCE, 1e-15, 1, "1 fF to 1 F")
_inductance = within(units.INDUCTANCE, 1e-12, 1, "1 pH to 1 H")
_voltage = within(units.VOLTAGE, -1e3, 1e3, "up to 1000 V")
_current = within(units.CURRENT, 1e-9, 100, "1 nA to 100 A")
_signed_level = within(units.LEVEL, -100, 100, "-100 dB to 100 dB")

Length = Annotated[float, Takes("a length", positive_length, millimetres)]
Distance = Annotated[float, Takes("a length", _distance, millimetres)]
Offset = Annotated[float, Takes("a length", _offset, millimetres)]
LineLength = Annotated[
    float | units.Angle, Takes("an angle or a length", _line_length, _line_length_text)
]
Frequency = Annotated[float, Takes("a frequency", _frequency, _prefixed("Hz"))]
Impedance = Annotated[float, Takes("ohms", _impedance, _whole)]
Capacitance = Annotated[float, Takes("a capacitance", _capacitance, _prefixed("F"))]
Inductance = Annotated[float, Takes("an inductance", _inductance, _prefixed("H"))]
Number = Annotated[float, Takes("a number", within(units.NUMBER, 0, 1000, "0 to 1000"))]
Voltage = Annotated[float, Takes("a voltage", _voltage, _plain("V"))]
Current = Annotated[float, Takes("a current", _current, _plain("A"))]
Level = Annotated[float, Takes("dB", _level, _plain("dB"))]
SignedLevel = Annotated[float, Takes("dB", _signed_level, _plain("dB"))]
Coupling = Annotated[float, Takes("dB", _coupling, _plain("dB"))]
Complex = Annotated[complex, Takes("a complex number", _bounded_complex, complex_text)]
Reflection = Annotated[complex, Takes("a complex number", _reflection, complex_text)]
Bandwidth = Annotated[Band, Takes("a percentage or a frequency", _band, _band_text)]
Name = Annotated[str, AfterValidator(plain_name)]
PartName = Annotated[str, AfterValidator(scoped_name)]  # "stage1/C1" lies in a block
