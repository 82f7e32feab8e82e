"""The launches of launches.json, which benchmarks/housing_launch.py solved with openEMS."""

from pathlib import Path
from typing import Any

import numpy as np

from artwork.design.hardware import ConnectorTable
from artwork.design.housing import HousingTable
from synth.constants import Complexes
from synth.launch import WEIGHTS, CoaxLaunch, Neck
from synth.medium import Medium
from synth.network.twoport import cascade, scattering
from synth.substrate import Substrate

FILE = Path(__file__).with_name("launches.json")
GIGAHERTZ = np.array([4, 6, 8, 10, 12, 15, 18])


def parts_of(case: dict[str, Any]) -> tuple[ConnectorTable, Substrate, CoaxLaunch]:
    """Its connector, its substrate and its launch. The solve's metal has no thickness or loss."""
    connector = HousingTable(connector=case["connector"]).connector
    slab = Substrate(case["er"], case["height"], 0, 0, 0)
    return connector, slab, connector.launch(case["width"], case["gap"])


def difference(case: dict[str, Any], weights: Any = WEIGHTS) -> Complexes:
    """The model's S11 from the line less openEMS's, at each of GIGAHERTZ."""
    _, slab, launch = parts_of(case)
    medium = Medium(slab, GIGAHERTZ * 1e9)
    chain = launch.chain(medium, weights)
    if neck := case.get("neck"):
        chain = cascade(chain, Neck(*neck).chain(medium, launch.width))
    return scattering(chain)[:, 1, 1] - np.array(case["real"]) - 1j * np.array(case["imag"])
