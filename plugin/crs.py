"""Coordinate systems through QGIS, whatever the project's own ellipsoid and datum choices."""

import re
from functools import cached_property

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsEllipsoidUtils,
    QgsLineString,
    QgsPointXY,
)

from ..core.ground.errors import InputError
from ..core.ground.language import tr
from ..core.tables.layer import Coordinates, Crs
from .compat import FULL_WKT
from .lasting_thread import in_lasting_thread

_WGS84_AXES = (6378137.0, 6356752.314245179)
_WKB_LINE_HEADER = 9


@in_lasting_thread
def keep_cached(crs: QgsCoordinateReferenceSystem) -> QgsCoordinateReferenceSystem:
    """As any thread ends, QGIS forgets each CRS that no living thread has used, and a task would then build it anew."""
    crs.toWkt()
    return crs


@in_lasting_thread
def crs_from_text(definition: str) -> QgsCoordinateReferenceSystem:
    """`definition` starts with its kind, as in EPSG:, WKT: or PROJ:."""
    return keep_cached(QgsCoordinateReferenceSystem(definition))


@in_lasting_thread
def _axes(crs: QgsCoordinateReferenceSystem) -> tuple[float, float]:
    # QGIS builds, and caches, a CRS for the ellipsoid.
    ellipsoid = QgsEllipsoidUtils.ellipsoidParameters(crs.ellipsoidAcronym())
    return (ellipsoid.semiMajor, ellipsoid.semiMinor) if ellipsoid.valid else _WGS84_AXES


@in_lasting_thread
def _transform(source: QgsCoordinateReferenceSystem, target: QgsCoordinateReferenceSystem) -> QgsCoordinateTransform:
    transform = QgsCoordinateTransform(source, target, QgsCoordinateTransformContext())
    transform.setBallparkTransformsAreAppropriate(True)
    return transform


class QgisCrs:
    def __init__(self, crs: QgsCoordinateReferenceSystem) -> None:
        if _is_lost(crs):
            message = tr(
                "QGIS has lost the coordinate system {name}, as it can after another tool's background task. "
                "Save the project and restart QGIS.",
                name=crs.description(),
            )
            raise InputError(message)
        self.native = keep_cached(crs)
        self.wkt: str = crs.toWkt(FULL_WKT)
        self.name: str = crs.description()
        self.is_geographic: bool = crs.isGeographic()
        self.axes = _axes(crs)

    @property
    def datum(self) -> str:
        found = re.search(r'GEO[DG]C\w*\["([^"]+)"', self.wkt)
        return found[1].replace("_", " ") if found else self.name

    def to_lonlat(self, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self._unproject(x, y)

    @cached_property
    def _unproject(self) -> Coordinates:
        a, b = self.axes
        return self._to(crs_from_text(f"PROJ:+proj=longlat +a={a!r} +b={b!r} +no_defs"))

    def transformer(self, target: Crs) -> Coordinates:
        return self._to(native_crs(target))

    def _to(self, target: QgsCoordinateReferenceSystem) -> Coordinates:
        transform = _transform(self.native, target)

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


def _is_lost(crs: QgsCoordinateReferenceSystem) -> bool:
    """A dead CRS still calls itself valid, and remembers its WKT on one line. It cannot write it on several."""
    return not crs.toWkt(FULL_WKT, True)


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
