"""The [substrate] and [process] tables: a preset, and the keys that override it."""

import math
from dataclasses import replace
from typing import Annotated, Any

from pydantic import Field

from artwork.core.fields import Distance, Impedance, Length, Number
from artwork.core.process import Process
from artwork.core.table import Table
from synth.errors import InputError, suggestion
from synth.substrate import DEFAULT_PRESET, Substrate

# Users' masks depend on these values. Add new presets, and never change these.
PROCESS_PRESETS: dict[str, dict[str, float]] = {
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
    er: Number | None = None
    height: Length | None = None
    metal_thickness: Distance | None = None
    loss_tangent: Number | None = None
    resistivity: Number | None = None
    roughness: Distance | None = None
    lid_height: Length | None = None

    def resolve(self) -> Substrate:
        return replace(Substrate.preset(self.preset), **self.given())


class ProcessTable(_Overrides):
    preset: str = "default"
    etch_compensation: Distance | None = None
    min_width: Length | None = None
    min_gap: Length | None = None
    min_mask_width: Distance | None = None
    min_mask_gap: Distance | None = None
    edge_clearance: Distance | None = None
    setback: Distance | None = None
    via_diameter: Length | None = None
    via_ring: Length | None = None
    min_via_diameter: Distance | None = None
    min_via_ring: Distance | None = None
    min_via_spacing: Distance | None = None
    via_edge_clearance: Distance | None = None
    min_resistor_width: Length | None = None
    level_overlap: Length | None = None
    dielectric_thickness: Length | None = None
    dielectric_er: Annotated[Number, Field(ge=1)] | None = None
    sheet_resistance: Impedance | None = None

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
