"""Measured plates beside their prediction, and the substrate and etch that explain them."""
