"""A small farm with plots and a canopy raster, whose carbon is known exactly."""

import numpy as np
import pandas as pd
import rasterio
import shapely

from support import estate

WEST, NORTH = 500_000, 7_300_000


def written_raster(path, values, size=2, crs=31982, **profile):
    values = values if values.ndim == 3 else values[None]
    place = {"crs": crs and f"EPSG:{crs}", "transform": rasterio.Affine(size, 0, WEST, 0, -size, NORTH)} | profile
    with rasterio.open(path, "w", "GTiff", *values.shape[:0:-1], len(values), dtype=values.dtype, **place) as file:
        file.write(values)
    return path


def made_farm(tmp_path):
    """Four stands with bare roads between them, whose carbon is exactly 5 + 3 × height."""
    random = np.random.default_rng(5)
    x, y = np.meshgrid(WEST + 1 + 2 * np.arange(250), NORTH - 1 - 2 * np.arange(200))
    shapes = [
        shapely.Point(WEST + 125 + 250 * (i % 2), NORTH - 100 - 200 * (i // 2)).buffer(90 - 3 * i) for i in range(4)
    ]
    shapes[0] = shapes[0].difference(shapely.Point(WEST + 150, NORTH - 150).buffer(13))
    inside = [shapely.contains_xy(shape, x, y) for shape in shapes]
    heights = (sum(each * (12 + 4 * i) for i, each in enumerate(inside)) * random.uniform(0.8, 1.2, x.shape)).astype(
        np.float32
    )
    squares = [(30 + 125 * (i % 2) + 9 * k, 33 + 100 * (i // 2) + 3 * k) for i in range(4) for k in range(1, 4)]
    plots = estate(
        pd.DataFrame(
            {
                "carbon": [5 + 3 * heights[r : r + 10, c : c + 10].mean(dtype=float) for c, r in squares],
                "data": "2025-05-01",
            }
        ),
        [shapely.box(WEST + 2 * c, NORTH - 2 * r - 20, WEST + 2 * c + 20, NORTH - 2 * r) for c, r in squares],
    )
    stands = estate(pd.DataFrame({"talhao": list("ABCD"), "especie": "Pinus taeda"}), shapes)
    given = {"stands": stands, "raster": written_raster(tmp_path / "chm.tif", heights), "response": "carbon"}
    return plots, given, heights, np.array([5 + 3 * heights[each].mean() for each in inside])
