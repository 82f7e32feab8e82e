"""From a row of parts to plates that are laid out as an engineer would."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from artwork.amplifier.chains import circuit_of
from artwork.amplifier.search.row import Row
from artwork.amplifier.search.topology import Kind
from artwork.amplifier.sides import named
from artwork.core.circuit import Circuit
from artwork.core.component import Primitive
from artwork.core.geometry import Point
from artwork.core.layout import Layout
from artwork.core.plate import PortTable
from artwork.design.model import Design
from artwork.design.plate import PlateTable
from artwork.optimise.arrange import try_place
from artwork.place.spacing import border, round_up
from synth.errors import UnmakeableError
from synth.records import record

_BESIDE_A_PORT = 4.0  # mm from a port to the nearest side of the plate, for its connector


@record
class Placed:
    table: PlateTable
    circuit: Circuit
    layout: Layout | None


def plate_tables(row: Row) -> dict[str, list[PlateTable]]:
    """For each plate, the ways to write it, with the tidiest first."""
    table, count = row.catalogue.spec.table, len(row.slots)
    # The search has allowed for the junctions, so nothing is to move afterwards.
    keys: dict[str, Any] = {"correct_discontinuities": False}
    if table.on_plate:
        chains = _chains(row, row.parts(), table.size)
        keys |= {"size": table.size, "lettering": table.lettering}
        return {"amplifier": [PlateTable(chain=chain, **keys) for chain in chains]}
    # These two plates have no goals of their own to say where a field solver must be exact.
    if bands := [goal.band for goal in row.catalogue.spec.goals if goal.figure != "mu"]:
        keys["hold_at"] = (max(high for _, high in bands),)
    [ridge], names = row.transistors, Counter[str]()
    parts = [named(part, names, {}) for part in row.parts()]
    return {
        name: [
            PlateTable(chain=chain[own], ports=ports, size=size, lettering=side.lettering, **keys)
            for chain in _chains(row, parts, size)
        ]
        for name, side, own, ports in (
            ("input", table.input, slice(ridge), ["connector", "device"]),
            ("output", table.output, slice(ridge + 1, count), ["device", "connector"]),
        )
        for size in [side.size or table.size]
    }


def placed(design: Design, name: str, tables: list[PlateTable]) -> Placed:
    """The first of these tables that is placed with the fewest bends, or else the last of them."""
    tried = []
    for table in tables:
        tried.append(each := _placed(design, name, table))
        if each.layout and not _bends(each.layout):
            break
    done = [(_bends(each.layout), n) for n, each in enumerate(tried) if each.layout]
    return _cropped(design, tried[min(done)[1]]) if done else tried[-1]


def _chains(row: Row, parts: list[Primitive], size: Point | None) -> Iterator[list[Primitive]]:
    """Each stage has its two bias lines on one side, with their DC networks running apart, and the
    next stage has them on the other. Failing that, the placer chooses."""
    if size is None:
        first, last = (parts[i].model_copy(update={"length": row.length(i)}) for i in (0, -1))
        parts = [first, *parts[1:-1], last]
    if row.catalogue.context.process.ground == "via":
        tidy = list(parts)
        for index, slot in enumerate(row.slots):
            if slot.kind is Kind.BIAS:
                stage, port = divmod(row.sides[index], 2)
                side, hand = ("up", "down")[stage % 2], ("left", "right")[(stage + port) % 2]
                tidy[index] = parts[index].model_copy(update={"side": side, "dc_pad": hand})
        yield tidy
    yield parts


def _placed(design: Design, name: str, table: PlateTable) -> Placed:
    circuit = circuit_of(design, name, table)
    with suppress(UnmakeableError):
        return Placed(table, circuit, try_place(circuit))
    return Placed(table, circuit, None)


def _cropped(design: Design, plate: Placed) -> Placed:
    """A plate that was given no size, at a round length, and without the bare side that a row in
    the middle of it would leave."""
    layout, table = plate.layout, plate.table
    assert layout
    if table.size:
        return plate
    length, chain = round_up(layout.size[0], 0.1), list(table.chain)
    at = 0 if layout.name == "input" else -1
    feed = layout.parts[at].path.length + length - layout.size[0]
    chain[at] = chain[at].model_copy(update={"length": round(feed, 9)})
    keys: dict[str, Any] = {"chain": tuple(chain)}
    needs_room = table.lettering or design.mask.verniers or design.process.ground != "via"
    if layout.name == "amplifier" and not needs_room:
        (_, bottom, _, top), middle = layout.bounds, layout.ports[0].at[1]
        below, above = (
            round_up(max(reach + border(plate.circuit), _BESIDE_A_PORT), 0.1)
            for reach in (middle - bottom, top - middle)
        )
        keys |= {"size": (length, round(below + above, 6)), "ports": (PortTable(y=below),) * 2}
    tidy = _placed(design, layout.name, table.model_copy(update=keys))
    return tidy if tidy.layout and _bends(tidy.layout) <= _bends(layout) else plate


def _bends(layout: Layout) -> int:
    return sum(part.path.bends for part in layout.parts)
