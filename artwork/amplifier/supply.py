"""An amplifier's bias resistors, on its plates or off them."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from artwork.design.amplifier import BiasTable
from artwork.parts import Capacitor, Resistor
from synth.amplifier import bipolar_bias
from synth.chips import RESISTOR_WATTS
from synth.errors import UnmakeableError
from synth.stock import E24, nearest_stock_value

_DAMPING = 47.0  # Ω between the input's two bypasses, which would otherwise resonate together


@dataclass(frozen=True)
class Supply:
    resistors: dict[str, float]
    operating_point: dict[str, float]  # keys end in their unit
    wiring: str
    current: float


def supply(table: BiasTable, feeds: tuple[float, float]) -> Supply:
    """The bias resistors, their wiring and the operating point. `feeds` are the resistances in Ω
    that the plates put in the input's and the output's DC path."""
    if table.vce is not None and table.ic and table.hfe:
        point = (table.supply, table.vce, table.ic, table.hfe, table.vbe, table.vbb, table.ibb)
        bias = bipolar_bias(*point, feeds)
        wiring = (
            "RC runs from the supply to the output plate's DC pad, RB1 from there to a tap, "
            "RB2 from the tap to ground, and RB from the tap to the input plate's DC pad."
        )
        figures = {"supply_v": table.supply, "vce_v": bias.vce, "ic_a": bias.ic}
        return Supply(bias.stock, figures, wiring, bias.ic)

    assert table.vds is not None and table.id and table.vgs is not None
    dropping = (table.supply - table.vds) / table.id - feeds[1]
    if dropping < -1e-9:
        raise UnmakeableError(
            f"the drain's {feeds[1]:g} Ω feed leaves less than {table.vds:g} V. "
            f"Raise the supply to {math.ceil(100 * (table.vds + table.id * feeds[1])) / 100:g} V."
        )
    resistors = {"RD": nearest_stock_value(dropping, E24)} if dropping > 0.1 else {}
    vds = table.supply - table.id * (sum(resistors.values()) + feeds[1])
    wiring = (
        f"The supply goes {'through RD ' * bool(resistors)}to the output plate's DC pad. Put "
        f"{table.vgs:g} V on the input plate's DC pad first, and trim it for the drain current."
    )
    figures = {"supply_v": table.supply, "vds_v": vds, "id_a": table.id, "vgs_v": table.vgs}
    return Supply(resistors, figures, wiring, table.id)


class BiasKeys(NamedTuple):
    """The keys that give a stage's two bias parts and its transistor their DC."""

    input: dict[str, Any]
    output: dict[str, Any]
    transistor: dict[str, Any]


def bias_keys(
    table: BiasTable | None,
    feeds: tuple[float, float] = (0.0, 0.0),
    output: str = "bias",
    suffix: str = "",
    default: str = "off-plate",
) -> BiasKeys:
    """`feeds` are the resistances in Ω in the two bias lines, and `output` is the name of the
    output's bias part. `suffix` tells the resistors of several stages apart."""
    if table is None:
        return BiasKeys({}, {}, {})
    transistor = {"hfe": table.hfe, "vbe": table.vbe} if table.hfe else {}
    if (shape := table.resistors or default) == "off-plate":
        return BiasKeys({}, {"current": table.current}, transistor)
    ohms = supply(table, (feeds[0] + _DAMPING, feeds[1])).resistors

    def resistor(name: str, value: float, amperes: float = 0.0, **keys: Any) -> Resistor:
        if shape == "chip" and amperes:
            watts = 1.25 * amperes**2 * value
            fitting = (size for size, rated in RESISTOR_WATTS.items() if rated >= watts)
            keys["package"] = next(fitting, "2512")
        return Resistor(name=name + suffix, value=value, shape=shape, **keys)

    def bypass(name: str) -> Capacitor:
        return Capacitor(name=name + suffix, value=table.bypass, package=_package(table.bypass))

    dropping = [resistor(name, ohms[name], table.current) for name in ("RC", "RD") if name in ohms]
    network = (*dropping, bypass("CC" if table.hfe else "CD"))
    supplied = {"current": table.current, "voltage": table.supply, "network": network}
    if not table.hfe:
        gate = (resistor("RG", _DAMPING), bypass("CG"))
        return BiasKeys({"voltage": table.vgs, "network": gate}, supplied, transistor)
    base = (
        resistor("RB3", _DAMPING),
        bypass("CB"),
        resistor("RB", ohms["RB"]),
        resistor("RB2", ohms["RB2"], connection="shunt"),
        resistor("RB1", ohms["RB1"]),
    )
    return BiasKeys({"fed_from": output, "network": base}, supplied, transistor)


def _package(farads: float) -> str:
    """The least in which a capacitor is commonly sold for 16 V or more."""
    return "0402" if farads <= 100e-9 else "0603" if farads <= 1e-6 else "0805"
