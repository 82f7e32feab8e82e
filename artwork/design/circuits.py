"""From a design's plates to circuits of sized parts."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from artwork.core.circuit import Circuit, Promise, Solver
from artwork.core.component import SizingContext
from artwork.core.flatten import Flat, flatten, namer
from artwork.core.plate import BETWEEN_FLANGES, PortTable
from artwork.core.wiring import require_junctions
from artwork.design.model import Design
from artwork.design.plate import PlateTable
from artwork.design.terminations import asked_goals, terminated, with_informed_spec
from artwork.parts.strips import strip_width
from synth.constants import REFERENCE_IMPEDANCE
from synth.errors import InputError, UnmakeableError, located
from synth.medium import Medium

USUAL_SOLVER: Solver = "auto"


def circuits(design: Design) -> Iterator[Circuit]:
    """The circuit of each plate that has parts, at its nominal dimensions. Unnamed parts are
    numbered through the whole design."""
    context = SizingContext(
        Medium(design.substrate, design.frequency),
        design.process,
        namer(part for plate in design.plates.values() for part in plate.parts),
        blocks={name: partial(b.netlist, f"blocks.{name}") for name, b in design.blocks.items()},
        folder=design.folder,
    )
    for name, plate in design.plates.items():
        if plate.artwork:
            continue
        spacing = 0.0
        if design.housing and name in design.housing.plates:
            widest = max(connector.width for connector in design.housing.table.all_connectors)
            spacing = widest + BETWEEN_FLANGES
        plate = with_informed_spec(design, name, plate)
        yield terminated(_circuit(design, name, plate, replace(context, port_spacing=spacing)))


def _circuit(design: Design, name: str, plate: PlateTable, context: SizingContext) -> Circuit:
    key, given = f"plates.{name}.{plate.listed_under}", plate.model_fields_set
    with located(key):
        netlist = plate.netlist(f"plates.{name}", context)
    flat = flatten(netlist, context, key)
    with located(f"plates.{name}"):
        ports = plate.all_ports(len(netlist.pin_names))
        if plate.solved and [len(row) for row in plate.solved] != [len(ports)] * len(ports):
            raise InputError("solved: it needs a row and a column for each port. Remove it.")
    if netlist.port_kinds and not plate.ports:
        ports = tuple(PortTable(kind=kind) for kind in netlist.port_kinds)
    # What the user gave comes before what the plate's circuits ask for.
    exact_phase = all(each.exact_phase for each in flat.netlists)
    hold_at = tuple(dict.fromkeys(f for each in flat.netlists for f in each.hold_at))
    circuit = Circuit(
        name=name,
        frequency=design.frequency,
        substrate=design.substrate,
        process=design.process,
        parts=flat.parts,
        wiring=flat.wiring,
        ports=ports,
        reference_width=strip_width(REFERENCE_IMPEDANCE, context),
        size=plate.dimensions,
        corrected=plate.correct_discontinuities,
        keep_outs=tuple(area.bounds for area in plate.keep_out),
        compact=plate.compact,
        centred=netlist.in_sequence,
        port_spacing=netlist.port_spacing or context.port_spacing,
        exact_phase=plate.exact_phase if "exact_phase" in given else exact_phase,
        hold_at=plate.hold_at if "hold_at" in given else hold_at[:16],
        sweep=plate.sweep or next((each.sweep for each in flat.netlists if each.sweep), None),
        correction=tuple(tuple(complex(*x) for x in row) for row in plate.solved) or None,
        goals=tuple(asked_goals(design, name, len(ports))),
        solver=plate.solver or design.solver or USUAL_SOLVER,
        promises=(*flat.promises, *_remembered(plate, name, flat)),
    )
    if circuit.row:
        _require_strips_beside(circuit)
    else:
        require_junctions(circuit.wiring)
    return circuit


def _remembered(plate: PlateTable, name: str, flat: Flat) -> Iterator[Promise]:
    """The specifications that a frozen plate was made to."""
    for number, asked in enumerate(plate.asked):
        key, block = f"plates.{name}.asked[{number}]", f"{asked.name}/" if asked.name else ""
        own = {
            n
            for p, w in zip(flat.parts, flat.wiring, strict=True)
            if p.name.startswith(block)
            for n in w.nodes
        }
        if len(asked.ports) != len(asked.spec.pin_names) or not own.issuperset(asked.ports):
            raise InputError(
                f'{key}: its "ports" are not the {len(asked.spec.pin_names)} joints at which its '
                "parts end. Correct them, or remove the entry."
            )
        yield Promise(asked.spec, key, block, asked.ports, frozen=True)


def _require_strips_beside(circuit: Circuit) -> None:
    """Refuse a row in which a branch or a gap lacks metal on either side."""
    bare = {i for i in circuit.trunk if not (circuit.parts[i].strip or circuit.cells[i].metal)}
    for index in sorted({*circuit.branches, *bare}):
        part, wiring = circuit.parts[index], circuit.wiring[index]
        before = max((i for i in circuit.trunk if i < index), default=None)
        after = min((i for i in circuit.trunk if i > index), default=None)
        earlier = circuit.wiring[0 if before is None else before + 1 : index]
        with located(circuit.key(index)):
            if {before, after} & {None, *bare}:
                raise UnmakeableError(
                    f"a {part.kind} needs a strip on both sides, and cannot adjoin a port or a "
                    "gap. Put a feed or a short line there."
                )
            if not part.branch:
                continue
            taken = [each.ways for each in earlier if not each.either_side]
            if len(earlier) > 1 or (wiring.ways in taken and not wiring.either_side):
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
