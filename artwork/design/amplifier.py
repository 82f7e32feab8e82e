"""The [amplifier] table."""

from pathlib import PurePath
from typing import Annotated, Any, Literal, Self

from pydantic import Field, StrictBool, ValidatorFunctionWrapHandler, WrapValidator, model_validator

from artwork.core.fields import (
    Capacitance,
    Complex,
    Current,
    Frequency,
    Impedance,
    Inductance,
    Length,
    Level,
    LineLength,
    Number,
    Reflection,
    Takes,
    Voltage,
)
from artwork.core.table import OnUse, Table
from artwork.design.extra import Lettering
from artwork.parts.packaged.packages import DEFAULT_PACKAGE, Package
from artwork.parts.packaged.pinout import Pins
from synth.chips import RESISTOR_WATTS
from synth.errors import InputError

_S_KEYS = ("s11", "s21", "s12", "s22")
_NOISE_KEYS = ("gamma_opt", "nf_min")
MOST_STAGES = 3


class SideTable(Table):
    """The [amplifier.input] or the [amplifier.output] table."""

    network: Literal[
        "auto",
        "stub-transformer",
        "open-stub",
        "short-stub",
        "lumped",
        "series-l-shunt-c",
        "shunt-l-series-c",
    ] = "auto"
    """The matching network. "auto" takes the shortest one of lines that can be made and placed."""
    inductor: Literal["loop", "round", "square", "chip"] | None = None
    """The shape of an L-section's inductor. Default: the first that can be made."""
    capacitor: Literal["interdigital", "overlay", "chip"] | None = None
    """The shape of an L-section's capacitor. Default: the first that can be made."""
    pad_z0: Impedance = 30.0
    """The impedance of the line that the transistor's lead lies on."""
    pad_length: LineLength | None = None
    """The length of that line. Default: chosen with the network."""
    size: tuple[Length, Length] | None = None
    """The width and the height of this plate. Default: amplifier.size."""
    lettering: tuple[Lettering, ...] = ()
    """Text in metal on this plate."""


class BiasTable(Table):
    supply: Voltage
    """The supply voltage."""
    vce: Voltage | None = None
    """The collector-emitter voltage of a bipolar transistor."""
    ic: Current | None = None
    """Its collector current."""
    hfe: Annotated[Number, Field(ge=1)] | None = None
    """Its DC current gain."""
    vbe: Voltage = 0.7
    """Its base-emitter voltage."""
    vbb: Voltage | None = None
    """The voltage at the tap of the base's divider. Default: a fifth of the way from vbe to vce."""
    ibb: Current | None = None
    """The current in that divider. Default: ten base currents."""
    vds: Voltage | None = None
    """The drain-source voltage of a FET."""
    id: Current | None = None
    """Its drain current."""
    vgs: Voltage | None = None
    """Its gate-source voltage."""
    resistors: Literal["chip", "film", "off-plate"] | None = None
    """Where the bias resistors lie. Default: "chip" on one plate, and "off-plate" on a ridge."""
    bypass: Capacitance = 100e-9
    """The second, larger bypass capacitor that goes with resistors on the plate."""

    @property
    def spare_ohms(self) -> float:
        """The largest resistance in Ω that the output's bias line may have. A bipolar transistor's
        RC needs some of the voltage, and an 0402 chip takes only so much power."""
        by_power = RESISTOR_WATTS["0402"] / self.current**2
        if self.vce is not None:
            return min(0.8 * (self.supply - self.vce) / self.current, by_power)
        return min((self.supply - (self.vds or 0)) / self.current, by_power)

    @property
    def current(self) -> float:
        return self.ic or self.id or 0.0

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        given, bipolar, fet = self.model_fields_set, {"vce", "ic", "hfe"}, {"vds", "id", "vgs"}
        given = given - {"resistors", "bypass"}
        if self.resistors == "off-plate" and "bypass" in self.model_fields_set:
            raise InputError('"bypass" goes with resistors = "chip" or "film". Remove it.')
        if not ((bipolar <= given and not given & fet) or given == {"supply", *fet}):
            raise InputError(
                "give vce, ic and hfe for a bipolar transistor, or vds, id and vgs for a FET."
            )
        return self


