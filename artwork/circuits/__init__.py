"""Whole circuits from a specification. Each only writes the parts that a user could have."""

from artwork.circuits import dividers, filters, match

__all__ = ["dividers", "filters", "match"]
