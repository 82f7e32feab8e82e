"""An amplifier's bias resistors, on its plates or off them."""

import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from artwork.core.layout import Layout
from artwork.core.netlist import port_node
from artwork.design.amplifier import BiasTable
from artwork.parts import Capacitor, Resistor
from artwork.parts.bias import most_drop
from artwork.simulate.dc.circuit import DcCircuit, Element, Pad, Transistor
from artwork.simulate.dc.operating_point import operating_point
from artwork.simulate.dc.plates import dc_circuit
from synth.amplifier import bipolar_bias
from synth.chips import RESISTOR_WATTS
from synth.errors import UnmakeableError
from synth.network.direct_current import GROUND
from synth.records import record
from synth.stock import E24, nearest_stock_value

_SIDES = ("input", "output")
_BIAS = re.compile(r"R(B\d?|C|D|G)(_\w+)?")
_DAMPING = 47.0  # Ω between the input's two bypasses, which would otherwise resonate together


@record
class Supply:
    resistors: dict[str, float]
    operating_point: dict[str, float]  # of the first stage; keys end in their unit
    wiring: str
    circuit: DcCircuit  # the plates, and all that is wired to them


def solved_supply(
    table: BiasTable, layouts: Sequence[Layout], model: str = "", later: Sequence[BiasTable] = ()
) -> Supply:
    """The DC circuit of one plate with its transistors, or of two plates with one between them.

    A stage with no resistors on its plate gets stock ones outside, which allow for its lines.
    `later` are the tables of the stages after the first.
    """
    circuit, outside = dc_circuit(layouts), False
    if not circuit.transistors:
        pins = (layouts[0].name, port_node(1)), (layouts[-1].name, port_node(0))
        circuit.transistors.append(
            Transistor("Q1", model, *pins, bool(table.hfe), table.hfe, table.vbe)
        )
    for number, each in enumerate(circuit.transistors, 1):
        first, last = circuit.pad_of(each.input), circuit.pad_of(each.output)
        if first and last and last[0].feed.voltage is None:  # the checks name a missing pad
            suffix = f"_{number}" * (len(circuit.transistors) > 1)
            _wire_up(circuit, (table, *later)[number - 1], each, first, last, suffix)
            outside = True
    figures = operating_point(circuit).figures(circuit.transistors[0])
    shown = {key: x for key, x in figures.items() if key not in ("vbe_v", "ib_a")}
    resistors = {e.name: e.ohms for e in circuit.elements if _BIAS.fullmatch(e.name) and e.ohms}
    wiring = _wiring(table, circuit, bool(resistors)) if outside else _on_plate(table)
    if later:
        wiring = (
            f"Stage 1: {wiring} Each later stage is fed in the same way, as the schematic shows."
        )
    return Supply(resistors, {"supply_v": table.supply} | shown, wiring, circuit)


def _stock_resistors(table: BiasTable, feeds: tuple[float, float]) -> dict[str, float]:
    """`feeds` are the resistances in Ω that the input's and the output's DC path have besides."""
    if table.vce is not None and table.ic and table.hfe:
        point = (table.supply, table.vce, table.ic, table.hfe, table.vbe, table.vbb, table.ibb)
        return bipolar_bias(*point, feeds).stock
    assert table.vds is not None and table.id
    dropping = (table.supply - table.vds) / table.id - feeds[1]
    if dropping * table.id < -most_drop(table.supply):
        raise UnmakeableError(
            f"the drain's {feeds[1]:.3g} Ω feed leaves less than {table.vds:g} V. "
            f"Raise the supply to {math.ceil(100 * (table.vds + table.id * feeds[1])) / 100:g} V."
        )
    return {"RD": nearest_stock_value(dropping, E24)} if dropping > 0.1 else {}


def _wire_up(
    circuit: DcCircuit,
    table: BiasTable,
    transistor: Transistor,
    first: tuple[Pad, float],
    last: tuple[Pad, float],
    suffix: str,
) -> None:
    """Add one stage's supplies and resistors. Each pad comes with the ohms to its pin."""
    ohms = _stock_resistors(table, (first[1], last[1]))
    base, collector = first[0].node, last[0].node
    rail, tap = ("", f"supply{suffix}"), ("", f"tap{suffix}")
    ends = {
        "RB": (base, tap),
        "RB1": (tap, collector),
        "RB2": (tap, GROUND),
        "RC": (collector, rail),
        "RD": (collector, rail),
    }
    circuit.elements += [
        Element("resistor", name + suffix, ends[name], value, value=value)
        for name, value in ohms.items()
    ]
    circuit.supplies.append((rail if ohms else collector, table.supply))
    if table.vgs is not None:
        circuit.supplies.append((base, table.vgs))
        circuit.loads.append((transistor.output, table.current))


def _wiring(table: BiasTable, circuit: DcCircuit, has_resistors: bool) -> str:
    first, last = (f"the {x}{' plate' * (len(circuit.plates) > 1)}'s DC pad" for x in _SIDES)
    if table.hfe:
        return (
            f"RC runs from the supply to {last}, RB1 from there to a tap, RB2 from the tap to "
            f"ground, and RB from the tap to {first}."
        )
    return (
        f"The supply goes {'through RD ' * has_resistors}to {last}. Put {table.vgs:g} V on "
        f"{first} first, and trim it for the drain current."
    )


def _on_plate(table: BiasTable) -> str:
    if table.hfe:
        return f"Put {table.supply:g} V on the output's DC pad. The plate has the bias resistors."
    return (
        f"Put {table.vgs:g} V on the input's DC pad first, then {table.supply:g} V on the "
        "output's, and trim the first for the drain current."
    )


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
    ohms = _stock_resistors(table, (feeds[0] + _DAMPING, feeds[1]))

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
