"""Bends, steps, tees and crosses, for strips that are measured to the centre of the junction.

A model is one chain matrix an arm, which leads from that centre into the arm. The formulas are
our own. Their static parts are fitted to a field solver for widths of 0.04 to 5 heights; their
change with frequency, and the cross, to openEMS on lone junctions. The handbook ones are not used:
they give a narrow bend a third of its effect, and steps and tees two to five times theirs.

benchmarks/junctions.py checks the static parts, and benchmarks/junction_waves.py the rest.
benchmarks/fitted_constants.py lists each constant. Users' masks depend on them: never refit one.

Inside a formula `u` is width over height and `k` the slab's electrical height. Inductance is in
µ0·h and capacitance in ε0·h.
"""

from synth.junctions.bends import bend, crowding, mitre, sharp_corner, short_leg, too_sharp
from synth.junctions.elements import FITTED_WIDTHS, highest_frequency
from synth.junctions.steps import step, through_step
from synth.junctions.tees import cross, tee

__all__ = [
    "FITTED_WIDTHS",
    "bend",
    "cross",
    "crowding",
    "highest_frequency",
    "mitre",
    "sharp_corner",
    "short_leg",
    "step",
    "tee",
    "through_step",
    "too_sharp",
]
