"""Adjusts a circuit's dimensions until the placed layout does what was asked."""
