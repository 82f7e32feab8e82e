"""The keys that stubs and bias lines share."""

from typing import ClassVar

from artwork.design.fields import Capacitance, Name
from artwork.parts.base import Body, Part, Strip, Workshop
from artwork.parts.endings import Bypass
from artwork.parts.lands import PackageName
from artwork.parts.strips import Hand, Side, StripSpec, branch_side
from synth.errors import InputError

BYPASS_KEYS = ("capacitor", "capacitor_name", "package", "dc_pad")


class BranchSpec(StripSpec):
    keys_by_end: ClassVar[dict[str, tuple[str, ...]]]

    side: Side | None = None
    capacitor: Capacitance | None = None
    capacitor_name: Name | None = None
    package: PackageName = "0402"
    dc_pad: Hand | None = None  # looking along the strip towards its end

    def require_keys_of(self, end: str) -> None:
        for other, keys in self.keys_by_end.items():
            for key in sorted(self.model_fields_set & set(keys) - set(self.keys_by_end[end])):
                raise InputError(f'"{key}" belongs to end = "{other}". Remove it, or change "end".')

    def bypass(self, shop: Workshop) -> Bypass:
        return Bypass.sized(shop, self.capacitor_name, self.capacitor, self.package)

    def branch(self, shop: Workshop, strip: Strip, ending: Body) -> Part:
        return Part(
            self.name or shop.new_name(self.kind),
            self.kind,
            strip,
            ending,
            branch=True,
            side=branch_side(self.side, self.route),
            mirrored=self.dc_pad == "right" if self.dc_pad else None,
        )
