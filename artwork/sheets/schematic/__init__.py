"""The schematic: RF and DC, with designators, values, node voltages and currents.

`graph` reads the symbols from a product, `ladders` puts them in rows, `drawing` draws a row, and
`pages` arranges the rows on paper. The shapes in `symbols` are schemdraw's.
"""

from artwork.sheets.schematic.pages import schematic_pages, schematic_pictures

__all__ = ["schematic_pages", "schematic_pictures"]
