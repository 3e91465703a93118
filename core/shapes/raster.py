"""Polygons onto a grid, each cell weighted by the exact share of it that a polygon covers."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from .area import polygon_parts

_STRIP_CELLS = 2_000_000
_TOUCHED = 1e-7


class Grid(NamedTuple):
    west: float
    north: float
    size: float
    columns: int
    rows: int

    @classmethod
    def around(cls, shapes: np.ndarray, size: float) -> "Grid":
        """On whole multiples of the cell size, so that rasters of two dates line up."""
        west, south, east, north = shapely.total_bounds(shapes) / size
        left, top = np.floor(west), np.ceil(north)
        return cls(left * size, top * size, size, int(np.ceil(east) - left), int(top - np.floor(south)))


def strips(shapes: np.ndarray, values: np.ndarray, grid: Grid) -> Iterator[tuple[int, np.ndarray]]:
    """Each strip's first row and its cells, NaN where nothing is covered.

    Every piece of edge adds its signed area to its own cell and to all cells on its right; summing along a row leaves
    exactly the area inside the polygons.
    """
    start, end, sign, owner = _edges(shapes, grid)
    top, bottom = np.minimum(start[:, 1], end[:, 1]), np.maximum(start[:, 1], end[:, 1])
    height, width = max(_STRIP_CELLS // grid.columns, 1), grid.columns + 2
    for first in range(0, grid.rows, height):
        rows = min(height, grid.rows - first)
        edges = np.flatnonzero((bottom > first) & (top < first + rows) & (bottom > top))
        edge, middle, rise = _pieces(start[edges], end[edges], first, first + rows)
        column, row = np.floor(middle).astype(int).T
        column = np.clip(column, 0, grid.columns)
        cell, right = np.clip(row - first, 0, rows - 1) * width + column, middle[:, 0] - column
        sums = []
        for weight in (rise * sign[edges[edge]], rise * (sign * values[owner])[edges[edge]]):
            steps = np.bincount(cell, weight * (1 - right), rows * width) + np.bincount(
                cell + 1, weight * right, rows * width
            )
            sums.append(steps.reshape(rows, width).cumsum(axis=1)[:, : grid.columns])
        yield first, np.where(sums[0] > _TOUCHED, np.maximum(sums[1], min(values.min(), 0)), np.nan)


def _edges(shapes: np.ndarray, grid: Grid) -> tuple[np.ndarray, ...]:
    """In cell units, with a sign that makes shells add and holes subtract."""
    polygons, owner = polygon_parts(shapes)
    rings, polygon = shapely.get_rings(polygons, return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    points = (points - (grid.west, grid.north)) / (grid.size, -grid.size)
    sign = np.where(shapely.is_ccw(rings) == (np.diff(polygon, prepend=-1) != 0), 1.0, -1.0)
    within = np.flatnonzero(ring[:-1] == ring[1:])
    return points[within], points[within + 1], sign[ring[within]], owner[polygon[ring[within]]]


def _pieces(start: np.ndarray, end: np.ndarray, top: int, bottom: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Edges cut at the strip's limits and at every grid line: each piece's edge, midpoint and rise."""
    step = end - start
    start, end = (
        start + step * ((np.clip(p[:, 1], top, bottom) - start[:, 1]) / step[:, 1])[:, None] for p in (start, end)
    )
    step, index = end - start, np.arange(len(start))
    edges, places = [index, index], [np.zeros(len(start)), np.ones(len(start))]
    for axis in (0, 1):
        low = np.floor(np.minimum(start[:, axis], end[:, axis]))
        counts = np.maximum(np.ceil(np.maximum(start[:, axis], end[:, axis])) - low - 1, 0).astype(int)
        edge = np.repeat(index, counts)
        lines = low[edge] + 1 + np.arange(len(edge)) - np.repeat(np.cumsum(counts) - counts, counts)
        edges.append(edge)
        places.append((lines - start[edge, axis]) / step[edge, axis])
    edge, place = np.concatenate(edges), np.concatenate(places)
    order = np.lexsort((place, edge))
    edge, place = edge[order], place[order]
    same = np.flatnonzero(edge[:-1] == edge[1:])
    middle = start[edge[same]] + step[edge[same]] * ((place[same] + place[same + 1]) / 2)[:, None]
    return edge[same], middle, step[edge[same], 1] * (place[same + 1] - place[same])
