"""Carbon inside the stands, from plots and a raster."""
