"""A raster's pixels as a frame to put plots and stands in."""

from dataclasses import dataclass

import numpy as np
import shapely

from ....ground.errors import InputError
from ....ground.language import tr
from ....tables.layer import Crs
from ....tables.raster import Raster


@dataclass(frozen=True)
class Frame:
    raster: Raster
    crs: Crs

    @classmethod
    def of(cls, raster: Raster) -> "Frame":
        if raster.crs is None:
            message = tr(
                "{file} has no coordinate system. Assign it one, or name it with --raster-crs, such as EPSG:31982.",
                file=raster.name,
            )
            raise InputError(message)
        _, width, skew, _, other_skew, height = raster.transform
        if skew or other_skew or width <= 0 or height >= 0:
            raise InputError(tr("{file} is not placed with north up. Warp it first.", file=raster.name))
        return cls(raster, raster.crs)

    def in_pixels(self, shapes: np.ndarray) -> np.ndarray:
        west, width, _, north, _, height = self.raster.transform
        return np.asarray(shapely.transform(shapes, lambda xy: (xy - (west, north)) / (width, height)))

    def placed(self, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        west, width, _, north, _, height = self.raster.transform
        return west + x * width, north + y * height

    def pixel_metres(self, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A pixel's width and height on the ground at these places, in any CRS."""
        moved = self.crs.to_lonlat(*self.placed(np.concatenate([x, x + 1, x]), np.concatenate([y, y, y + 1])))
        (lon, lat), (a, b) = np.radians(np.reshape(moved, (2, 3, -1))), self.crs.axes
        with np.errstate(invalid="ignore"):
            squeeze = 1 - (1 - (b / a) ** 2) * np.sin(lat[0]) ** 2
            east = (lon[1:] - lon[0]) * a * np.cos(lat[0]) / np.sqrt(squeeze)
            across, down = np.hypot(east, (lat[1:] - lat[0]) * b**2 / a / squeeze**1.5)
        return across, down
