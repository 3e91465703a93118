"""Coordinate systems through QGIS, whatever the project's own ellipsoid and datum choices."""

import re

import numpy as np
import shapely
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsEllipsoidUtils,
    QgsLineString,
    QgsPointXY,
)

from ..core.errors import InputError
from ..core.geometry.area import locate
from ..core.geometry.overlay import valid_shapes
from ..core.language import tr
from ..core.layer import Coordinates, Crs, Layer
from .compat import FULL_WKT

_WGS84_AXES = (6378137.0, 6356752.314245179)
_WKB_LINE_HEADER = 9


class QgisCrs:
    def __init__(self, crs: QgsCoordinateReferenceSystem) -> None:
        self.native = crs
        self.wkt: str = crs.toWkt(FULL_WKT)
        self.name: str = crs.description()
        self.is_geographic: bool = crs.isGeographic()
        ellipsoid = QgsEllipsoidUtils.ellipsoidParameters(crs.ellipsoidAcronym())
        self.axes = (ellipsoid.semiMajor, ellipsoid.semiMinor) if ellipsoid.valid else _WGS84_AXES

    @property
    def datum(self) -> str:
        found = re.search(r'GEO[DG]C\w*\["([^"]+)"', self.wkt)
        return found[1].replace("_", " ") if found else self.name

    def to_lonlat(self, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        a, b = self.axes
        return self._to(QgsCoordinateReferenceSystem.fromProj(f"+proj=longlat +a={a!r} +b={b!r} +no_defs"))(x, y)

    def transformer(self, target: Crs) -> Coordinates:
        return self._to(native_crs(target))

    def _to(self, target: QgsCoordinateReferenceSystem) -> Coordinates:
        transform = QgsCoordinateTransform(self.native, target, QgsCoordinateTransformContext())
        transform.setBallparkTransformsAreAppropriate(True)

        def move(x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            if not transform.isValid() or not len(x):
                return x * np.nan, y * np.nan
            # As one line, so that all the points cross into C++ in a single call.
            line = QgsLineString(x.tolist(), y.tolist())
            try:
                line.transform(transform)
                points = np.frombuffer(bytes(line.asWkb()), "<f8", offset=_WKB_LINE_HEADER).reshape(-1, 2)
            except QgsCsException:
                points = np.array([_one(transform, *point) for point in zip(x, y, strict=True)])
            return points[:, 0], points[:, 1]

        return move


def _one(transform: QgsCoordinateTransform, x: float, y: float) -> tuple[float, float]:
    try:
        point = transform.transform(QgsPointXY(x, y))
    except QgsCsException:
        return np.nan, np.nan
    return point.x(), point.y()


def crs_of(crs: QgsCoordinateReferenceSystem) -> QgisCrs | None:
    """None where the layer has no usable CRS. A GeoPackage says so with a placeholder."""
    return QgisCrs(crs) if crs.isValid() and not crs.description().lower().startswith("undefined") else None


def native_crs(crs: Crs | None) -> QgsCoordinateReferenceSystem:
    return crs.native if isinstance(crs, QgisCrs) else QgsCoordinateReferenceSystem()


def metric_crs(layer: Layer) -> QgisCrs:
    """The layer's own CRS if its metres are true to 1 % (2 % in area), else the UTM zone of its centre."""
    shapes, crs = valid_shapes(layer), layer.geometry.crs if layer.geometry else None
    if not isinstance(crs, QgisCrs):
        raise InputError(tr("{file} has no coordinate system. Set the layer's CRS.", file=layer.name))
    shapes = shapes[shapely.area(shapes) > 0]
    sample = shapes[:: len(shapes) // 200 + 1]
    area, lon, lat = locate(sample, crs)
    if not np.isfinite(area).any():
        raise InputError(tr("{file} has no polygons. Choose a map layer.", file=layer.name))
    if abs(np.nanmedian(shapely.area(sample) / 1e4 / area) - 1) < 0.02:
        return crs
    zone = (32600 if np.nanmedian(lat) > 0 else 32700) + int((np.nanmedian(lon) + 180) // 6) % 60 + 1
    return QgisCrs(QgsCoordinateReferenceSystem(f"EPSG:{zone}"))
