"""From sized parts to finished metal on a plate: placing, folding, compensating, etch bias."""
