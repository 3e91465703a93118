"""A raster's pixels as a frame to put plots and stands in."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import shapely

from ....ground.errors import InputError
from ....ground.language import tr
from ....tables.layer import Crs
from ....tables.raster import Raster, Window

# A file that does not declare its no-data value often uses one beyond these.
_ANY_BAND = (-998.0, 1e30)


@dataclass(frozen=True)
class Frame:
    raster: Raster
    crs: Crs
    # By band, the values that are possible.
    limits: Mapping[int, tuple[float, float]] = field(default_factory=dict)
    # The furthest of those that were met beyond them.
    strange: set[float] = field(default_factory=set)
    # The lowest value of each window that was read, in any band.
    lowest: set[float] = field(default_factory=set)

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

    def read(self, band: int, window: Window) -> np.ndarray:
        """The window may reach beyond the raster, where there is no data."""
        raster, left, top = self.raster, max(window.left, 0), max(window.top, 0)
        right, bottom = min(window.left + window.width, raster.width), min(window.top + window.height, raster.height)
        inside = Window(left, top, right - left, bottom - top)
        if inside == window:
            return self._screened(band, window)
        values = np.full((window.height, window.width), np.nan, dtype=np.float32)
        if inside.width > 0 and inside.height > 0:
            values[top - window.top : bottom - window.top, left - window.left : right - window.left] = self._screened(
                band, inside
            )
        return values

    def _screened(self, band: int, window: Window) -> np.ndarray:
        values, (lowest, highest) = self.raster.read(band, window), self.limits.get(band, _ANY_BAND)
        if self.raster.alpha:
            values[self.raster.read(self.raster.alpha, window) == 0] = np.nan
        ends = [float(each.reduce(values, axis=None)) for each in (np.fmin, np.fmax)]
        if beyond := {each for each in ends if each < lowest or each > highest}:
            self.strange.update(beyond)
            values[(values < lowest) | (values > highest)] = np.nan
            ends[0] = float(np.fmin.reduce(values, axis=None))
        if not math.isnan(ends[0]):
            self.lowest.add(ends[0])
        return values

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


def cores_of(shapes: np.ndarray) -> np.ndarray:
    """Of shapes in pixels: where a pixel's centre must be for all of the pixel to be inside."""
    return np.asarray(shapely.buffer(shapes, -0.49, join_style="mitre"))
