"""Dimensions to geometry to files."""

from artwork import testing
from artwork.checks.finding import Finding
from artwork.pipeline.jobs import Build, CheckError, build, check, freeze
from artwork.pipeline.notebook import Design, load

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
