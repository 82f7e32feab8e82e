"""Printed inductors, capacitors and resistors. Imported on use: their solvers are slow to load."""
