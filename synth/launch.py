"""The launch from a coaxial line in a wall onto a microstrip line, as a two-port.

From the coaxial side it is: a bead's face and its air section, if it has them; a capacitor and an
inductor at the wall; and a capacitor at the tip of the pin. Each value is a sum of terms of the
geometry, whose weights are fitted to openEMS by benchmarks/housing_launch.py. Only the whole has a
meaning: the bore's terms are negative, and stand for the distance at which its field acts.
"""

import math
from collections.abc import Sequence

import numpy as np

from synth import junctions
from synth.constants import EPSILON_0, LIGHT_SPEED, MU_0, REFERENCE_IMPEDANCE, Complexes
from synth.medium import Medium
from synth.network.twoport import cascade, reverse, scattering, series, shunt, strip, transmission
from synth.records import record

ON_LINE = 0.6  # the length of pin or tab that lies on the line
LAND = 0.7  # the length of line that is left for it before a neck
WEIGHTS = (3.069, 3.043, 0.535, -8.889, 0.849, -0.039, 0.222, 0.698, 4.043, 9.75)
FITTED_HEIGHTS, FITTED_GAP, FITTED_UP_TO = (0.25, 1.0), 0.2, 18e9

_NECK_WIDTHS = np.array([0.3, 0.4, 0.5, 0.6, 0.7, 0.85, 1.2, 1.4, 1.7, 2.0])  # of the line's
_NECK_LENGTHS = np.arange(3, 16) / 10
_LENGTH_COST = 0.004  # the reflection that is worth a millimetre of neck


@record
class Neck:
    """A short piece of another width in the line, just beyond the pin."""

    width: float
    length: float

    def chain(self, medium: Medium, width: float) -> Complexes:
        """The chain matrix that puts it into a line of this width, at the plate's edge."""
        line = medium.line(width)
        return cascade(
            strip(line, LAND),
            junctions.through_step(medium, width, self.width),
            strip(medium.line(self.width), self.length),
            junctions.through_step(medium, self.width, width),
            strip(line, -LAND - self.length),
        )


@record
class CoaxLaunch:
    """Its sizes, in mm."""

    inner: float  # the diameter of the centre conductor at the wall
    bore: float  # and that of the outer one
    contact: tuple[float, float]  # the width and the thickness of what lies on the line
    width: float  # of the line
    gap: float  # between the wall and the plate
    bead: float = 0.0  # its diameter, if there is one
    air_section: float = 0.0

    def chain(self, medium: Medium, weights: Sequence[float] = WEIGHTS) -> Complexes:
        """The chain matrix from the coaxial line to the plate's edge."""
        er, h, jw = medium.substrate.er, medium.substrate.height, medium.j_omega
        a, b, axis = self.inner / 2, self.bore / 2, h + self.contact[1] / 2
        # The centre conductor's face is near the ground plane's edge, and may reach below it.
        fringe = a * math.log(1 + a / math.hypot(max(axis - a, 0), self.gap))
        angle = math.acos(min(axis / a, 1))
        facing = a**2 * (angle - math.sin(2 * angle) / 2) / self.gap
        overhang = er * max(self.contact[0] - self.width, 0) * ON_LINE / h
        at_wall = np.dot(weights[:5], (facing, fringe, er * fringe, b, self.width))
        detour = np.dot(weights[5:7], (b, self.gap))
        at_tip = np.dot(weights[7:9], (overhang, b))
        air = 60 * math.log(b / a)
        phase = 1j * medium.line(self.width).phase_constant * ON_LINE
        return cascade(
            shunt(jw * EPSILON_0 * weights[9] * max(self.bead / 2 - b, 0)),
            transmission(air, jw * self.air_section / LIGHT_SPEED),
            shunt(jw * EPSILON_0 * at_wall),
            series(jw * MU_0 * detour),
            transmission(REFERENCE_IMPEDANCE, phase),
            shunt(jw * EPSILON_0 * at_tip),
            transmission(REFERENCE_IMPEDANCE, -phase),
        )

    def reflection(self, medium: Medium, neck: Neck | None = None) -> float:
        """The largest |S11| into a matched line, over the medium's frequencies."""
        chains = [self.chain(medium), *([neck.chain(medium, self.width)] if neck else [])]
        return float(np.abs(scattering(cascade(*chains))[:, 0, 0]).max())

    def best_neck(self, medium: Medium, thinnest: float, longest: float) -> Neck | None:
        """The neck that leaves the least reflection, if there is room for any."""
        widths = {max(round(float(share) * self.width, 2), thinnest) for share in _NECK_WIDTHS}
        lengths = [float(length) for length in _NECK_LENGTHS if length <= longest]
        own, line, scores = self.chain(medium), medium.line(self.width), []
        for width in sorted(widths) if lengths else ():
            step, along = junctions.through_step(medium, self.width, width), np.c_[lengths]
            neck = cascade(step, strip(medium.line(width), along), reverse(step))
            chain = cascade(own, strip(line, LAND), neck)
            worst = np.abs(scattering(chain)[..., 0, 0]).max(axis=1) + _LENGTH_COST * along[:, 0]
            scores.append((worst.min(), width, lengths[worst.argmin()]))
        return Neck(*min(scores)[1:]) if scores else None
