"""The way from a design to its files."""
