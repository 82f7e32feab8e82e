"""Why no stable amplifier was found, and what would give one."""

from dataclasses import replace

import numpy as np

from artwork.amplifier.search.catalogue import Catalogue
from artwork.amplifier.search.topology import Kind, Slot
from synth.network.twoport import matrix, scattering
from synth.substrate import STOCK_HEIGHTS
from synth.units import engineering, rounded

_TAME = 1.1  # a reflection that a resistor or two can make up for


def why_unstable(catalogue: Catalogue) -> str:
    spec = catalogue.spec
    top = engineering(spec.frequencies[-1], "Hz")
    problem = f"no networks were found that keep it stable up to {top}."
    other = "conditional" if spec.table.stability == "unconditional" else "unconditional"
    reflection, frequency, stage = _worst_reflection(catalogue)
    if reflection < _TAME:
        return f'{problem} Use stability = "{other}", or ask for less gain under [goals].'
    remedies = []
    if spec.stages[stage].common_lead_inductance:
        remedies.append('a smaller "common_lead_inductance"')
    if spec.table.on_plate and (height := _thin_enough(catalogue)):
        remedies.append(f'substrate.height = "{height:g} mm", whose grounds are shorter')
    if spec.table.on_plate and not (spec.later or spec.table.package.surface_mount):
        remedies.append('mount = "ridge"')
    return (
        f"{problem} On its common lead, Q{stage + 1} reflects {reflection:.1f} times the wave that "
        f"it is sent at {rounded(frequency, 'Hz')}. Use {', or '.join(remedies) or 'another part'}."
    )


def _worst_reflection(catalogue: Catalogue) -> tuple[float, float, int]:
    """The largest |S11| or |S22| of any transistor on its shortest common lead, with the frequency
    and the stage at which it lies."""
    found = []
    for stage in range(len(catalogue.spec.devices)):
        (a, b), (c, d) = catalogue.values(Slot(Kind.TRANSISTOR), 2 * stage)[0][0]
        s = scattering(matrix(a, b, c, d))  # whose S11 and S22 hold for a transistor too
        worst = np.maximum(abs(s[:, 0, 0]), abs(s[:, 1, 1]))
        found.append((float(worst.max()), float(catalogue.spec.frequencies[worst.argmax()]), stage))
    return max(found, key=lambda each: each[0])


def _thin_enough(catalogue: Catalogue) -> float | None:
    """The thickest stock slab on which the transistors are tame, or else the thinnest."""
    design, height = catalogue.spec.design, None
    for height in (h for h in reversed(STOCK_HEIGHTS) if 0.2 < h < design.substrate.height):
        thinner = replace(design, substrate=replace(design.substrate, height=height))
        if _worst_reflection(Catalogue(replace(catalogue.spec, design=thinner)))[0] < _TAME:
            break
    return height
