"""Choosing an amplifier's networks, and their values, to meet goals over a band."""
