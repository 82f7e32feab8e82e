"""Solving a drawn plate with a field solver, and comparing that with its prediction."""
