"""One file for each tool: its settings, its outputs, and the steps from data to result. Nothing here needs QGIS."""
