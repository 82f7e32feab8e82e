"""The machinist's drawing of each piece of a housing."""
