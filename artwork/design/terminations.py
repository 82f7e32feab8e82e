"""What terminates a plate's ports, and the goals that hold between those terminations."""

from collections.abc import Iterable
from dataclasses import replace

from artwork.core.circuit import Circuit
from artwork.core.component import Composite
from artwork.core.goals import Goal
from artwork.design.model import Design
from artwork.design.plate import PlateTable
from synth.errors import located
from synth.network.load import Load


def asked_goals(design: Design, name: str, ports: int) -> list[Goal]:
    """The entries of [goals] that are about one plate."""
    unnamed = design.amplifier is None or name == "amplifier"
    return design.goals.of(name, ports, design.frequency, unnamed) if design.goals else []


def with_informed_spec(design: Design, name: str, plate: PlateTable) -> PlateTable:
    """The plate, with a specification of the whole of it told of its ports and its goals."""

    def informed(spec: Composite) -> Composite:
        count = len(spec.pin_names)
        with located(f"plates.{name}"):
            loads = [port.termination for port in plate.all_ports(count)]
        goals = asked_goals(design, name, count)
        with located(f"plates.{name}.spec"):
            return spec.on_plate(loads, goals)

    if plate.spec:
        assert isinstance(plate.spec, Composite)
        return plate.model_copy(update={"spec": informed(plate.spec)})
    asked = (a if a.name else a.model_copy(update={"spec": informed(a.spec)}) for a in plate.asked)
    return plate.model_copy(update={"asked": tuple(asked)}) if plate.asked else plate


def terminated(circuit: Circuit) -> Circuit:
    """The circuit with its goals, and those that the whole of it implies, between its loads."""
    if all(load == Load() for load in circuit.loads):
        return circuit
    promises = [p if p.block else replace(p, loads=circuit.loads) for p in circuit.promises]
    goals = [goal.between(circuit.loads) for goal in circuit.goals]
    implied = (goal for p in promises if not p.frozen for goal in p.goals(circuit.frequency))
    with located(f"plates.{circuit.name}.ports"):
        _require_data([*goals, *implied])
    return replace(circuit, goals=tuple(goals), promises=tuple(promises))


def _require_data(goals: Iterable[Goal]) -> None:
    for goal in goals:
        for load in goal.loads:
            load.require(goal.band)
