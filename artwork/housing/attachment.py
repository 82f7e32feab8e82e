"""How the plates are fixed, so that the housing's thermal expansion does not crack them.

The measure is the mismatch: how much more the metal grows than the plate, along the plate's
longest side, from -55 to 125 °C. Its limits are rules of thumb, not a stress analysis. S-Bond's
note "Bonding ceramics to aluminum" expects soldered alumina to survive up to 25 mm, and to need
another kind of joint above 50 mm. A thin plate that is cycled gets half of the first for solder,
and the second for a compliant epoxy.
"""

import re

from artwork.design.housing import HousingSpec
from synth.records import record
from synth.substrate import Substrate

_CYCLE, _COOLING = 180.0, 80.0  # K: the whole range, and from the room down to its lower end
_MOST_MISMATCH = {"solder": 0.04, "epoxy": 0.16}  # mm; 13 and 52 mm of alumina on aluminium

# Handbook values in ppm/K. The first pattern that is found in a material's name counts.
_ALUMINIUM = 23.6
_METALS = {
    r"kovar|nilo": 5.5,
    r"molybdenum|\bcu-?mo|\bmo-?cu|tungsten|\bcu-?w|\bw-?cu": 7.5,
    r"invar": 1.3,
    r"titanium": 8.6,
    r"brass": 20.5,
    r"alumin": _ALUMINIUM,
    r"copper|bronze|stainless": 17.0,
    r"steel": 12.0,
}
_CERAMICS = {"alumina-99.6": 6.7, "alumina-96": 6.7, "aln": 4.6, "fused-silica": 0.55}
_LAMINATE_LOSS = 0.0015  # a loss tangent above that of any of these ceramics


@record
class Attachment:
    """The joint under the plates."""

    joint: str  # "solder" or "epoxy"
    metal: str  # what the plates lie on
    mismatch: float  # mm
    longest: float | None  # the longest plate that this joint holds; None if there is no limit

    @property
    def survives(self) -> bool:
        return self.mismatch <= _MOST_MISMATCH[self.joint]

    @property
    def material(self) -> str:
        return "solder" if self.joint == "solder" else "compliant conductive epoxy"


def attachment(spec: HousingSpec, length: float) -> Attachment:
    """The joint that was given, or else solder if a plate of this length survives it."""
    table, plate = spec.table, plate_expansion(spec)
    metal = table.attach if spec.has_subcarriers else table.material
    under = _metal_expansion(metal) if spec.has_subcarriers else _housing_expansion(spec)
    strain = 0.0 if plate is None else abs(under - plate) * 1e-6 * _CYCLE
    joint: str = table.attach
    if joint not in _MOST_MISMATCH:
        joint = "solder" if strain * length <= _MOST_MISMATCH["solder"] else "epoxy"
    longest = _MOST_MISMATCH[joint] / strain if strain else None
    return Attachment(joint, metal, strain * length, longest)


def subcarrier_play(spec: HousingSpec, length: float) -> float:
    """The room on each side of a subcarrier that its pocket loses in the cold."""
    if not spec.has_subcarriers:
        return 0.0
    difference = _housing_expansion(spec) - _metal_expansion(spec.table.attach)
    return max(difference, 0) * 1e-6 * _COOLING * length / 2


def plate_expansion(spec: HousingSpec) -> float | None:
    """In ppm/K, from the ceramic with the nearest εr. None for a laminate, which does not crack."""
    if spec.table.plate_expansion is not None:
        return spec.table.plate_expansion
    given = spec.substrate
    name = min(_CERAMICS, key=lambda name: abs(Substrate.preset(name).er - given.er))
    copper_clad = given.resistivity < Substrate.preset(name).resistivity and (
        given.metal_thickness > 0.015
    )
    if copper_clad or given.loss_tangent > _LAMINATE_LOSS or given.er < 3.7:
        return None
    return _CERAMICS[name]


def _housing_expansion(spec: HousingSpec) -> float:
    given = spec.table.expansion
    return _metal_expansion(spec.table.material) if given is None else given


def _metal_expansion(name: str) -> float:
    """An unknown metal counts as aluminium, which expands most."""
    known = (ppm for pattern, ppm in _METALS.items() if re.search(pattern, name.lower()))
    return next(known, _ALUMINIUM)
