"""The [housing] table, and the sizes of a housing that are known before any plate is sized."""

import re
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, StrictBool, model_validator

from artwork.core.fields import Distance, Frequency, Length, Number, millimetres
from artwork.core.table import Table
from artwork.design.amplifier import AmplifierTable
from artwork.design.hardware import (
    DEFAULT_CONNECTOR,
    DOWELS,
    THREADS,
    Connector,
    ConnectorTable,
    Dowel,
    Thread,
    ThreadName,
    rounded_up,
)
from synth.errors import InputError, suggestion
from synth.records import record
from synth.substrate import Substrate

OneLine = Annotated[str, Field(max_length=100), AfterValidator(lambda text: " ".join(text.split()))]

SUBCARRIER_METALS = ("kovar", "copper-molybdenum")
SUBCARRIER_THICKNESS = 2.5  # after plating; enough thread for its screws

_DEFAULT_DEPTH = 6.0
_DEFAULT_RIDGE = 1.78  # a 70-mil stripline package
_LID_OVER_HEIGHT = 4  # a lid this many substrate heights up lowers a 50 Ω line by under 2 %
_LEAD_HEIGHTS = {"micro-x": 0.56}  # the other packages' leads lie in the plane of their base
_FOR_CAVITY = ("boss", "partition", "partitions", "absorber")
_BOX_ONLY = ("lid", "screw_pitch", "seal", "compartment", *_FOR_CAVITY)
ASSUMED_FREQUENCY = 1e9  # for imported artwork that has none
_SHORTEST_PARTITION = 2.0
_BAND_TOP = 1.25  # times the design frequency
_RESONANCE_MARGIN = 1.2  # times the top of the band


class PartitionTable(Table):
    """A boss of the lid, which stands on a grounded strip of a plate."""

    plate: str
    """The plate that it stands on."""
    start: tuple[Distance, Distance]
    """One end of its centre line, on the plate."""
    end: tuple[Distance, Distance]
    """The other end, at the same x or the same y."""

    @model_validator(mode="after")
    def _check_ends(self) -> Self:
        low, high = sorted(abs(a - b) for a, b in zip(self.start, self.end, strict=True))
        if low or high < _SHORTEST_PARTITION:
            raise InputError(
                f"start and end must have the same x or the same y, and lie at least "
                f"{_SHORTEST_PARTITION:g} mm apart. Move one of them."
            )
        return self


