"""What a description is made of. QGIS loads this when it starts, so it imports no numerical library."""
