"""Solving a plate with openEMS, a time-domain solver that runs as a separate program."""
