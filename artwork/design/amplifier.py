"""The [amplifier] table."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, StrictBool, model_validator

from artwork.core.fields import (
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
    Voltage,
)
from artwork.core.table import OnUse, Table
from artwork.design.plate import Lettering
from synth.errors import InputError, suggestion

_S_KEYS = ("s11", "s21", "s12", "s22")
_NOISE_KEYS = ("gamma_opt", "nf_min")


class PackageTable(Table):
    name: str = "custom"
    body: Length  # between the plates
    lead_width: Length
    common_lead_width: Length | None = None
    turned: bool = False  # its signal leads lie on a diagonal, which is mounted along the lines


# Typical sizes in mm: body, signal lead, common lead. Never change a released one.
_PACKAGES = {
    "stripline-100": (2.54, 0.51, 1.02),
    "stripline-70": (1.78, 0.51, 1.02),
    "micro-x": (2.16, 0.51, 0.51),
    "sot-343": (2.0, 0.3, 0.6),
    "sot-143": (2.9, 0.38, 0.8),
}
DEFAULT_PACKAGE = "stripline-70"


def _package(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    if (name := value.lower()) not in _PACKAGES:
        raise InputError(f'unknown package "{value}". {suggestion(value, _PACKAGES)}')
    sizes = zip(("body", "lead_width", "common_lead_width"), _PACKAGES[name], strict=True)
    return {"name": name, "turned": name.startswith("sot")} | {k: f"{x} mm" for k, x in sizes}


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
    inductor: Literal["loop", "round", "square", "chip"] | None = None
    capacitor: Literal["interdigital", "overlay", "chip"] | None = None
    pad_z0: Impedance = 30.0
    pad_length: LineLength | None = None
    size: tuple[Length, Length] | None = None
    lettering: tuple[Lettering, ...] = ()


class BiasTable(Table):
    supply: Voltage
    vce: Voltage | None = None
    ic: Current | None = None
    hfe: Annotated[Number, Field(ge=1)] | None = None
    vbe: Voltage = 0.7
    vbb: Voltage | None = None
    ibb: Current | None = None
    vds: Voltage | None = None
    id: Current | None = None
    vgs: Voltage | None = None

    @property
    def spare_ohms(self) -> float:
        """The largest resistance in Ω that the output's bias line may have. A bipolar transistor's
        RC needs some of the voltage."""
        if self.vce is not None and self.ic:
            return 0.8 * (self.supply - self.vce) / self.ic
        return (self.supply - (self.vds or 0)) / (self.id or 1)

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        given, bipolar, fet = self.model_fields_set, {"vce", "ic", "hfe"}, {"vds", "id", "vgs"}
        if not ((bipolar <= given and not given & fet) or given == {"supply", *fet}):
            raise InputError(
                "give vce, ic and hfe for a bipolar transistor, or vds, id and vgs for a FET."
            )
        return self


class FrozenTable(Table):
    """What the synthesis chose for an amplifier whose two plates are now written out."""

    networks: tuple[str, str]
    gamma_source: Complex
    gamma_load: Complex
    matched_output: StrictBool  # its output plate aims at the connector's match, not at gamma_load
    data: tuple[str, ...] = ()  # the lines of its Touchstone file


class AmplifierTable(Table):
    device: Annotated[str, Field(max_length=100)] | None = None
    touchstone: str | None = None
    data_frequency: Frequency | None = None  # of typed values
    s11: Complex | None = None
    s21: Complex | None = None
    s12: Complex | None = None
    s22: Complex | None = None
    gamma_opt: Reflection | None = None
    nf_min: Level | None = None
    rn: Impedance | None = None
    goal: Literal["noise", "gain", "cascade"] = "noise"
    noise_limit: Level | None = None
    second_stage: Level | None = None
    gamma_source: Reflection | None = None
    gamma_load: Reflection | None = None
    stability: Literal["unconditional", "conditional"] = "unconditional"
    package: Annotated[PackageTable, BeforeValidator(_package)] = Field(
        default=DEFAULT_PACKAGE,
        validate_default=True,
    )
    common_lead_inductance: Inductance | None = None
    size: tuple[Length, Length] | None = None
    input: SideTable = Field(default_factory=SideTable)
    output: SideTable = Field(default_factory=SideTable)
    bias: BiasTable | None = None
    frozen: Annotated[FrozenTable, OnUse()] | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        given = self.model_fields_set
        noise = given & {*_NOISE_KEYS, "rn"}
        if self.touchstone and given & set(_S_KEYS):
            raise InputError('give either "touchstone" or the S-parameters, not both.')
        needed = [*([] if self.touchstone else _S_KEYS), *(_NOISE_KEYS if noise else [])]
        if missing := [key for key in needed if key not in given]:
            instead = ', or name a "touchstone" file' if missing[0] in _S_KEYS else ""
            raise InputError(f"add {', '.join(missing)}{instead}.")
        if (self.goal == "cascade") != (self.second_stage is not None):
            raise InputError('goal = "cascade" and "second_stage", its noise figure, go together.')
        if self.noise_limit is not None and self.goal != "gain":
            raise InputError('"noise_limit" belongs to goal = "gain". Add that, or remove it.')
        return self
