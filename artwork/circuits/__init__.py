"""Whole circuits from a specification. Each gives a netlist of the parts that a user has too."""

import importlib
import pkgutil

from artwork.circuits.attenuator import Attenuator
from artwork.circuits.dividers import BranchLine, Coupler
from artwork.circuits.filters import CoupledBandpass, SteppedLowpass
from artwork.circuits.lange import Lange
from artwork.circuits.match import Match
from artwork.circuits.rat_race import RatRace
from artwork.circuits.resonator_filters import HairpinBandpass, InterdigitalBandpass
from artwork.circuits.ring_resonator import RingResonator
from artwork.circuits.wilkinson import Wilkinson

__all__ = [
    "Attenuator",
    "BranchLine",
    "CoupledBandpass",
    "Coupler",
    "HairpinBandpass",
    "InterdigitalBandpass",
    "Lange",
    "Match",
    "RatRace",
    "RingResonator",
    "SteppedLowpass",
    "Wilkinson",
]

for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_module.name}")
