"""How the reflection moves over the Smith chart, from one port to the other."""

import numpy as np

from artwork.core.layout import Layout
from artwork.simulate.prediction import PlateModel
from synth.amplifier.gain import flip_ports, output_reflection
from synth.constants import Complexes
from synth.network.conversions import impedance, reflection
from synth.network.twoport import scattering, strip

_STEPS = np.linspace(0, 1, 40)


def reflection_path(layout: Layout, port: int) -> list[Complexes]:
    """One curve a part, from 50 Ω at the far port to what `port` shows, at the design frequency.

    Each ends on the part's own model; the coupling between parts comes in at the last point.
    A circuit whose parts are not in line has that point alone.
    """
    medium = layout.circuit.medium()
    model, seen, curves = PlateModel(layout, medium), 0j, []
    if not layout.circuit.in_line:
        return [model.response()[:, port, port]]
    for index, placed in list(enumerate(layout.parts))[:: 1 if port else -1]:
        s, z = model.part_response(index)[0], impedance(seen)
        if placed.part.branch:
            curve = reflection(1 / (1 / z + _STEPS / impedance(s[0, 0])))
        else:
            end = output_reflection(s if port else flip_ports(s), seen)
            line = medium.line(
                placed.part.strip.width if placed.part.strip else layout.circuit.reference_width
            )
            curve = output_reflection(scattering(strip(line, placed.path.length * _STEPS)), seen)
            curve = curve + (end - curve[-1]) * _STEPS
        curves.append(curve)
        seen = complex(curve[-1])
    curves[-1] = curves[-1] + (model.response()[0, port, port] - seen) * _STEPS
    return curves
