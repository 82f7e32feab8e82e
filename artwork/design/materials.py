"""The [substrate] and [process] tables: a preset, and the keys that override it."""

import math
from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import Field

from artwork.core.fields import Distance, Impedance, Length, Number
from artwork.core.process import Process
from artwork.core.table import Table
from synth.errors import InputError, suggestion
from synth.substrate import DEFAULT_PRESET, Substrate

# Users' masks depend on these values. Add new presets, and never change these.
PROCESS_PRESETS: dict[str, dict[str, Any]] = {
    "default": {},
    # Within the public rules of Applied Thin-Film Products, Knowles and ATC.
    "foundry": {
        "min_width": 0.013,
        "min_gap": 0.013,
        "min_mask_gap": 0.013,
        "edge_clearance": 0.075,
        "setback": 0.075,
    },
    # Siqueira 1982.
    "lab-wet-etch": {"etch_compensation": 0.05, "min_width": 0.06, "min_gap": 0.06},
}
_VIA_OVER_HEIGHT = {"default": 0.6, "foundry": 0.85, "lab-wet-etch": 0.6}


class _Overrides(Table):
    def given(self) -> dict[str, Any]:
        return {key: value for key, value in self if value is not None and key != "preset"}


class SubstrateTable(_Overrides):
    preset: str = DEFAULT_PRESET
    """The substrate whose values the other keys override."""
    er: Number | None = None
    """The relative permittivity. Default: the preset's."""
    height: Length | None = None
    """The thickness of the substrate. Default: the preset's."""
    metal_thickness: Distance | None = None
    """The thickness of the metal. Zero is a perfect conductor. Default: the preset's."""
    loss_tangent: Number | None = None
    """The loss tangent of the substrate. Default: the preset's."""
    resistivity: Number | None = None
    """The resistivity of the metal, in Ω·m. Default: 2.44e-8 for gold, 1.72e-8 for copper."""
    roughness: Distance | None = None
    """The rms roughness of the metal. Default: 0."""
    lid_height: Length | None = None
    """The height of a lid above the top of the substrate. Default: the housing's, or no lid."""

    def resolve(self) -> Substrate:
        return replace(Substrate.preset(self.preset), **self.given())


class ProcessTable(_Overrides):
    preset: str = "default"
    """The process whose rules the other keys override: default, foundry or lab-wet-etch."""
    etch_compensation: Distance | None = None
    """What is added to each width on the mask, half on each edge. Default: the preset's."""
    min_width: Length | None = None
    """The narrowest finished metal. Default: the preset's."""
    min_gap: Length | None = None
    """The narrowest gap in finished metal. Default: the preset's."""
    min_mask_width: Distance | None = None
    """The narrowest shape on the mask. Default: 0."""
    min_mask_gap: Distance | None = None
    """The narrowest gap on the mask. Default: the preset's."""
    edge_clearance: Distance | None = None
    """The least distance from metal to the plate's edge, ports aside. Default: the preset's."""
    setback: Distance | None = None
    """The distance from a port's strip to the edge. Default: the preset's."""
    via_diameter: Length | None = None
    """The diameter of a via's hole. Default: 0.5 mm, or min_via_diameter rounded up to 0.1 mm if
    that is more."""
    via_ring: Length | None = None
    """The width of the metal that is drawn around a hole. Default: 0.15 mm."""
    min_via_diameter: Distance | None = None
    """The smallest hole. Default: 0.6 substrate heights, or 0.85 for a foundry."""
    min_via_ring: Distance | None = None
    """The least metal around a hole. Default: 0.075 mm."""
    min_via_spacing: Distance | None = None
    """The least distance between the rims of two holes. Default: the substrate's height."""
    via_edge_clearance: Distance | None = None
    """The least distance from a hole's rim to the edge. Default: the substrate's height."""
    min_resistor_width: Length | None = None
    """The narrowest resistor film. Default: 0.05 mm."""
    level_overlap: Length | None = None
    """How far one level reaches past another. Default: 0.025 mm."""
    dielectric_thickness: Length | None = None
    """The dielectric under a bridge or a capacitor's plate. Default: 0.002 mm."""
    dielectric_er: Annotated[Number, Field(ge=1)] | None = None
    """The relative permittivity of that dielectric. Default: 3.9."""
    sheet_resistance: Impedance | None = None
    """The resistance of a square of resistor film. Default: 50 Ω."""
    ground: Literal["via", "edge"] | None = None
    """How metal reaches ground: through holes, or by straps over the edge. Default: "via"."""
    strap_width: Length | None = None
    """The least width of such a strap, and of its land. Default: 1.5 mm."""
    max_current_density: Annotated[float, Field(gt=0, le=1e6)] | None = None
    """The most DC that a strip may carry, in A/mm² of its section. Default: 1000."""

    def resolve(self, substrate: Substrate) -> Process:
        if self.preset not in PROCESS_PRESETS:
            hint = suggestion(self.preset, PROCESS_PRESETS)
            raise InputError(f'there is no process preset "{self.preset}". {hint}')
        smallest_via = self.min_via_diameter
        if smallest_via is None:
            smallest_via = round(_VIA_OVER_HEIGHT[self.preset] * substrate.height, 6)
        by_height = Process(
            via_diameter=max(0.5, math.ceil(round(smallest_via * 10, 6)) / 10),
            min_via_diameter=smallest_via,
            min_via_spacing=substrate.height,
            via_edge_clearance=substrate.height,
        )
        return replace(by_height, **(PROCESS_PRESETS[self.preset] | self.given()))
