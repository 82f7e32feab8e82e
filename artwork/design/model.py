"""The top level of a design file, and the `Design` that it is read into."""

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, StrictBool, model_validator

from artwork.core.fields import Distance, Frequency, Length, Name
from artwork.core.geometry import Layer
from artwork.core.process import Process
from artwork.core.table import OnUse, Table
from artwork.design.blocks import require_sound_blocks
from artwork.design.mask import MaskTable
from artwork.design.materials import ProcessTable, SubstrateTable
from artwork.design.netlist import NetlistTable
from artwork.design.plate import PlateTable
from artwork.design.tolerance import ToleranceTable
from synth.errors import InputError, suggestion
from synth.substrate import Substrate

if TYPE_CHECKING:
    from artwork.design.amplifier import AmplifierTable
    from artwork.design.goals import GoalsTable
    from artwork.design.housing import HousingSpec, HousingTable
else:  # they are imported by the designs that have them
    AmplifierTable = GoalsTable = HousingSpec = HousingTable = Table

FORMAT = 1
MOST_COPIES = 1000  # on a panel


class Waiver(Table):
    finding: str
    reason: Annotated[str, Field(min_length=1, max_length=200)]


class ExportTable(Table):
    also: tuple[str, ...] = ()  # formats that are written only on request
    shop_layer: Literal["mask", "finished"] | None = None


class PanelEntry(Table):
    plate: str
    design: str | None = None
    count: Annotated[int, Field(ge=1, le=MOST_COPIES, strict=True)] | None = None


class PanelTable(Table):
    size: tuple[Length, Length]
    street: Length = 0.25
    margin: Distance = 2.0
    plates: Annotated[tuple[PanelEntry, ...], Field(max_length=50)] = ()


def _distinct_as_files(plates: dict[str, PlateTable]) -> dict[str, PlateTable]:
    if len({unicodedata.normalize("NFC", name).casefold() for name in plates}) < len(plates):
        raise InputError("two names differ only in case, and would share a file. Rename one.")
    return plates


def _one_line(text: str) -> str:
    return " ".join(text.split())


class SharedTables(Table):
    """The tables that a file named by `include` may hold."""

    format: int = FORMAT
    substrate: Annotated[SubstrateTable, OnUse()] = Field(
        default_factory=SubstrateTable.model_construct
    )
    process: Annotated[ProcessTable, OnUse()] = Field(default_factory=ProcessTable.model_construct)
    mask: Annotated[MaskTable, OnUse()] = Field(default_factory=MaskTable.model_construct)
    export: Annotated[ExportTable, OnUse()] = Field(default_factory=ExportTable.model_construct)
    tolerance: Annotated[ToleranceTable, OnUse()] = Field(
        default_factory=ToleranceTable.model_construct
    )


class DesignTable(SharedTables):
    include: str | None = None
    name: Name | None = None
    revision: (
        Annotated[str, Field(min_length=1, max_length=40), AfterValidator(_one_line)] | None
    ) = None
    frozen: StrictBool = False
    frequency: Frequency | None = None  # only artwork can do without
    plates: Annotated[
        dict[Name, PlateTable], Field(max_length=100), AfterValidator(_distinct_as_files)
    ] = Field(default_factory=dict)
    blocks: Annotated[dict[Name, Annotated[NetlistTable, OnUse()]], Field(max_length=100)] = Field(
        default_factory=dict
    )
    amplifier: (
        Annotated[AmplifierTable, OnUse("artwork.design.amplifier:AmplifierTable")] | None
    ) = None
    goals: Annotated[GoalsTable, OnUse("artwork.design.goals:GoalsTable")] | None = None
    housing: Annotated[HousingTable, OnUse("artwork.design.housing:HousingTable")] | None = None
    panel: Annotated[PanelTable, OnUse()] | None = None
    waive: tuple[Annotated[Waiver, OnUse()], ...] = ()

    @model_validator(mode="after")
    def _has_a_circuit(self) -> Self:
        only_artwork = self.plates and all(plate.artwork for plate in self.plates.values())
        if self.frequency is None and (self.amplifier or not only_artwork):
            raise InputError('frequency: is missing. Add it, like frequency = "2.4 GHz".')
        if not (self.plates or self.amplifier):
            raise InputError(
                "there is no circuit. Add [plates.<name>] with a chain, or [amplifier]."
            )
        if self.amplifier and self.amplifier.frozen:
            for side in (self.plates.get("input"), self.plates.get("output")):
                if side is None or not side.chain:
                    raise InputError(
                        'plates: a frozen amplifier needs the chains of "input" and "output". '
                        "Restore them, or remove amplifier.frozen to design them again."
                    )
        elif self.amplifier and {"input", "output"} & set(map(str.casefold, self.plates)):
            raise InputError('plates: the amplifier makes "input" and "output". Rename yours.')
        made = {"amplifier", "input", "output"} if self.amplifier else set()
        for name in sorted(self.goals.plates - {*self.plates, *made}) if self.goals else ():
            raise InputError(f'goals: there is no plate "{name}". {suggestion(name, self.plates)}')
        require_sound_blocks(self.plates, self.blocks)
        return self


@dataclass(frozen=True)
class Design:
    """A design file with its presets filled in. Get one from `artwork.load`."""

    name: str
    revision: str | None
    frequency: float  # 0 for a design of imported artwork that gives none
    substrate: Substrate
    process: Process
    mask: MaskTable
    plates: Mapping[str, PlateTable]
    amplifier: AmplifierTable | None
    housing: HousingSpec | None
    panel: PanelTable | None
    tolerance: ToleranceTable
    extra_formats: tuple[str, ...]
    shop_layer: Layer  # the one layer to send to a shop that exposes every layer of a file
    waivers: tuple[Waiver, ...]
    source: str  # how messages name it
    folder: Path  # what its file names are relative to
    document: Mapping[str, Any]  # as written, after `include` and overrides
    blocks: Mapping[str, NetlistTable] = field(default_factory=dict)
    goals: GoalsTable | None = None
    frozen: bool = False  # `freeze` wrote it
    from_options: bool = False  # `mask` made it of its options, so remedies name those

    @property
    def spelling(self) -> str:
        """How its user writes a key and a value."""
        return "--{} {}" if self.from_options else '{} = "{}"'
