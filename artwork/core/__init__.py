"""The values that every other layer shares: poses, paths, cells, components and netlists."""
