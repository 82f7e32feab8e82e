"""Dimensions to geometry to files."""

from typing import TYPE_CHECKING

from synth.lazy import lazy_names

if TYPE_CHECKING:
    from artwork import testing
    from artwork.checks.finding import Finding
    from artwork.core.netlist import Netlist
    from artwork.pipeline.designs import Design, SParameters, load, plate
    from artwork.pipeline.jobs import Build, CheckError, build, check, freeze
else:
    __getattr__ = lazy_names(
        __name__,
        {
            "testing": "testing",
            "checks.finding": "Finding",
            "pipeline.jobs": "Build CheckError build check freeze",
            "pipeline.designs": "Design SParameters load plate",
            "core.netlist": "Netlist",
        },
    )

__all__ = [
    "Build",
    "CheckError",
    "Design",
    "Finding",
    "Netlist",
    "SParameters",
    "build",
    "check",
    "freeze",
    "load",
    "plate",
    "testing",
]
