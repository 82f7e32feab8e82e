"""Plans for parts that lie in a row: lobes in its lines, and meanders in its branches."""
