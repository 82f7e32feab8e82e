"""A frozen amplifier: its plates are written out, and it is predicted and judged as before."""

from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

from artwork.amplifier.sides import Side
from artwork.amplifier.spec import AmplifierSpec
from artwork.amplifier.synthesis import Amplifier, assembled
from artwork.core.circuit import Target
from artwork.core.fields import with_unit
from artwork.core.table import written_keys
from artwork.design.amplifier import FrozenTable
from artwork.design.circuits import circuits
from artwork.design.frozen import relative_path
from artwork.optimise.arrange import arrange
from artwork.simulate.prediction import sweep
from synth.amplifier import output_reflection
from synth.network.touchstone import LARGEST
from synth.text import read_text

_MOST_KEPT = 400_000  # characters of device data; a design file may have 1 MB


def frozen_keys(amplifier: Amplifier, folder: Path) -> dict[str, Any]:
    """The keys to add to [amplifier] in a file that will lie in `folder`.

    The device's data go in too, so that the file builds wherever it is moved.
    """
    table, (first, last) = amplifier.spec.table, amplifier.sides
    keys: dict[str, Any] = {}
    data = table.frozen.data if table.frozen else ()
    if table.touchstone and not data:
        text = read_text(path := amplifier.spec.design.folder / table.touchstone, LARGEST)
        if len(text) <= _MOST_KEPT:
            data = tuple(line.expandtabs(1).rstrip() for line in text.splitlines())
        else:
            keys["touchstone"] = relative_path(path, folder)
    if table.common_lead_inductance:  # which the search may have chosen
        keys["common_lead_inductance"] = with_unit(table.common_lead_inductance, "H")
    assert last.circuit.target
    frozen = FrozenTable(
        networks=(first.network, last.network),
        gamma_source=amplifier.targets[0],
        gamma_load=amplifier.targets[1],
        matched_output=last.circuit.target.port == 1,
        data=data,
    )
    return keys | {"frozen": written_keys(frozen)}


def thawed(spec: AmplifierSpec, frozen: FrozenTable) -> Amplifier:
    design, row = spec.design, spec.design_row

    def side(name: str, network: str, target: Target) -> Side:
        [circuit] = circuits(replace(design, plates={name: design.plates[name]}))
        layout = arrange(circuit := replace(circuit, target=target))
        s = sweep(layout, spec.frequencies)
        return Side(network, design.plates[name], circuit, layout, s, Counter())

    first = side("input", frozen.networks[0], Target(1, frozen.gamma_source))
    looking_back = complex(output_reflection(spec.s[row], first.s[row, 1, 1]))
    target = Target(1, 0j, looking_back) if frozen.matched_output else Target(0, frozen.gamma_load)
    last = side("output", frozen.networks[1], target)
    return assembled(spec, first, last, (frozen.gamma_source, frozen.gamma_load))