class FrozenTable(Table):
    """What the synthesis chose for an amplifier whose two plates are now written out."""

    networks: tuple[str, str]
    """The names of the input and the output network."""
    gamma_source: Complex
    """The source reflection that the input plate aims at."""
    gamma_load: Complex
    """The load reflection that the output plate aims at."""
    matched_output: StrictBool
    """Whether the output plate aims at the connector's match, and not at gamma_load."""
    data: tuple[str, ...] = ()
    """The lines of the transistor's Touchstone file."""


class StageTable(Table):
    """One entry of amplifier.stages: what this stage has in place of the keys of [amplifier]."""

    device: Annotated[str, Field(max_length=100)] | None = None
    """Its transistor's name on paper. Default: the stem of its Touchstone file."""
    touchstone: str | None = None
    """Its transistor's Touchstone file. Default: that of [amplifier]."""
    package: Package | None = None
    """Its transistor's package. Default: that of [amplifier]."""
    pins: Pins | None = None
    """The role of each pin of that package. Default: as in [amplifier]."""
    common_lead_inductance: Inductance | None = None
    """The inductance from its emitter or source to ground. Default: as in [amplifier]."""
    bias: BiasTable | None = None
    """Its operating point. Default: that of [amplifier]."""


def _stages(value: Any, read: ValidatorFunctionWrapHandler) -> Any:
    count = len(value) if isinstance(value, list | tuple) else value
    if type(count) is not int or not 1 <= count <= MOST_STAGES:
        raise InputError(
            f"give a number from 1 to {MOST_STAGES}, or a list of that many tables, one a stage."
        )
    return read([{}] * value if isinstance(value, int) else value)


