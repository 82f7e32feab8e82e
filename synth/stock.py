"""The standard series of values in which parts are sold."""

import math

E6 = (1.0, 1.5, 2.2, 3.3, 4.7, 6.8)
E24 = (
    *(1.0, 1.1, 1.2, 1.3, 1.5, 1.6, 1.8, 2.0, 2.2, 2.4, 2.7, 3.0),
    *(3.3, 3.6, 3.9, 4.3, 4.7, 5.1, 5.6, 6.2, 6.8, 7.5, 8.2, 9.1),
)
E96 = tuple(round(10 ** (n / 96), 2) for n in range(96))


def nearest_stock_value(value: float, series: tuple[float, ...] = E6) -> float:
    """The value of a standard series that is nearest to `value` by ratio."""
    decade = math.floor(math.log10(value))
    digits = min((*series, 10.0), key=lambda stock: abs(math.log10(stock / value) + decade))
    return float(f"{digits}e{decade}")
