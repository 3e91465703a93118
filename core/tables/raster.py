"""A raster as both doors hand it to core, a window at a time, and take it back."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .layer import Crs

NO_DATA = -9999.0
GEOTIFF_OPTIONS = {"COMPRESS": "DEFLATE", "TILED": "YES", "BIGTIFF": "IF_SAFER"}


class Window(NamedTuple):
    """In pixels, from the top left."""

    left: int
    top: int
    width: int
    height: int


@dataclass(frozen=True)
class Raster:
    name: str
    crs: Crs | None
    # As GDAL has it: west, pixel width, rotation, north, rotation, pixel height.
    transform: tuple[float, ...]
    width: int
    height: int
    # By number, each one's description. An alpha band is not listed.
    bands: Mapping[int, str]
    tags: Mapping[str, str]
    # A band's window, which must lie inside, as 32-bit floats: scaled, and NaN where it has no data.
    read: Callable[[int, Window], np.ndarray]
    # The band that is zero where the others have no data.
    alpha: int | None = None


@dataclass(frozen=True)
class NewRaster:
    crs: Crs
    transform: tuple[float, ...]
    width: int
    height: int
    # Each band's description and unit.
    bands: Sequence[tuple[str, str]]
    tags: Mapping[str, str]
    # The first row of each strip, and its values by band, with NaN for no data.
    strips: Iterable[tuple[int, np.ndarray]]


def with_no_data(values: np.ndarray, no_data: float | None, scale: float, offset: float) -> np.ndarray:
    """The stored values of a window, as `Raster.read` gives them."""
    with np.errstate(over="ignore", invalid="ignore"):
        values = values if values.dtype == np.float32 and values.flags.writeable else values.astype(np.float32)
        if no_data is not None and not math.isnan(no_data):
            values[values == np.float32(no_data)] = np.nan
    return values if (scale, offset) == (1, 0) else values * np.float32(scale) + np.float32(offset)
