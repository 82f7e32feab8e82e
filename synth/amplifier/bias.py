"""The four-resistor bias of a bipolar transistor (Siqueira 1982, 5.30 to 5.34).

RC runs from the supply to the collector's feed, RB1 from there to a tap, RB2 from the tap to
ground, and RB from the tap to the base's feed.
"""

import numpy as np

from synth.errors import UnmakeableError
from synth.records import record
from synth.stock import E24, nearest_stock_value


@record
class BipolarBias:
    """The resistors of a bias network, and the operating point that their stock values give."""

    exact: dict[str, float]  # RB, RB1, RB2 and RC, in ohms
    stock: dict[str, float]  # from the E24 series
    vce: float  # what the stock values give
    ic: float


def bipolar_bias(
    supply: float,
    vce: float,
    ic: float,
    hfe: float,
    vbe: float = 0.7,
    vbb: float | None = None,
    ibb: float | None = None,
    feeds: tuple[float, float] = (0.0, 0.0),
) -> BipolarBias:
    """The four bias resistors for an operating point, from volts and amperes.

    `vbb` is the tap's voltage, by default a fifth of the way from VBE to VCE. `ibb` is the current
    in RB2, by default ten base currents. `feeds` are the resistances in Ω of the base's and the
    collector's bias lines.
    """
    ib, feed = ic / hfe, vce + ic * feeds[1]
    vbb = vbe + (vce - vbe) / 5 if vbb is None else vbb
    ibb = ibb or 10 * ib
    exact = {
        "RB": (vbb - vbe) / ib - feeds[0],
        "RB1": (feed - vbb) / (ibb + ib),
        "RB2": vbb / ibb,
        "RC": (supply - feed) / (ic + ibb + ib),
    }
    if min(exact.values()) <= 0:
        raise UnmakeableError(
            f"the voltages must fall from the supply ({supply:g} V) through the collector's feed "
            f"({feed:.3g} V) and VBB ({vbb:.3g} V) to VBE ({vbe:g} V). "
            "Raise the supply, or move VBB."
        )
    stock = {name: nearest_stock_value(value, E24) for name, value in exact.items()}
    rb, rb1, rb2, rc = stock.values()
    # Kirchhoff at the collector's feed and at the tap, and the drop to the base.
    equations = [
        [1 / rc + 1 / rb1, -1 / rb1, hfe],
        [-1 / rb1, 1 / rb1 + 1 / rb2, 1],
        [0, 1, -rb - feeds[0]],
    ]
    feed, _, ib = np.linalg.solve(equations, [supply / rc, 0, vbe])
    return BipolarBias(exact, stock, float(feed - hfe * ib * feeds[1]), float(hfe * ib))