class HousingTable(Table):
    style: Literal["box", "carrier", "none"] = "box"
    """A box with a lid, an open carrier, or no housing."""
    plates: Annotated[tuple[str, ...], Field(min_length=1, max_length=8)] | None = None
    """The plates in it, from left to right. Default: the amplifier's, or else all."""
    material: OneLine = "aluminium 6061-T6"
    """The metal, for the title block and for its thermal expansion."""
    finish: OneLine = "silver over electroless nickel"
    """The finish, for the title block."""
    plating: Distance = 0.005
    """The thickness of the plating on each surface."""
    attach: Literal["auto", "solder", "epoxy", "kovar", "copper-molybdenum"] = "auto"
    """How the plates are fixed: soldered, glued, or on a subcarrier. "auto" goes by expansion."""
    expansion: Number | None = None
    """The thermal expansion of the housing, in ppm/K. Default: from its material."""
    plate_expansion: Number | None = None
    """The thermal expansion of the plates, in ppm/K. Default: from the substrate."""
    bond: Distance = 0.05
    """The thickness of the solder or epoxy under a plate."""
    plate_tolerance: Distance = 0.05
    """How much longer and wider than drawn a plate may be."""
    clearance: Distance = 0.025
    """What is left on each side of the largest plate, after plating."""
    connector: Connector = Field(default=DEFAULT_CONNECTOR, validate_default=True)
    """The connector at every port, by a preset's name or as a table."""
    connectors: dict[str, Connector] = Field(default_factory=dict)
    """Other connectors for single ports, by the names J1, J2 and so on."""
    compensation: StrictBool | None = None
    """Whether a neck in a port's feed offsets its launch, where that helps. Default: if the launch
    reflects over 0.05, and the bare plate still meets its goals."""
    threads: Literal["metric", "inch"] = "metric"
    """Metric is M2 and M3. Inch is 2-56 and 4-40, with inch cutters and dowels."""
    screw: ThreadName | None = None
    """The thread of the lid's and the cover's screws. Default: M2, or 2-56 with inch threads."""
    thread_depth: Length | None = None
    """The depth of full thread. Default: two diameters."""
    screw_pitch: Length | None = None
    """The largest spacing of the lid's screws. Default: 20 mm, or a seventh of the side."""
    seal: Literal["gasket", "solder"] | None = None
    """What seals the lid in place of close screws. Default: screws, or else a gasket."""
    top_frequency: Frequency | None = None
    """The top of the band, for the lid and the connectors. Default: 1.25 × frequency."""
    resonance_above: Frequency | None = None
    """The lowest resonance that the cavity may have. Default: 1.2 × top_frequency, or where the
    transistor's gain ends."""
    cutter: Length | None = None
    """The diameter of the end mill. Default: the smallest whose radius is a third of the depth."""
    depth: Length | None = None
    """The depth from the top face to the metal under the plates. Default: 6 mm, or what is
    needed."""
    wall: Length | None = None
    """The thickness of the walls. Default: grown in steps of 0.5 mm until the checks pass."""
    floor: Length | None = None
    """The thickness of the floor. Default: grown from 3 mm until the checks pass."""
    lid: Length = 2.0
    """The thickness of the lid."""
    min_wall: Length = 0.8
    """The least metal around any hole or pocket."""
    device: OneLine | None = None
    """The transistor's name in the parts list. Default: the amplifier's."""
    ridge: Length | None = None
    """The width of the ridge under a transistor. Default: its package's body, or 1.78 mm."""
    lead_height: Distance | None = None
    """The height of the leads' underside above the package's base. Default: the package's."""
    feedthroughs: StrictBool = True
    """Whether each DC pad in a box gets a feedthrough capacitor."""
    compartment: StrictBool = False
    """Whether there is a compartment under the floor, for the bias circuit."""
    compartment_depth: Length = 6.0
    """The depth of that compartment."""
    supply_feedthroughs: Annotated[int, Field(ge=0, le=8, strict=True)] | None = None
    """How many feedthroughs lead into the compartment. Default: 1, or 2 for a FET."""
    partition: StrictBool | None = None
    """Whether a wall divides the cavity. Default: if the cavity needs it."""
    partitions: Annotated[tuple[PartitionTable, ...], Field(max_length=32)] | None = None
    """The lid's bosses, along or across the plates. Default: they are chosen."""
    boss: StrictBool | None = None
    """Whether bosses of the lid narrow the channel. Default: if a transistor's cavity needs it."""
    absorber: StrictBool = False
    """Whether the lid carries an absorber. Default: if the cavity needs it."""
    paper: Literal["A2", "A3", "A4"] | None = None
    """The paper of every sheet of the drawing. Default: A2 for the body, and A3 for the rest."""
    projection: Literal["third-angle", "first-angle"] = "third-angle"
    """The projection of the drawing's views."""

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        given = [key for key in _BOX_ONLY if key in self.model_fields_set and getattr(self, key)]
        if self.style == "carrier" and given:
            raise InputError(f'a carrier has no "{given[0]}". Remove it, or use style = "box".')
        if self.plates and len(set(self.plates)) < len(self.plates):
            raise InputError("plates: a name is there twice. List each plate once.")
        for name in self.connectors:
            if not re.fullmatch(r"J[1-9]\d*", name):
                raise InputError(
                    f'connectors: "{name}" is not a connector\'s name. They are J1, J2 and so on, '
                    "in the order of the plates and their ports."
                )
        return self

    @property
    def absorber_given(self) -> bool:
        """Whether the design decides. Otherwise there is an absorber if the cavity needs one."""
        return "absorber" in self.model_fields_set

    @property
    def all_connectors(self) -> list[ConnectorTable]:
        return [self.connector, *self.connectors.values()]


