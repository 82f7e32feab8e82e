"""The results of a build for people and programs: its figures, its verdict and its charts."""
