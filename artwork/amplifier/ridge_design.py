"""Which way an amplifier on a ridge is designed: from its terminations, or by the search."""

import logging
from collections import Counter
from contextlib import suppress
from dataclasses import replace

from artwork.amplifier.search.goals import usual_limits
from artwork.amplifier.sides import Side
from artwork.amplifier.spec import AmplifierSpec
from artwork.amplifier.synthesis import Amplifier, assembled, synthesise
from artwork.core.circuit import Target
from artwork.simulate.prediction import sweep
from synth.errors import UnmakeableError


def on_ridge(spec: AmplifierSpec) -> Amplifier:
    """[goals] call for the search, unless the networks were given. So does a low-noise amplifier
    whose classic design falls short, as a FET's does well below its usual band."""
    table = spec.table
    if table.fixing_keys:
        return synthesise(spec)
    if spec.goals:
        return _searched(spec)
    classic = synthesise(spec)
    usual = table.goal == "noise" and table.stability == "unconditional"
    if usual and (miss := _shortfall(classic)):
        logging.getLogger("stripmask").info("amplifier: searching for quieter networks")
        with suppress(UnmakeableError):
            if _shortfall(found := _searched(spec)) < miss:
                return found
    return classic


def _shortfall(amplifier: Amplifier) -> float:
    """The dB of noise figure over what is usual, with a fifth of each dB of gain under it."""
    response, row = amplifier.response, amplifier.spec.design_row
    gain, noise = usual_limits(amplifier.spec)
    return float(max(response.noise_figure[row] - noise, 0) + max(gain - response.gain[row], 0) / 5)


def _searched(asked: AmplifierSpec) -> Amplifier:
    from artwork.amplifier.search.run import search

    drawn = (found := search(asked)).drawn
    spec, sides, seen = drawn.spec, [], []
    for plate, layout, port in zip(drawn.plates, drawn.layouts, (1, 0), strict=True):
        s = sweep(layout, spec.frequencies)
        seen.append(complex(s[spec.design_row, port, port]))
        aimed = replace(plate.circuit, target=Target(port, seen[-1]))
        sides.append(Side("search", plate.table, aimed, layout, s, Counter()))
    amplifier = assembled(spec, sides[0], sides[1], (seen[0], seen[1]))
    return replace(amplifier, conflicts=found.conflicts)
