"""The [housing] table, and all of a housing that is settled before any plate is sized."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, StrictBool, model_validator

from artwork.core.fields import Distance, Length, millimetres
from artwork.core.table import Table
from artwork.design.amplifier import AmplifierTable
from artwork.design.hardware import (
    DEFAULT_CONNECTOR,
    THREADS,
    Connector,
    Thread,
    ThreadName,
    rounded_up,
)
from synth.errors import InputError, suggestion
from synth.substrate import Substrate

Words = Annotated[str, Field(max_length=100), AfterValidator(lambda text: " ".join(text.split()))]

_USUAL_DEPTH = 6.0
_USUAL_RIDGE = 1.78  # a 70-mil stripline package
_LID_OVER_HEIGHT = 4  # a lid this high lowers a 50 Ω line by under 2 %
_LEAD_HEIGHTS = {"micro-x": 0.56}  # the other packages' leads lie in the plane of their base
_BOX_ONLY = ("lid", "screw_pitch", "compartment", "absorber")


class HousingTable(Table):
    style: Literal["box", "carrier", "none"] = "box"
    plates: Annotated[tuple[str, ...], Field(min_length=1, max_length=8)] | None = None
    material: Words = "aluminium 6061-T6"
    finish: Words = "silver over electroless nickel"
    plating: Distance = 0.005
    bond: Distance = 0.05  # solder or epoxy under a plate
    plate_tolerance: Distance = 0.05
    clearance: Distance = 0.025  # on each side of the largest plate, after plating
    connector: Connector = Field(default=DEFAULT_CONNECTOR, validate_default=True)
    threads: Literal["metric", "inch"] = "metric"
    screw: ThreadName | None = None
    thread_depth: Length | None = None
    screw_pitch: Length | None = None
    cutter: Length | None = None
    depth: Length | None = None
    wall: Length | None = None
    floor: Length | None = None
    lid: Length = 2.0
    min_wall: Length = 0.8
    device: Words | None = None
    ridge: Length | None = None
    lead_height: Distance | None = None
    feedthroughs: StrictBool = True  # one for each DC pad in a box
    compartment: StrictBool = False
    compartment_depth: Length = 6.0
    supply_feedthroughs: Annotated[int, Field(ge=0, le=8, strict=True)] | None = None
    absorber: StrictBool = False

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        given = [key for key in _BOX_ONLY if key in self.model_fields_set and getattr(self, key)]
        if self.style == "carrier" and given:
            raise InputError(f'a carrier has no "{given[0]}". Set it aside, or use style = "box".')
        if self.plates and len(set(self.plates)) < len(self.plates):
            raise InputError("plates: a name is there twice. List each plate once.")
        return self


@dataclass(frozen=True)
class HousingSpec:
    table: HousingTable
    requested: bool  # an amplifier gets a box without asking
    plates: tuple[str, ...]  # from left to right
    substrate: Substrate  # under the lid
    depth: float  # of the plates' pockets, from the top face
    device: str
    ridge: float
    lead_height: float  # of the leads' underside, above the package's base
    supply_feedthroughs: int

    @property
    def is_box(self) -> bool:
        return self.table.style == "box"

    @property
    def screw(self) -> Thread:
        return THREADS[self.table.screw or ("M2" if self.table.threads == "metric" else "2-56")]

    @property
    def flange_screw(self) -> Thread:
        usual = "M2" if self.table.threads == "metric" else "2-56"
        return THREADS[self.table.connector.screw or usual]

    @property
    def large_thread(self) -> Thread:
        """The thread of the mounting screws and the feedthroughs."""
        return THREADS["M3" if self.table.threads == "metric" else "4-40"]

    @property
    def line_height(self) -> float:
        """The height of the top of the lines above the floor of their pocket, in mm."""
        return self.table.bond + self.substrate.height + self.substrate.metal_thickness

    @property
    def pin_height(self) -> float:
        """The height of a connector pin's axis above the machined floor, in mm. The pin lies on the
        line."""
        table = self.table
        return rounded_up(table.plating + self.line_height + table.connector.pin / 2, 0.01)

    def frozen_keys(self) -> dict[str, Any]:
        """The keys that keep this housing the same once its amplifier is frozen into plain
        plates."""
        keys: dict[str, Any] = {"plates": list(self.plates), "depth": millimetres(self.depth)}
        if len(self.plates) > 1:
            keys["device"] = self.device
            keys |= {key: millimetres(getattr(self, key)) for key in ("ridge", "lead_height")}
        if self.table.compartment:
            keys["supply_feedthroughs"] = self.supply_feedthroughs
        return keys


def housing_spec(
    given: HousingTable | None,
    substrate: Substrate,
    plates: Collection[str],
    amplifier: AmplifierTable | None,
) -> HousingSpec | None:
    if (given is None and amplifier is None) or (given and given.style == "none"):
        return None
    table, own = given or HousingTable(), ("input", "output") if amplifier else ()
    for name in table.plates or ():
        if name not in (known := [*own, *plates]):
            raise InputError(f'plates: there is no plate "{name}". {suggestion(name, known)}')
    device, ridge, lead_height, supplies = "transistor", _USUAL_RIDGE, 0.0, 1
    if amplifier:
        device = amplifier.device or Path(amplifier.touchstone or device).stem
        ridge, lead_height = amplifier.package.body, _LEAD_HEIGHTS.get(amplifier.package.name, 0.0)
        supplies += bool(amplifier.bias and amplifier.bias.vgs is not None)  # one for the gate
    spec = HousingSpec(
        table=table,
        requested=given is not None,
        plates=table.plates or own or tuple(plates),
        substrate=substrate,
        depth=0.0,
        device=table.device or " ".join(device.split())[:100],
        ridge=table.ridge or ridge,
        lead_height=lead_height if table.lead_height is None else table.lead_height,
        supply_feedthroughs=(
            supplies if table.supply_feedthroughs is None else table.supply_feedthroughs
        ),
    )
    depth = round(_depth(spec), 2)  # as a layer's name gives it
    if spec.is_box and substrate.lid_height is None:
        substrate = replace(substrate, lid_height=round(depth - table.bond - substrate.height, 6))
    return replace(spec, depth=depth, substrate=substrate)


def _depth(spec: HousingSpec) -> float:
    table, substrate, connector = spec.table, spec.substrate, spec.table.connector
    plate_top = table.bond + substrate.height
    if spec.is_box and substrate.lid_height is not None:
        if table.depth and abs(table.depth - plate_top - substrate.lid_height) > 0.006:
            raise InputError(
                f"depth: it puts the lid {table.depth - plate_top:.3f} mm above the plates, and "
                f"substrate.lid_height is {substrate.lid_height:g} mm. Remove one of the two."
            )
        return plate_top + substrate.lid_height
    if table.depth:
        if table.depth < (least := rounded_up(plate_top + substrate.height + 0.01, 0.01)):
            raise InputError(
                f"depth: {table.depth:g} mm leaves no room over the plates. "
                f"Give at least {least:g} mm, or leave it out."
            )
        return table.depth
    top_screw = max(up for _, up in connector.screws) + spec.flange_screw.major / 2
    holes = max(connector.dielectric / 2, top_screw) + table.min_wall
    depth = spec.pin_height + max(connector.outline[1] / 2, holes)
    if spec.is_box:
        depth = max(depth, _USUAL_DEPTH, plate_top + _LID_OVER_HEIGHT * substrate.height)
    return rounded_up(depth)
