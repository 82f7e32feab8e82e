"""From a design's plates to circuits of sized parts."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import Any

from artwork.core.circuit import Circuit
from artwork.core.fields import LONGEST
from artwork.core.netlist import along_chain, as_named
from artwork.design.model import Design
from artwork.design.plate import PlateTable
from artwork.design.reader import validate
from artwork.mask.extra import fixed_metal
from artwork.parts.base import PartSpec, SizingContext
from artwork.parts.strips import strip_width
from synth.constants import REFERENCE_IMPEDANCE
from synth.errors import UnmakeableError, located
from synth.medium import Medium

_BETWEEN_FLANGES = 1.0  # mm


def circuits(design: Design) -> Iterator[Circuit]:
    """Each plate at its textbook dimensions."""
    given = {
        name
        for plate in design.plates.values()
        for entry in plate.parts
        for name in (getattr(entry, key) for key in entry.model_fields_set if key.endswith("name"))
    }
    taken = set(given)

    def new_name(prefix: str) -> str:
        name = next(name for n in count(1) if (name := f"{prefix}{n}") not in taken)
        taken.add(name)
        return name

    shop = SizingContext(Medium(design.substrate, design.frequency), design.process, new_name)
    for name, plate in design.plates.items():
        spacing = 0.0
        if design.housing and name in design.housing.plates:
            connector = design.housing.table.connector
            spacing = max(connector.outline[0], connector.nut) + _BETWEEN_FLANGES
        yield _circuit(design, name, plate, replace(shop, port_spacing=spacing))


def _circuit(design: Design, name: str, plate: PlateTable, shop: SizingContext) -> Circuit:
    written: dict[str, Any] = {}
    if plate.spec:
        with located(f"plates.{name}.spec"):
            plate, written = _expanded(plate, shop)
    key = f"plates.{name}.{'chain' if plate.chain else 'circuit'}"
    shop, sized = replace(shop, chained=bool(plate.chain)), []
    for index, entry in enumerate(plate.parts):
        with located(f"plates.{name}.spec" if written else f"{key}[{index}]"):
            assert isinstance(entry, PartSpec)
            sized.append(part := entry.size(shop))
            if part.strip and part.strip.length > LONGEST:
                raise UnmakeableError(
                    f"it is {part.strip.length / 1e3:.1f} m long. Check the frequency and length."
                )
    parts, wiring = (
        as_named(plate.circuit, sized, key) if plate.circuit else (sized, along_chain(sized))
    )
    circuit = Circuit(
        name=name,
        frequency=design.frequency,
        substrate=design.substrate,
        process=design.process,
        parts=tuple(parts),
        wiring=wiring,
        ports=plate.all_ports,
        reference_width=strip_width(REFERENCE_IMPEDANCE, shop),
        size=plate.size,
        corrected=plate.correct_discontinuities,
        keep_outs=tuple(area.bounds for area in plate.keep_out),
        loose=tuple(fixed_metal(design, name)),
        chained=shop.chained,
        exact_phase=plate.exact_phase,
        hold_at=plate.hold_at,
        sweep=plate.sweep,
        written=written,
    )
    if circuit.chained:
        _require_joints(circuit)
    return circuit


def _expanded(plate: PlateTable, shop: SizingContext) -> tuple[PlateTable, dict[str, Any]]:
    """The plate with the keys that its specification writes. The user's own come first."""
    from artwork.circuits.base import CircuitSpec

    assert isinstance(plate.spec, CircuitSpec)
    keys = plate.spec.plate_keys(shop)
    written = {key: value for key, value in keys.items() if key not in plate.model_fields_set}
    table = validate(PlateTable, written)
    return plate.model_copy(update={key: getattr(table, key) for key in written}), written


def _require_joints(circuit: Circuit) -> None:
    """Branches and gaps need metal on both sides of them."""
    bare = {i for i in circuit.trunk if not (circuit.parts[i].strip or circuit.footprints[i].metal)}
    for index in sorted({*circuit.branches, *bare}):
        part = circuit.parts[index]
        before = max((i for i in circuit.trunk if i < index), default=None)
        after = min((i for i in circuit.trunk if i > index), default=None)
        earlier = range(0 if before is None else before + 1, index)
        with located(circuit.key(index)):
            if {before, after} & {None, *bare}:
                raise UnmakeableError(
                    f"a {part.kind} needs a strip on both sides, and cannot adjoin a port or a "
                    "gap. Put a feed or a short line there."
                )
            if not part.branch:
                continue
            if len(earlier) > 1 or any(
                part.side and circuit.parts[i].side == part.side for i in earlier
            ):
                raise UnmakeableError(
                    "a junction takes one branch on each side. "
                    'Put a line between them, or change "side".'
                )
            edge = circuit.trunk_width_at(index) / 2
            adjustable = part.strip and part.strip.degrees and circuit.corrected
            if part.strip and part.strip.length <= edge and not adjustable:
                raise UnmakeableError(
                    f"it is {part.strip.length:.3f} mm long from the centre of the junction, so it "
                    f"ends inside the chain's strip. Make it longer than {edge:.3f} mm."
                )
