"""The output formats. Each is a module whose `files(product)` yields file names and their bytes.

`ON_REQUEST = True` keeps a format out of a plain build.
"""
