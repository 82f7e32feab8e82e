"""Dimensions to geometry to files."""

from artwork import testing
from artwork.checks.finding import Finding
from artwork.design.model import Design
from artwork.design.reader import load
from artwork.pipeline.jobs import Build, CheckError, build, check, freeze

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
