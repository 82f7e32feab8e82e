"""Solving a plate with openEMS, which runs as a separate program."""
