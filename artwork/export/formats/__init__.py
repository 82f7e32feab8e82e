"""The output formats. Each is a module whose `files(product)` yields file names and their bytes.

PDF files come from `pdf_files(product)` instead, so that a second process can draw them.
`GOES_TO` names one of the report's `RECIPIENTS`, and says what the files are for.
`ON_REQUEST = True` keeps a format out of a plain build.
"""
