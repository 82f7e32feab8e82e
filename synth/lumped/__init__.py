"""Printed inductors, capacitors and resistors, and the field solvers that size them."""

MOST_TURNS, MOST_FINGERS, MOST_FOLDS = 10, 40, 24  # each takes about a second to solve
