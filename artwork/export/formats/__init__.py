"""One module a format, each with `files(product)`.

`ON_REQUEST = True` keeps a format out of a plain build.
"""
