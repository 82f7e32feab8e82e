"""Reading quantities as people type them, into millimetres, degrees and SI, and printing them."""

import cmath
import math
import re
import unicodedata
from collections.abc import Sequence

from synth.errors import InputError
from synth.records import public_record, record

_NUMBER = r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?"
_QUANTITY = re.compile(rf"({_NUMBER}) ?(\D*)")
_WAVELENGTHS = re.compile(
    rf"({_NUMBER})? ?(?:/ ?({_NUMBER}) ?)?\*? ?(?:λ|lambda|wavelengths?)g?(?: ?/ ?({_NUMBER}))?",
    re.IGNORECASE,
)
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_LOOKALIKES = str.maketrans({"º": "°", "˚": "°", "−": "-", "–": "-", "″": '"', "”": '"'})
_PREFIXES = {"f": 1e-15, "p": 1e-12, "n": 1e-9, "u": 1e-6, "m": 1e-3, "": 1.0}


@record
class Quantity:
    """A kind of quantity. `units` gives the scale of each unit, spelt in lower case."""

    name: str
    example: str
    units: dict[str, float]
    ambiguous: tuple[str, ...] = ()  # spellings in which m could be milli or mega

    def parse(self, value: object) -> float:
        text = _normalise(value)
        if "ohm" in self.units:  # as resistors are marked: 4k7, 2R2
            text = re.sub(r"^(\d+)([kKrR])(\d+)$", r"\1.\3 \2", text)
        match = _QUANTITY.fullmatch(text)
        if not match:
            raise InputError(f'"{text}" is not {self.name}. Write it like "{self.example}".')
        unit = match[2].replace("μ", "u").replace("Ω", "ohm").replace(" ", "")
        if unit.startswith(self.ambiguous):
            raise InputError(f'"{text}" could mean milli or mega. Write it like "{self.example}".')
        if unit.lower() not in self.units:
            cause = f"is not in a unit of {self.name.split()[-1]}" if unit else "has no unit"
            raise InputError(f'"{text}" {cause}. Write it like "{self.example}".')
        # Twelve digits drop the noise of the conversion: 25 mil is 0.635 mm exactly.
        return float(f"{_number(match[1]) * self.units[unit.lower()]:.12g}")


LENGTH = Quantity(
    "a length",
    "0.635 mm",
    {"nm": 1e-6, "um": 1e-3, "micron": 1e-3, "microns": 1e-3, "mm": 1, "cm": 10, "m": 1e3}
    | {"mil": 0.0254, "mils": 0.0254, "thou": 0.0254}
    | dict.fromkeys(["in", "inch", "inches", '"'], 25.4),
)
FREQUENCY = Quantity(
    "a frequency", "1680.1 MHz", {"hz": 1, "khz": 1e3, "mhz": 1e6, "ghz": 1e9}, ("mHz",)
)
IMPEDANCE = Quantity(
    "an impedance",
    "50 ohm",
    {"": 1, "r": 1, "ohm": 1, "ohms": 1, "k": 1e3, "kohm": 1e3, "mohm": 1e6},
    ("mo", "mO"),
)
CAPACITANCE = Quantity("a capacitance", "22 pF", {p + "f": x for p, x in _PREFIXES.items()})
INDUCTANCE = Quantity("an inductance", "4.7 nH", {p + "h": x for p, x in _PREFIXES.items()})
VOLTAGE = Quantity("a voltage", "12 V", {"v": 1, "mv": 1e-3})
CURRENT = Quantity("a current", "5 mA", {"a": 1, "ma": 1e-3, "ua": 1e-6})
LEVEL = Quantity("a level", "1.7 dB", {"db": 1})
PERCENT = Quantity("a percentage", "10 %", {"%": 0.01})
NUMBER = Quantity("a plain number", "9.8", {"": 1})
ANGLE = Quantity(
    "an angle",
    "90 deg",
    dict.fromkeys(["deg", "degree", "degrees", "°"], 1.0) | {"rad": 180 / math.pi},
)


@public_record
class Angle:
    """An electrical length, in degrees at the design frequency."""

    degrees: float


def line_length(value: object) -> float | Angle:
    """Read a physical length ("12 mm") as mm, or an electrical one ("45 deg", "λ/8") as an
    Angle."""
    text = _normalise(value)
    if match := _WAVELENGTHS.fullmatch(text):
        factor, first, second = (_number(group or "1") for group in match.groups())
        if first * second == 0:
            raise InputError(f'"{text}" divides by zero. Write it like "lambda/8".')
        return Angle(360 * factor / (first * second))
    match = _QUANTITY.fullmatch(text)
    unit = match[2].lower().replace("μ", "u") if match else ""
    if unit in ANGLE.units:
        return Angle(ANGLE.parse(text))
    if unit in LENGTH.units:
        return LENGTH.parse(text)
    cause = "has no unit" if match and not unit else "is not a length"
    raise InputError(f'"{text}" {cause}. Write it like "90 deg", "lambda/8" or "12.5 mm".')


def complex_number(value: object) -> complex:
    """Read a complex number in polar form with degrees ("0.5 @ -137", "0.5∠-137°"), or in
    rectangular form ("0.25+j0.1")."""
    text = re.sub(r"(?i)(?:ohms?|Ω)$", "", _normalise(value).replace(" ", ""))
    if match := re.fullmatch(rf"({_NUMBER})[@∠<]({_NUMBER})(?:°|deg)?", text):
        if (magnitude := _number(match[1])) >= 0:
            return cmath.rect(magnitude, math.radians(_number(match[2])))
    elif match := re.fullmatch(rf"({_NUMBER})(?:([-+])(?:j({_NUMBER})|({_NUMBER})j))?", text):
        imaginary = _number(match[3] or match[4] or "0")
        return complex(_number(match[1]), -imaginary if match[2] == "-" else imaginary)
    raise InputError(f'"{value}" is not a complex number. Write it like "0.513 @ -137".')


def polar(value: complex) -> list[float]:
    """A complex number as its magnitude and its angle in degrees, rounded for printing."""
    return [round(float(abs(value)), 6), round(math.degrees(cmath.phase(value)), 4)]


def engineering(value: float, unit: str, digits: int = 6) -> str:
    """A value as text with an SI prefix: 2.2e-11 and "F" give "22 pF"."""
    step = min(max(math.floor(math.log10(value) / 3 + 1e-9), -5), 3) if value > 0 else 0
    return f"{value / 1000.0**step:.{digits}g} {'fpnum kMG'[step + 5].strip()}{unit}"


def rounded(value: float, unit: str, digits: int = 3) -> str:
    """A value of either sign as text with an SI prefix, to `digits` significant figures."""
    return ("-" if value < 0 else "") + engineering(float(f"{abs(value):.{digits}g}"), unit)


def spans(bands: Sequence[Sequence[float]]) -> str:
    """Frequency bands as text, like "1 GHz to 2 GHz, 5 GHz"."""
    ends = (dict.fromkeys(rounded(frequency, "Hz") for frequency in band) for band in bands)
    return ", ".join(" to ".join(pair) for pair in ends)


def _normalise(value: object) -> str:
    return " ".join(unicodedata.normalize("NFKC", str(value).translate(_LOOKALIKES)).split())


def _number(text: str) -> float:
    if _THOUSANDS.fullmatch(text):
        raise InputError(
            f'the comma in "{text}" could mark decimals or thousands. '
            f"Write {text.replace(',', '.')} or {text.replace(',', '')}."
        )
    number = float(text.replace(",", "."))
    if not math.isfinite(number):
        raise InputError(f'"{text}" is too large. Check its exponent.')
    return number
