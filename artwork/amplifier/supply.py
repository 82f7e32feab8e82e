"""The DC circuit, which lies off the plates."""

import math
from dataclasses import dataclass

from artwork.design.amplifier import BiasTable
from synth.amplifier import bipolar_bias
from synth.errors import UnmakeableError
from synth.stock import E24, nearest_stock_value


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
