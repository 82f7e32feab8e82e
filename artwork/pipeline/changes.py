"""The tables that write parts for their user, and the changes that this user can make.

The parts of a specification or an amplifier have routes, sides and widths. Their user has only that
table's keys, the plate's, the substrate and the process.
"""

import math
from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

from artwork.core.component import Composite
from artwork.design.model import Design
from artwork.design.netlist import Block
from synth.records import record
from synth.substrate import STOCK_HEIGHTS

Change = dict[str, Any]  # values by their keys, as --set takes them

SIDES = ("input", "output")
_PLACED = ("keep_out", "tuning_pads", "extra", "ladders", "lettering")


@record
class Author:
    """A specification, or one side of an amplifier."""

    key: str  # with which the messages about its parts start
    table: str  # where its own keys are written
    plate: str | None  # None inside a block, which any plate may use
    spec: Composite | None = None

    @property
    def is_amplifier(self) -> bool:
        return self.table.startswith("amplifier.")

    @property
    def is_part(self) -> bool:
        """Whether it is an entry of a chain or a circuit, and not a whole plate."""
        return self.key.endswith("]")


def authors(design: Design) -> Iterator[Author]:
    own = design.amplifier
    for side in SIDES if own and not (own.frozen or own.on_plate) else ():
        yield Author(f"plates.{side}", f"amplifier.{side}", side)
    for group, tables in (("plates", design.plates), ("blocks", design.blocks)):
        for name, table in tables.items():
            key, plate = f"{group}.{name}.{table.listed_under}", name if group == "plates" else None
            if table.spec and plate:
                yield Author(key, key, plate, table.spec)
            for index, part in enumerate(table.parts):
                entry = f"{key}[{index}]"
                if not isinstance(part, Block):
                    if isinstance(part, Composite):
                        yield Author(entry, entry, plate, part)
                elif spec := design.blocks[part.use].spec:
                    yield Author(entry, f"blocks.{part.use}.spec", plate, spec)


def changes(design: Design, author: Author, lossy: bool) -> tuple[list[Change], ...]:
    """Other ways to draw it, other materials, and lesser things to ask, each with the likeliest
    first. `lossy` says that loss is the main trouble."""
    from artwork.circuits.base import CircuitSpec

    if author.is_amplifier:
        return list(_of_amplifier(design, author)), _materials(design, lossy)[:2], []
    spec = author.spec
    own = _under(author.table, spec.alternatives() if spec else [])
    less = _under(author.table, spec.concessions() if isinstance(spec, CircuitSpec) else [])
    return [] if lossy else [*_of_plate(design, author), *own], _materials(design, lossy), less


def _under(table: str, relative: list[Change]) -> list[Change]:
    return [{f"{table}.{key}": value for key, value in keys.items()} for keys in relative]


def _larger(size: tuple[float, float]) -> list[str]:
    return [f"{math.ceil(1.5 * side)} mm" for side in size]


def _of_plate(design: Design, author: Author) -> Iterator[Change]:
    if (table := design.plates.get(author.plate or "")) is None:
        return
    plate = f"plates.{author.plate}"
    yield from ({f"{plate}.{key}": []} for key in _PLACED if getattr(table, key))
    if table.bend_radius:
        yield {f"{plate}.bend_radius": "0 mm"}
    if table.dimensions:
        yield {f"{plate}.size": _larger(table.dimensions)}


def _of_amplifier(design: Design, author: Author) -> Iterator[Change]:
    """Back to the choices that it makes by itself, and then more room."""
    assert design.amplifier
    side = getattr(design.amplifier, str(author.plate))
    usual = {"lettering": [], "pad_z0": 30, "pad_length": "20 deg", "network": "auto"}
    given: list[Change] = [
        {key: value}
        for key, value in usual.items()
        if key in side.model_fields_set and getattr(side, key) != value
    ]
    chips = {key: "chip" for key in ("inductor", "capacitor") if getattr(side, key) != "chip"}
    given += [chips] if chips and (side.inductor or side.capacitor) else []
    yield from _under(author.table, given)
    if all(getattr(design.amplifier, each).network != "auto" for each in SIDES):
        yield {f"amplifier.{each}.network": "auto" for each in SIDES}
    if size := side.size or design.amplifier.size:
        yield {f"{author.table if side.size else 'amplifier'}.size": _larger(size)}


def _materials(design: Design, lossy: bool) -> list[Change]:
    """A thinner slab has smaller junctions, and a thicker one has wider strips that lose less."""
    height = design.substrate.height
    thinner = [other for other in reversed(STOCK_HEIGHTS) if other < 0.7 * height][:4]
    thicker = [other for other in STOCK_HEIGHTS if other > 1.4 * height][::2]
    in_turn = (h for pair in zip_longest([] if lossy else thinner, thicker) for h in pair if h)
    slabs: list[Change] = [{"substrate.height": f"{other:g} mm"} for other in in_turn]
    finest = design.document.get("process", {}).get("preset") == "foundry"
    return slabs if lossy or finest else [*slabs, {"process.preset": "foundry"}]
