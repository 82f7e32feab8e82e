"""The top level of a design file, and the `Design` that it is read into."""

import unicodedata
from collections.abc import Mapping
from dataclasses import field
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, StrictBool, model_validator

from artwork.core.circuit import Solver
from artwork.core.fields import Frequency, Name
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
from synth.records import public_record
from synth.substrate import Substrate

if TYPE_CHECKING:
    from artwork.design.amplifier import AmplifierTable
    from artwork.design.goals import GoalsTable
    from artwork.design.housing import HousingSpec, HousingTable
    from artwork.design.panel import PanelTable
else:  # they are imported by the designs that have them
    AmplifierTable = GoalsTable = HousingSpec = HousingTable = PanelTable = Table

FORMAT = 1


class Waiver(Table):
    finding: str
    """The name of the finding, as plate:part:rule."""
    reason: Annotated[str, Field(min_length=1, max_length=200)]
    """Why it is accepted. The sheets show it."""


class ExportTable(Table):
    also: tuple[str, ...] = ()
    """Formats that are written only on request, like ["step", "kicad"]."""
    shop_layer: Literal["mask", "finished"] | None = None
    """The one layer in the files for a mask shop. Default: mask, or finished for a foundry."""


def _distinct_as_files(plates: dict[str, PlateTable]) -> dict[str, PlateTable]:
    if len({unicodedata.normalize("NFC", name).casefold() for name in plates}) < len(plates):
        raise InputError("two names differ only in case, and would share a file. Rename one.")
    return plates


def _one_line(text: str) -> str:
    return " ".join(text.split())


class SharedTables(Table):
    """The tables that a file named by `include` may hold."""

    format: int = FORMAT
    """The version of this file format."""
    substrate: Annotated[SubstrateTable, OnUse()] = Field(
        default_factory=SubstrateTable.model_construct
    )
    """The substrate and its metal."""
    process: Annotated[ProcessTable, OnUse()] = Field(default_factory=ProcessTable.model_construct)
    """What the shop can make, and how much it etches."""
    mask: Annotated[MaskTable, OnUse()] = Field(default_factory=MaskTable.model_construct)
    """The enlarged mask sheets."""
    export: Annotated[ExportTable, OnUse()] = Field(default_factory=ExportTable.model_construct)
    """Which files are written."""
    tolerance: Annotated[ToleranceTable, OnUse()] = Field(
        default_factory=ToleranceTable.model_construct
    )
    """How much the circuits from one mask differ, for `stripmask tolerance`."""


class DesignTable(SharedTables):
    include: str | None = None
    """A file of substrate, process, mask, export and tolerance tables that designs share. The
    design's own keys override it."""
    name: Name | None = None
    """The name of the output folder, and on the sheets. Default: the stem of the file."""
    revision: (
        Annotated[str, Field(min_length=1, max_length=40), AfterValidator(_one_line)] | None
    ) = None
    """Up to 40 characters, which the sheets show."""
    frozen: StrictBool = False
    """Whether `freeze` wrote this file."""
    solver: Solver | None = None
    """What tunes and predicts the plates: the fast models, the field solver, or with "auto" the
    field solver wherever the fast models are not known to be within 0.02. Default: "auto"."""
    frequency: Frequency | None = None
    """The design frequency, at which electrical lengths hold. Only artwork can do without it."""
    plates: Annotated[
        dict[Name, PlateTable], Field(max_length=100), AfterValidator(_distinct_as_files)
    ] = Field(default_factory=dict)
    """The plates, each by its name."""
    blocks: Annotated[dict[Name, Annotated[NetlistTable, OnUse()]], Field(max_length=100)] = Field(
        default_factory=dict
    )
    """Circuits with no plate of their own, which are used as parts."""
    amplifier: (
        Annotated[AmplifierTable, OnUse("artwork.design.amplifier:AmplifierTable")] | None
    ) = None
    """An amplifier that is designed from a transistor's data."""
    goals: Annotated[GoalsTable, OnUse("artwork.design.goals:GoalsTable")] | None = None
    """What the circuit must do over a band."""
    housing: Annotated[HousingTable, OnUse("artwork.design.housing:HousingTable")] | None = None
    """The machined box or carrier. Default: a box for an amplifier, and otherwise none."""
    panel: Annotated[PanelTable, OnUse("artwork.design.panel:PanelTable")] | None = None
    """Many plates on one blank."""
    waive: tuple[Annotated[Waiver, OnUse()], ...] = ()
    """Findings that are accepted, each with its reason."""

    @model_validator(mode="after")
    def _has_a_circuit(self) -> Self:
        only_artwork = self.plates and all(plate.artwork for plate in self.plates.values())
        if self.frequency is None and (self.amplifier or not only_artwork):
            raise InputError('frequency: is missing. Add it, like frequency = "2.4 GHz".')
        if not (self.plates or self.amplifier):
            raise InputError(
                "there is no circuit. Add [plates.<name>] with a chain, or [amplifier]."
            )
        if self.amplifier and self.amplifier.on_plate:
            if "amplifier" in map(str.casefold, self.plates) and not self.frozen:
                raise InputError('plates: the amplifier makes the plate "amplifier". Rename yours.')
        elif self.amplifier and self.amplifier.frozen:
            for side in (self.plates.get("input"), self.plates.get("output")):
                if side is None or not side.chain:
                    raise InputError(
                        'plates: a frozen amplifier needs the chains of "input" and "output". '
                        "Restore them, or remove amplifier.frozen to design them again."
                    )
        elif self.amplifier and {"input", "output"} & set(map(str.casefold, self.plates)):
            raise InputError('plates: the amplifier makes "input" and "output". Rename yours.')
        made = {"amplifier", *self.amplifier.plates} if self.amplifier else set()
        for name in sorted(self.goals.plates - {*self.plates, *made}) if self.goals else ():
            raise InputError(f'goals: there is no plate "{name}". {suggestion(name, self.plates)}')
        require_sound_blocks(self.plates, self.blocks)
        return self


@public_record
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
    solver: Solver | None = None
    frozen: bool = False  # `freeze` wrote it
    from_options: bool = False  # `mask` made it of its options, so remedies name those

    @property
    def spelling(self) -> str:
        """How its user writes a key and a value."""
        return "--{} {}" if self.from_options else '{} = "{}"'
