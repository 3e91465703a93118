"""Where polygons meet, found through a spatial index."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from ..ground.errors import InputError
from ..ground.language import tr
from ..ground.progress import Progress
from ..tables.layer import Crs, Geometry, Layer
from .area import as_multipolygons, locate, repaired

# Of the smaller shape. Less is rounding along a shared edge.
_SLIVER = 1e-6
_BATCH = 5_000


class Pieces(NamedTuple):
    left: np.ndarray
    right: np.ndarray
    shapes: np.ndarray


def valid_shapes(layer: Layer, crs: Crs | None = None, rows: np.ndarray | None = None) -> np.ndarray:
    """The layer's shapes, repaired, and in another CRS if one is given."""
    if layer.geometry is None:
        raise InputError(tr("{file} has no polygons. Choose a map layer.", file=layer.name))
    geometry = layer.geometry
    if rows is not None and len(rows) < len(layer):
        straight = np.concatenate([np.empty(0, dtype=object), *geometry.plain_chunks()])
        geometry = Geometry.of(straight[rows], geometry.crs, geometry.type_name)
    return repaired(geometry.shapes(crs))[0]


def crs_for_overlay(first: Layer, second: Layer) -> Crs | None:
    """The first layer's CRS. One without a CRS cannot be laid over one with."""
    systems = [layer.geometry.crs if layer.geometry else None for layer in (first, second)]
    if first.geometry and second.geometry and systems.count(None) == 1:
        name = (first, second)[systems.index(None)].name
        raise InputError(tr("{file} has no coordinate system. Set the layer's CRS.", file=name))
    return systems[0]


def intersections(left: np.ndarray, right: np.ndarray | None, progress: Progress) -> Pieces:
    """The areas that two sets of shapes share; with no second set, those that one set shares with itself."""
    others = left if right is None else right
    ours, theirs = shapely.STRtree(others).query(left, predicate="intersects")
    if right is None:
        ours, theirs = ours[ours < theirs], theirs[ours < theirs]
    order = np.lexsort((theirs, ours))
    ours, theirs, shapes = ours[order], theirs[order], np.empty(len(order), dtype=object)
    for start in range(0, len(order), _BATCH):
        part = slice(start, start + _BATCH)
        shapes[part] = shapely.intersection(left[ours[part]], others[theirs[part]])
        progress(start / len(order))
    keep = shapely.area(shapes) > _SLIVER * np.minimum(shapely.area(left[ours]), shapely.area(others[theirs]))
    return Pieces(ours[keep], theirs[keep], as_multipolygons(shapes[keep]))


def covered(pieces: np.ndarray, owner: np.ndarray, size: int) -> np.ndarray:
    """For each of `size` shapes the union of its pieces, or None."""
    unions = np.full(size, None, dtype=object)
    for index, rows in pd.Series(owner).groupby(owner).indices.items():
        unions[index] = pieces[rows[0]] if len(rows) == 1 else shapely.union_all(pieces[rows])
    return unions


def metric_crs(layer: Layer, crs_of: Callable[[str], Crs | None]) -> Crs:
    """The layer's own CRS if its metres are true to 1 % (2 % in area), else the UTM zone of its centre."""
    shapes, crs = valid_shapes(layer), layer.geometry.crs if layer.geometry else None
    if crs is None:
        raise InputError(tr("{file} has no coordinate system. Set the layer's CRS.", file=layer.name))
    shapes = shapes[shapely.area(shapes) > 0]
    sample = shapes[:: len(shapes) // 200 + 1]
    area, lon, lat = locate(sample, crs)
    if not np.isfinite(area).any():
        raise InputError(tr("{file} has no polygons. Choose a map layer.", file=layer.name))
    if abs(np.nanmedian(shapely.area(sample) / 1e4 / area) - 1) < 0.02:
        return crs
    zone = (32600 if np.nanmedian(lat) > 0 else 32700) + int((np.nanmedian(lon) + 180) // 6) % 60 + 1
    return crs_of(f"EPSG:{zone}") or crs
