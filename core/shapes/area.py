"""Area on the ellipsoid, in any CRS."""

import numpy as np
import shapely

from ..tables.layer import Crs

# Up to this size, plane area times the scale at the centroid is right to 0.01 %, at a tenth of the cost.
_SMALL_METRES = 1_500
_POLYGON, _MULTIPOLYGON, _COLLECTION = 3, 6, 7


def is_areal(shapes: np.ndarray) -> np.ndarray:
    return np.isin(shapely.get_type_id(shapes), (_POLYGON, _MULTIPOLYGON, _COLLECTION)) & ~shapely.is_empty(shapes)


def polygon_parts(shapes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every single polygon, and the shape it belongs to."""
    parts, owner = shapely.get_parts(shapes, return_index=True)
    parts, inner = shapely.get_parts(parts, return_index=True)
    keep = (shapely.get_type_id(parts) == _POLYGON) & ~shapely.is_empty(parts)
    return parts[keep], owner[inner][keep]


def as_multipolygons(shapes: np.ndarray) -> np.ndarray:
    """Each shape's polygons alone; None where it has none."""
    parts, owner = polygon_parts(shapes)
    result = np.full(len(shapes), None, dtype=object)
    return shapely.multipolygons(shapely.force_2d(parts), indices=owner, out=result) if len(parts) else result


def repaired(shapes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A valid copy of the shapes, and which were invalid."""
    with np.errstate(invalid="ignore"):
        invalid = ~shapely.is_valid(shapes) & ~shapely.is_missing(shapes)
    if invalid.any():
        shapes = shapes.copy()
        shapes[invalid] = [_repair(shape) for shape in shapes[invalid]]
    return shapes, invalid


def _repair(shape: shapely.Geometry) -> shapely.Geometry | None:
    if not np.isfinite(shapely.get_coordinates(shape)).all():
        return None
    # Part by part, since make_valid alone would turn the overlap of two parts into a hole.
    parts, _ = polygon_parts(shapely.make_valid(polygon_parts(np.array([shape]))[0]))
    return shapely.union_all(parts) if len(parts) else None


def centres(shapes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    x, y, _, _ = shapely.bounds(shapely.centroid(shapes)).T
    return x, y


def hectares(shapes: np.ndarray, crs: Crs) -> np.ndarray:
    return locate(shapes, crs)[0]


def locate(shapes: np.ndarray, crs: Crs) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Hectares, longitude and latitude of valid shapes. NaN where one is missing or lies outside the CRS's world."""
    area, lon, lat = np.full((3, len(shapes)), np.nan)
    x, y = centres(shapes)
    rows = np.flatnonzero(np.isfinite(x))
    x, y, step = x[rows], y[rows], 1e-5 if crs.is_geographic else 1.0
    moved = crs.to_lonlat(np.concatenate([x, x + step, x]), np.concatenate([y, y, y + step]))
    with np.errstate(invalid="ignore"):
        lons, lats = np.reshape(moved, (2, 3, -1))
        lats = np.where((np.abs(lats) <= 90) & (np.abs(lons) <= 360), lats, np.nan)
        east, north = _wrapped(np.radians(lons[1:] - lons[0])), np.radians(lats[1:] - lats[0])
        a, b = crs.axes
        squeeze = 1 - (1 - (b / a) ** 2) * np.sin(np.radians(lats[0])) ** 2
        scale = np.abs(east[0] * north[1] - east[1] * north[0]) / step**2
        scale *= b**2 * np.cos(np.radians(lats[0])) / squeeze**2
    lon[rows], lat[rows] = lons[0], lats[0]
    area[rows] = shapely.area(shapes[rows]) * scale
    west, south, right, top = shapely.bounds(shapes[rows]).T
    large = rows[np.maximum(right - west, top - south) * np.sqrt(scale) > _SMALL_METRES]
    if len(large):
        area[large] = _by_vertices(shapes[large], crs)
    return area / 1e4, lon, lat


def _wrapped(radians: np.ndarray) -> np.ndarray:
    return radians - 2 * np.pi * np.round(radians / (2 * np.pi))


def _by_vertices(shapes: np.ndarray, crs: Crs) -> np.ndarray:
    """The spherical excess on the sphere that has the ellipsoid's areas."""
    polygons, owner = polygon_parts(shapes)
    rings, polygon = shapely.get_rings(polygons, return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    lon, lat = np.radians(crs.to_lonlat(points[:, 0], points[:, 1]))
    a, b = crs.axes
    e = max(np.sqrt(1 - (b / a) ** 2), 1e-9)

    def zone(sine: np.ndarray | float) -> np.ndarray:
        return sine / (1 - (e * sine) ** 2) + np.arctanh(e * sine) / e

    with np.errstate(invalid="ignore"):
        half = np.tan(np.arcsin(np.clip(zone(np.sin(lat)) / zone(1.0), -1, 1)) / 2)
        edges = 2 * np.arctan2(np.tan(_wrapped(np.diff(lon)) / 2) * (half[:-1] + half[1:]), 1 + half[:-1] * half[1:])
    within = ring[:-1] == ring[1:]
    excess = np.abs(np.bincount(ring[:-1][within], edges[within], len(rings)))
    outer = np.diff(polygon, prepend=-1) != 0
    return np.bincount(owner[polygon], np.where(outer, excess, -excess), len(shapes)) * b**2 * zone(1.0) / 2
