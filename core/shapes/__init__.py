"""Stand outlines: area on the ellipsoid, region and overlays."""
