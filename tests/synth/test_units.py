import pytest

from synth import InputError, units
from synth.units import FREQUENCY, IMPEDANCE, LENGTH, Angle


@pytest.mark.parametrize(
    "text",
    ["0.635 mm", "0,635 mm", "25 mil", "0.025in", "635 µm", "635 μm", "635um", "0.635\u00a0MM"],
)
def test_lengths(text):
    assert LENGTH.parse(text) == 0.635


@pytest.mark.parametrize("text", ["1500 mhz", "1.5GHz", "1,5 GHz", "1.5e9 Hz"])
def test_frequencies(text):
    assert FREQUENCY.parse(text) == 1.5e9


@pytest.mark.parametrize("value", [70, "70", "70 Ω", "70 \u2126", "70 Ohms", "0.07 kohm"])
def test_impedances(value):
    assert IMPEDANCE.parse(value) == 70


@pytest.mark.parametrize(
    "text", ["45°", "45º", "45 deg", "λ/8", "lambda / 8", "0.125 λ", "1/8 lambda"]
)
def test_electrical_lengths(text):
    assert units.line_length(text) == Angle(45)


@pytest.mark.parametrize(
    ("quantity", "value", "cause"),
    [
        (LENGTH, 0.153, "no unit"),
        (LENGTH, "3 GHz", "not in a unit of length"),
        (LENGTH, "nan mm", "not a length"),
        (LENGTH, "1e999 mm", "too large"),
        (FREQUENCY, "1,680 MHz", "decimals or thousands"),
        (FREQUENCY, "1 mHz", "milli or mega"),
        (IMPEDANCE, True, "not an impedance"),
    ],
)
def test_what_is_unclear_is_refused_with_its_cause(quantity, value, cause):
    with pytest.raises(InputError, match=cause):
        quantity.parse(value)


def test_engineering_notation():
    assert units.engineering(2.2e-11, "F") == "22 pF"
    assert units.engineering(1e9, "Hz") == "1 GHz"
    assert units.engineering(50, "Ω") == "50 Ω"
