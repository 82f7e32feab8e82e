"""From a transistor's data to two chains, which are then placed and checked like any others."""
