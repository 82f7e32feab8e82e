"""The polygons of a plate or a panel: metal, lettering and marks."""
