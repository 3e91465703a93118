"""A made-up canopy raster of 400 million cells, with its stands and plots. Prints their paths."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pyogrio
import rasterio
import shapely
from rasterio import windows

_SIDE, _STAND, _WEST, _NORTH = 20_000, 500, 400_000, 7_400_000
_CRS = "EPSG:31982"


def main(folder: Path) -> None:
    raster, stands, plots = (folder / name for name in ("canopy.tif", "canopy_stands.gpkg", "canopy_plots.csv"))
    print(raster, stands, plots, sep="\t")
    if plots.exists():
        return
    random, across = np.random.default_rng(1), _SIDE // _STAND
    heights = random.uniform(8, 30, (across, across)).astype(np.float32)
    place = {"crs": _CRS, "transform": rasterio.Affine(1, 0, _WEST, 0, -1, _NORTH), "nodata": -9999}
    with rasterio.open(raster, "w", "GTiff", _SIDE, _SIDE, 1, dtype="float32", tiled=True, **place) as file:
        for row in range(across):
            values = np.repeat(heights[row], _STAND) * (0.5 + random.random((_STAND, _SIDE), dtype=np.float32))
            file.write(values, 1, window=windows.Window(0, row * _STAND, _SIDE, _STAND))
    down, right = np.divmod(np.arange(across**2), across)
    x, y = _WEST + (right + 0.5) * _STAND, _NORTH - (down + 0.5) * _STAND
    shapes = shapely.buffer(shapely.box(x - 200, y - 200, x + 200, y + 200), 43, quad_segs=9)
    names = np.array([f"T{row}" for row in range(len(x))], dtype=object)
    stands.unlink(missing_ok=True)
    pyogrio.raw.write(str(stands), shapely.to_wkb(shapes), [names], ["id"], geometry_type="Polygon", crs=_CRS)
    chosen = random.choice(len(x), 300, replace=False)
    carbon = 3 * heights.ravel()[chosen] * random.normal(1, 0.1, len(chosen))
    pd.DataFrame({"plot": chosen, "x": x[chosen], "y": y[chosen], "plot_area": 400, "carbon": carbon}).to_csv(
        plots, index=False
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
