"""Whole circuits from a specification. Each gives a netlist of the parts that a user has too."""

import importlib
import pkgutil

from artwork.circuits.dividers import BranchLine, Coupler, Wilkinson
from artwork.circuits.filters import CoupledBandpass, SteppedLowpass
from artwork.circuits.lange import Lange
from artwork.circuits.match import Match

__all__ = [
    "BranchLine",
    "CoupledBandpass",
    "Coupler",
    "Lange",
    "Match",
    "SteppedLowpass",
    "Wilkinson",
]

for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_module.name}")