class AmplifierTable(Table):
    mount: Literal["ridge", "plate"] | None = None
    """Where the transistor sits: on a ridge between two plates, or on the one plate `amplifier`.
    Default: "ridge" for one stage, and "plate" for more."""
    stages: Annotated[
        tuple[StageTable, ...],
        WrapValidator(_stages, json_schema_input_type=int),
        Takes("a number, or a list of tables"),
    ] = Field(default=1, validate_default=True)
    """How many stages it has, from 1 to 3; or a table for each, with the keys that differ."""
    device: Annotated[str, Field(max_length=100)] | None = None
    """The transistor's name on paper. Default: the stem of its Touchstone file."""
    touchstone: str | None = None
    """The transistor's two-port Touchstone file, relative to the design."""
    data_frequency: Frequency | None = None
    """Where typed S-parameters and noise data hold. Default: the `frequency` that the design file
    states, even if --set gives another."""
    s11: Complex | None = None
    """The transistor's S11, in place of a Touchstone file."""
    s21: Complex | None = None
    """Its S21."""
    s12: Complex | None = None
    """Its S12."""
    s22: Complex | None = None
    """Its S22."""
    gamma_opt: Reflection | None = None
    """The source reflection for the lowest noise. Default: from the file."""
    nf_min: Level | None = None
    """The lowest noise figure. Default: from the file."""
    rn: Impedance | None = None
    """The noise resistance. Default: from the file."""
    goal: Literal["noise", "gain", "cascade"] = "noise"
    """What it is matched for: the lowest noise, the most gain, or the lowest noise of a cascade."""
    noise_limit: Level | None = None
    """With goal = "gain", the noise figure that it may not pass."""
    second_stage: Level | None = None
    """With goal = "cascade", the noise figure of what follows it."""
    gamma_source: Reflection | None = None
    """The source reflection that the transistor should see. Default: from the goal."""
    gamma_load: Reflection | None = None
    """The load reflection that the transistor should see. Default: from the goal."""
    stability: Literal["unconditional", "conditional"] = "unconditional"
    """With "unconditional", it gets the loss that makes it stable between any passive
    terminations."""
    package: Package = Field(default=DEFAULT_PACKAGE, validate_default=True)
    """The transistor's package, by its name or as a table."""
    pins: Pins | None = None
    """A letter for each pin in order: B or G is the input, C or D the output, E or S common, and
    N is not connected. Default: the package's usual ones."""
    common_lead_inductance: Inductance | None = None
    """The inductance from the emitter or source to ground, added to the data. Default: chosen by
    the search, or none on a ridge with no [goals]."""
    size: tuple[Length, Length] | None = None
    """The width and the height of each plate. Default: sized to the circuit."""
    lettering: tuple[Lettering, ...] = ()
    """Text in metal on the one plate."""
    input: SideTable = Field(default_factory=SideTable)
    """Choices for the input network."""
    output: SideTable = Field(default_factory=SideTable)
    """Choices for the output network."""
    bias: BiasTable | None = None
    """The operating point, from which the bias resistors follow."""
    frozen: Annotated[FrozenTable, OnUse()] | None = None
    """What the synthesis chose. `freeze` writes it."""

    @property
    def on_plate(self) -> bool:
        return self.mount == "plate" or len(self.stages) > 1

    @property
    def device_name(self) -> str:
        return self.device or PurePath(self.touchstone or "transistor").stem

    @property
    def plates(self) -> tuple[str, ...]:
        """The names of the plates that it makes."""
        return ("amplifier",) if self.on_plate else ("input", "output")

    @property
    def fixing_keys(self) -> list[str]:
        """The keys that were given which choose the networks, or what they present."""
        sides = {"input": self.input, "output": self.output}
        return [key for key in ("gamma_source", "gamma_load") if getattr(self, key) is not None] + [
            f"{name}.{key}"
            for name, side in sides.items()
            for key, value in side
            if key not in ("size", "lettering") and value != SideTable.model_fields[key].default
        ]

    @property
    def each_stage(self) -> list["AmplifierTable"]:
        """The table as it holds for each stage."""
        # A stage's own file takes the place of all that was said of another transistor.
        other = dict.fromkeys((*_S_KEYS, *_NOISE_KEYS, "rn", "device"))
        return [
            self.model_copy(
                update=(other if stage.touchstone else {})
                | {key: getattr(stage, key) for key in stage.model_fields_set}
            )
            for stage in self.stages
        ]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        given = self.model_fields_set
        if self.mount == "ridge" and len(self.stages) > 1:
            raise InputError('a ridge takes one stage. Use mount = "plate", or leave "mount" out.')
        if self.lettering and not self.on_plate:
            raise InputError('"lettering" is for mount = "plate". Move it to [amplifier.input].')
        if len({stage.bias is None for stage in self.each_stage}) > 1:
            raise InputError('only some stages have a "bias". Give one to each, or to [amplifier].')
        own_files = all(stage.touchstone for stage in self.stages)
        noise = given & {*_NOISE_KEYS, "rn"}
        if self.touchstone and given & set(_S_KEYS):
            raise InputError('give either "touchstone" or the S-parameters, not both.')
        needed = [
            *([] if self.touchstone or own_files else _S_KEYS),
            *(_NOISE_KEYS if noise else []),
        ]
        if missing := [key for key in needed if key not in given]:
            instead = ', or name a "touchstone" file' if missing[0] in _S_KEYS else ""
            raise InputError(f"add {', '.join(missing)}{instead}.")
        if (self.goal == "cascade") != (self.second_stage is not None):
            raise InputError('goal = "cascade" and "second_stage", its noise figure, go together.')
        if self.noise_limit is not None and self.goal != "gain":
            raise InputError('"noise_limit" belongs to goal = "gain". Add that, or remove it.')
        return self
