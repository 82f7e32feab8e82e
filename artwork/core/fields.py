"""The kinds of value that a design file holds, and the table that all its sections build on."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    PlainValidator,
    model_validator,
)

from synth import units
from synth.errors import InputError, suggestion

LONGEST = 2000.0  # mm; far beyond any plate, and well inside GDSII's 32-bit nanometres

_NAME = re.compile(r"\w([\w .+-]{0,62}[\w+-])?")
_RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


class Table(BaseModel):
    """A TOML table. Immutable, and strict about its keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        for key in data if isinstance(data, Mapping) else ():
            if key not in cls.model_fields:
                raise InputError(f'unknown key "{key}". {suggestion(key, cls.model_fields)}')
        return data


def on_use(table: type[Table]) -> PlainValidator:
    """Builds a table's validator only for the designs that have that table."""
    return PlainValidator(lambda data: table.model_validate(data))


def within(quantity: units.Quantity, low: float, high: float, text: str) -> Callable[[Any], float]:
    def parse(value: Any) -> float:
        number = quantity.parse(value)
        if not low <= number <= high:
            raise InputError(f'"{value}" is out of range. Give {text}.')
        return number

    return parse


def plain_name(name: str) -> str:
    if not _NAME.fullmatch(name) or _RESERVED_ON_WINDOWS.fullmatch(name):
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
    length = units.line_length(value)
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
    if "hz" in str(value).lower():
        return Band(hertz=within(units.FREQUENCY, 1, 3e11, "up to 300 GHz")(value))
    return Band(fraction=within(units.PERCENT, 1e-6, 2, "more than 0 %, up to 200 %")(value))


def _bounded_complex(value: Any) -> complex:
    if abs(number := units.complex_number(value)) > 1e4:
        raise InputError(f'"{value}" is out of range. Give a magnitude up to 10000.')
    return number


def _passive(reflection: complex) -> complex:
    if abs(reflection) >= 1:
        raise InputError(f"its magnitude is {abs(reflection):g}. Give a reflection under 1.")
    return reflection


Length = Annotated[float, BeforeValidator(positive_length)]
Distance = Annotated[float, BeforeValidator(within(units.LENGTH, 0, LONGEST, "0 mm to 2 m"))]
Offset = Annotated[float, BeforeValidator(within(units.LENGTH, -LONGEST, LONGEST, "-2 m to 2 m"))]
LineLength = Annotated[float | units.Angle, BeforeValidator(_line_length)]
Frequency = Annotated[
    float, BeforeValidator(within(units.FREQUENCY, 1e6, 3e11, "1 MHz to 300 GHz"))
]
Impedance = Annotated[float, BeforeValidator(within(units.IMPEDANCE, 1e-3, 1e9, "over 0 ohm"))]
Capacitance = Annotated[float, BeforeValidator(within(units.CAPACITANCE, 1e-15, 1, "1 fF to 1 F"))]
Inductance = Annotated[float, BeforeValidator(within(units.INDUCTANCE, 1e-12, 1, "1 pH to 1 H"))]
Number = Annotated[float, BeforeValidator(within(units.NUMBER, 0, 1000, "0 to 1000"))]
Voltage = Annotated[float, BeforeValidator(within(units.VOLTAGE, -1e3, 1e3, "up to 1000 V"))]
Current = Annotated[float, BeforeValidator(within(units.CURRENT, 1e-9, 100, "1 nA to 100 A"))]
Level = Annotated[float, BeforeValidator(within(units.LEVEL, 0, 100, "0 dB to 100 dB"))]
Coupling = Annotated[Level, BeforeValidator(lambda value: str(value).strip().lstrip("-−"))]
Complex = Annotated[complex, BeforeValidator(_bounded_complex)]
Reflection = Annotated[Complex, AfterValidator(_passive)]
Bandwidth = Annotated[Band, PlainValidator(_band)]
Name = Annotated[str, AfterValidator(plain_name)]
