"""Linear networks: nodal analysis with noise, chain matrices, and conversions between them."""
