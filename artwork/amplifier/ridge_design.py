"""Which way an amplifier on a ridge is designed: from its terminations, or by the search."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace

import numpy as np

from artwork.amplifier.chains import Solver
from artwork.amplifier.response import Response
from artwork.amplifier.search.goals import usual_limits
from artwork.amplifier.sides import Side
from artwork.amplifier.spec import AmplifierSpec
from artwork.amplifier.synthesis import Amplifier, assembled, synthesise
from artwork.core.circuit import Target
from artwork.core.progress import progress
from artwork.simulate.prediction import sweep
from synth.errors import UnmakeableError


def on_ridge(spec: AmplifierSpec, solver: Solver | None = None) -> Amplifier:
    """[goals] call for the search, unless the networks were given. So does a classic design that
    falls short, as a FET's does well below its usual band, or whose solved metal is not stable."""
    if spec.table.fixing_keys:
        return synthesise(spec)
    if spec.goals:
        return _searched(spec, solver)
    classic = synthesise(spec)
    if any(miss := _shortfall(classic, solver)):
        progress("amplifier: searching for better networks")
        with suppress(UnmakeableError):
            if _shortfall(found := _searched(spec, solver), solver) < miss:
                return found
    return classic


def _shortfall(amplifier: Amplifier, solver: Solver | None) -> tuple[bool, float]:
    """Whether it is less stable than was asked; and the dB of noise figure over its limit or over
    what is usual, with a fifth of each dB of gain under that."""
    spec, table, row = amplifier.spec, amplifier.spec.table, amplifier.spec.design_row
    solved = ((solver and solver(x.table, x.circuit, x.layout), x.s) for x in amplifier.sides)
    response = Response(spec, *(fast if s is None else s for s, fast in solved))
    unconditional = table.stability == "unconditional"
    unstable = unconditional and bool(response.oscillating_bands or response.unsafe_bands)
    gain, noise = -np.inf, table.noise_limit
    if table.goal == "noise" and unconditional:
        gain, noise = usual_limits(spec)
    over = 0 if noise is None else max(response.noise_figure[row] - noise, 0)
    return unstable, float(over + max(gain - response.gain[row], 0) / 5)


def _searched(asked: AmplifierSpec, solver: Solver | None) -> Amplifier:
    from artwork.amplifier.search.run import search

    drawn = (found := search(asked, solver)).drawn
    spec, sides, seen = drawn.spec, [], []
    for plate, layout, solved in zip(drawn.plates, drawn.layouts, drawn.solved, strict=True):
        s = sweep(layout, spec.frequencies) if solved is None else solved
        port = int(layout.name == "input")
        seen.append(complex(s[spec.design_row, port, port]))
        aimed = replace(plate.circuit, target=Target(port, seen[-1]))
        sides.append(Side("search", plate.table, aimed, layout, s, Counter()))
    amplifier = assembled(spec, sides[0], sides[1], (seen[0], seen[1]))
    return replace(amplifier, conflicts=found.conflicts)
