"""The QGIS door."""
