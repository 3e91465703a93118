"""What the polygons say of their stands: area, region and faults."""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ..ground.progress import Progress
from ..tables.layer import Crs, Geometry, parse_wkb
from .area import is_areal, locate, repaired
from .regions import regions_at


@dataclass
class PolygonMeasures:
    hectares: np.ndarray
    # In the layer's own units, for shares of a stand where there is no CRS.
    plane_area: np.ndarray
    # An index into REGIONS, or -1.
    region: np.ndarray
    invalid: np.ndarray
    # Longitude and latitude, as two rows.
    places: np.ndarray | None = None


def measure_polygons(geometry: Geometry, size: int, progress: Progress) -> PolygonMeasures:
    places = np.full((2, size), np.nan)
    found = PolygonMeasures(np.full(size, np.nan), np.full(size, np.nan), np.full(size, -1), np.zeros(size, dtype=bool))
    start = 0
    for shapes, invalid in _checked(geometry.plain_chunks()):
        rows = slice(start, start + len(shapes))
        found.hectares[rows], found.plane_area[rows], lon, lat = _measure(shapes, geometry.crs)
        found.invalid[rows] = invalid
        places[:, rows] = lon, lat
        start += len(shapes)
        progress(start / max(size, 1))
    return replace(found, region=regions_at(*places), places=places)


def _checked(chunks: Iterator[np.ndarray]) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Validity is half the work and needs no Python, so a second thread tests the next chunks meanwhile."""
    with ThreadPoolExecutor(1) as pool:
        ahead: deque[Future[tuple[np.ndarray, np.ndarray]]] = deque()
        for wkb in chunks:
            ahead.append(pool.submit(repaired, parse_wkb(wkb)))
            if len(ahead) > 2:
                yield ahead.popleft().result()
        while ahead:
            yield ahead.popleft().result()


def _measure(shapes: np.ndarray, crs: Crs | None) -> tuple[np.ndarray, ...]:
    plane = np.where(is_areal(shapes), shapely.area(shapes), np.nan)
    plane[plane <= 0] = np.nan
    area, lon, lat = locate(shapes, crs) if crs else np.full((3, len(shapes)), np.nan)
    return np.where(np.isnan(plane), np.nan, area), plane, lon, lat
