"""One module a format, each with `files(product)`. `ON_REQUEST = True` keeps it out of a plain build."""
