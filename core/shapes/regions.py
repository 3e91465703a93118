"""Whether a place lies in Brazil or in Portugal."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from ..ground.variables import REGIONS

# In degrees. A stand just over a border is no sign of a wrong CRS.
_FAR = 2


@cache
def _outlines() -> list[str]:
    outlines = json.loads(Path(__file__).with_name("regions.json").read_text(encoding="utf-8"))
    return [outlines[name] for name in REGIONS]


def regions_at(lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    """An index into REGIONS, or -1."""
    # Stands within a kilometre share one test: the outlines are no finer.
    which, cells = pd.factorize(np.round(np.nan_to_num(lon), 2) + 1j * np.round(np.nan_to_num(lat), 2))
    # Not contains_xy, which crashes a QGIS whose GEOS is older than shapely's.
    places, found = shapely.points(cells.real, cells.imag), np.full(len(cells), -1)
    for index, outline in enumerate(shapely.from_wkt(_outlines())):
        shapely.prepare(outline)
        found[shapely.contains(outline, places)] = index
    return found[which]


def is_far_from(region: str, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    far, known = np.zeros(len(lon), dtype=bool), ~np.isnan(lon + lat)
    # A tenth of a degree is near enough, and leaves few places to measure.
    places, which = np.unique(np.round([lon[known], lat[known]], 1), axis=1, return_inverse=True)
    outline = shapely.from_wkt(_outlines()[REGIONS.index(region)])
    far[known] = (shapely.distance(outline, shapely.points(*places)) > _FAR)[which.ravel()]
    return far
