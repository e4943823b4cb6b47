"""The explorer panel: a result's sites linked to the map, and a variogram to fit by hand."""
