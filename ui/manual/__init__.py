"""The manual as HTML pages: those under docs/, and one for each tool from its description. It needs no QGIS."""
