"""The forestry, shared by both doors. No Qt, QGIS, pyproj or geopandas."""
