"""What both doors share, in floors whose imports only go down. No Qt, QGIS, pyproj or geopandas."""
