"""Dimensions to geometry to files."""

from typing import TYPE_CHECKING

from synth.lazy import lazy_names

if TYPE_CHECKING:
    from artwork import testing
    from artwork.checks.finding import Finding
    from artwork.pipeline.jobs import Build, CheckError, build, check, freeze
    from artwork.pipeline.notebook import Design, load
else:
    __getattr__ = lazy_names(
        __name__,
        {
            "testing": "testing",
            "checks.finding": "Finding",
            "pipeline.jobs": "Build CheckError build check freeze",
            "pipeline.notebook": "Design load",
        },
    )

__all__ = [
    "Build",
    "CheckError",
    "Design",
    "Finding",
    "build",
    "check",
    "freeze",
    "load",
    "testing",
]