@record
class HousingSpec:
    """The [housing] table, with the defaults that come from the rest of the design."""

    table: HousingTable
    requested: bool  # False for the box that an amplifier gets without a [housing] table
    plates: tuple[str, ...]  # from left to right
    substrate: Substrate  # with the lid's height
    depth: float  # from the top face to the metal that the plates lie on
    device: str
    ridge: float
    lead_height: float  # of the leads' underside, above the package's base
    supply_feedthroughs: int
    frequency: float  # of the design
    gain_ends: float = 0.0  # the frequency above which the transistor has no gain

    @property
    def is_box(self) -> bool:
        return self.table.style == "box"

    @property
    def screw(self) -> Thread:
        """The thread of the lid's and the cover's screws."""
        return THREADS[self.table.screw] if self.table.screw else self.small_thread

    @property
    def small_thread(self) -> Thread:
        return THREADS["M2" if self.table.threads == "metric" else "2-56"]

    @property
    def large_thread(self) -> Thread:
        """The thread of mounting screws and feedthroughs."""
        return THREADS["M3" if self.table.threads == "metric" else "4-40"]

    @property
    def dowel(self) -> Dowel:
        return DOWELS[self.table.threads]

    def flange_thread(self, connector: ConnectorTable) -> Thread:
        return THREADS[connector.screw] if connector.screw else self.small_thread

    @property
    def top_frequency(self) -> float:
        """The top of the band, up to which the lid must seal."""
        return self.table.top_frequency or _BAND_TOP * self.frequency

    @property
    def resonance_above(self) -> float:
        """The frequency under which the cavity must not resonate."""
        default = max(_RESONANCE_MARGIN * self.top_frequency, self.gain_ends)
        return self.table.resonance_above or default

    @property
    def has_subcarriers(self) -> bool:
        return self.table.attach in SUBCARRIER_METALS

    @property
    def pocket_depth(self) -> float:
        """The depth to which the plates' pockets are milled."""
        return round(self.depth + SUBCARRIER_THICKNESS * self.has_subcarriers, 2)

    @property
    def line_height(self) -> float:
        """The height of the lines' top above the metal that the plates lie on."""
        return self.table.bond + self.substrate.height + self.substrate.metal_thickness

    def pin_height(self, connector: ConnectorTable) -> float:
        """The height of a pin's axis above that metal before plating. The pin lies on the line."""
        return rounded_up(self.table.plating + self.line_height + connector.pin / 2, 0.01)

    def frozen_keys(self) -> dict[str, Any]:
        """The keys that give the same housing when its amplifier is frozen into plain plates."""
        keys: dict[str, Any] = {"plates": list(self.plates), "depth": millimetres(self.depth)}
        if len(self.plates) > 1:
            keys["device"] = self.device
            keys |= {key: millimetres(getattr(self, key)) for key in ("ridge", "lead_height")}
        if self.table.compartment:
            keys["supply_feedthroughs"] = self.supply_feedthroughs
        if self.is_box and self.gain_ends:
            keys["resonance_above"] = f"{self.resonance_above / 1e9:.9f} GHz"
        return keys


def housing_spec(
    given: HousingTable | None,
    substrate: Substrate,
    plates: Collection[str],
    amplifier: AmplifierTable | None,
    frequency: float,
) -> HousingSpec | None:
    """The housing that a design asks for, or None if it has none."""
    if (given is None and amplifier is None) or (given and given.style == "none"):
        return None
    table, own = given or HousingTable(), amplifier.plates if amplifier else ()
    for name in table.plates or ():
        if name not in (known := [*own, *plates]):
            raise InputError(f'plates: there is no plate "{name}". {suggestion(name, known)}')
    device, ridge, lead_height, supplies = "transistor", _DEFAULT_RIDGE, 0.0, 1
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
        frequency=frequency or (table.top_frequency or 0) / _BAND_TOP or ASSUMED_FREQUENCY,
    )
    depth = round(_depth(spec), 2)  # a CAM layer's name has two decimals
    if spec.is_box and substrate.lid_height is None:
        substrate = replace(substrate, lid_height=round(depth - table.bond - substrate.height, 6))
    return replace(spec, depth=depth, substrate=substrate)


def _depth(spec: HousingSpec) -> float:
    """The depth that was given, or else the least that suits the connectors and the lid."""
    table, substrate = spec.table, spec.substrate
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
    depth = max(
        spec.pin_height(each) + _wall_above_pin(spec, each) for each in table.all_connectors
    )
    if spec.is_box:
        depth = max(depth, _DEFAULT_DEPTH, plate_top + _LID_OVER_HEIGHT * substrate.height)
    return rounded_up(depth)


def _wall_above_pin(spec: HousingSpec, connector: ConnectorTable) -> float:
    """The height of wall that a connector and its holes need above the pin's axis."""
    if connector.bead:
        return connector.nut_recess / 2 + spec.table.min_wall
    top_screw = max(up for _, up in connector.screws) + spec.flange_thread(connector).major / 2
    holes = max(connector.dielectric / 2, top_screw) + spec.table.min_wall
    return max(connector.outline[1] / 2, holes)
