"""Mask sheets and drawings, as pages of fills, strokes and labels."""
