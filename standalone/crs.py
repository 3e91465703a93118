"""Coordinate systems through pyproj."""

from functools import cached_property
from typing import Any

import numpy as np
import pyproj

from ..core.tables.layer import Coordinates, Crs


class ProjCrs:
    def __init__(self, definition: Any) -> None:
        self._crs = pyproj.CRS.from_user_input(definition)
        ellipsoid = self._crs.ellipsoid
        self.wkt: str = self._crs.to_wkt()
        self.name: str = self._crs.name
        self.is_geographic: bool = self._crs.is_geographic
        self.axes = (ellipsoid.semi_major_metre, ellipsoid.semi_minor_metre) if ellipsoid else (np.nan, np.nan)

    @cached_property
    def _unproject(self) -> Any:
        target = pyproj.CRS.from_dict({"proj": "longlat", "a": self.axes[0], "b": self.axes[1]})
        return pyproj.Transformer.from_crs(self._crs, target, always_xy=True)

    def to_lonlat(self, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self._unproject.transform(x, y) if np.isfinite(self.axes[0]) else (x * np.nan, y * np.nan)

    def transformer(self, target: Crs) -> Coordinates:
        return pyproj.Transformer.from_crs(self._crs, target.wkt, always_xy=True).transform


def crs_of(definition: str | None) -> ProjCrs | None:
    """None where the file has no usable CRS. A GeoPackage says so with a placeholder."""
    try:
        crs = ProjCrs(definition) if definition else None
    except pyproj.exceptions.CRSError:
        return None
    return None if crs is None or crs.name.lower().startswith("undefined") else crs
