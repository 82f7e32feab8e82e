"""Printed inductors, capacitors and resistors, and the field solvers that size them."""
