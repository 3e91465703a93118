"""What the polygons say of their stands: area, region and faults."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely

from ..catalogue.species import REGIONS
from ..layer import Crs, Geometry, parse_wkb
from .area import is_areal, locate, repaired


@dataclass
class Survey:
    hectares: np.ndarray
    # In the layer's own units, for shares of a stand where there is no CRS.
    plane_area: np.ndarray
    # An index into REGIONS, or -1.
    region: np.ndarray
    invalid: np.ndarray


def survey(geometry: Geometry, size: int, progress: Callable[[float], None]) -> Survey:
    outlines = json.loads(Path(__file__).with_name("regions.json").read_text(encoding="utf-8"))
    regions = shapely.from_wkt([outlines[name] for name in REGIONS])
    shapely.prepare(regions)
    found = Survey(np.full(size, np.nan), np.full(size, np.nan), np.full(size, -1), np.zeros(size, dtype=bool))
    start = 0
    for wkb in geometry.plain_chunks():
        rows = slice(start, start + len(wkb))
        found.hectares[rows], found.plane_area[rows], lon, lat, found.invalid[rows] = _measure(wkb, geometry.crs)
        # Not contains_xy, which crashes a QGIS whose GEOS is older than shapely's.
        places = shapely.points(np.nan_to_num(lon), np.nan_to_num(lat))
        for index, outline in enumerate(regions):
            found.region[rows][shapely.contains(outline, places)] = index
        start += len(wkb)
        progress(start / max(size, 1))
    return found


def _measure(wkb: np.ndarray, crs: Crs | None) -> tuple[np.ndarray, ...]:
    shapes, invalid = repaired(parse_wkb(wkb))
    plane = np.where(is_areal(shapes), shapely.area(shapes), np.nan)
    plane[plane <= 0] = np.nan
    area, lon, lat = locate(shapes, crs) if crs else np.full((3, len(wkb)), np.nan)
    return np.where(np.isnan(plane), np.nan, area), plane, lon, lat, invalid
