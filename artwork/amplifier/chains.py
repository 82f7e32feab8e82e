"""An amplifier's plates as chains of parts, and what each of its transistors sees there."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import cast

import numpy as np

from artwork.core.circuit import Circuit
from artwork.core.layout import Layout
from artwork.design.circuits import circuits
from artwork.design.model import Design
from artwork.design.plate import PlateTable
from artwork.parts.packaged.body import DeviceBody
from artwork.simulate.prediction import PlateModel
from synth.amplifier.cascade import Cascade, cascaded, rows_first
from synth.constants import Complexes
from synth.network.conversions import from_s

# A plate's S-parameters at the amplifier's frequencies, once the field solver has tuned and
# predicted it; or None if the fast models serve for it.
Solver = Callable[[PlateTable, Circuit, Layout], Complexes | None]


def circuit_of(design: Design, name: str, table: PlateTable) -> Circuit:
    [circuit] = circuits(replace(design, plates={name: table}))
    return circuit


def transistors(circuit: Circuit) -> list[int]:
    """The numbers of a plate's transistors among its parts."""
    return [index for index, part in enumerate(circuit.parts) if part.kind == "transistor"]


def transistor_bodies(circuit: Circuit) -> list[DeviceBody]:
    return [cast(DeviceBody, circuit.parts[index].body) for index in transistors(circuit)]


def sections(layout: Layout, model: PlateModel) -> list[Complexes]:
    """The S-parameters of a row's networks and transistors in turn, each without the others."""
    cuts = [0, *(i + n for i in transistors(layout.circuit) for n in (0, 1)), len(layout.parts)]
    wiring = layout.circuit.wiring
    return [
        model.parts_response(range(a, b), (wiring[a].nodes[0], wiring[b - 1].nodes[-1]))
        for a, b in pairwise(cuts)
    ]


def in_cascade(parts: Sequence[Complexes], noises: Sequence[Complexes] = ()) -> Cascade:
    """Networks and transistors in turn, from their S-parameters, as a cascade of one trial. With no
    chain correlation matrices in `noises`, the transistors are noiseless."""
    chains = [rows_first(from_s(s, "abcd"))[:, :, None] for s in parts]
    own = [rows_first(each)[:, :, None] for each in noises]
    return cascaded(chains[::2], chains[1::2], own or list(map(np.zeros_like, chains[1::2])))
