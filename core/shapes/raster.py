"""Polygons onto a grid, each cell weighted by the exact share of it that a polygon covers."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from .outlines import TOUCHED, Outlines

_STRIP_CELLS = 2_000_000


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
    """Each strip's first row and its cells, NaN where nothing is covered."""
    outlines = Outlines(shapely.transform(shapes, lambda xy: (xy - (grid.west, grid.north)) / (grid.size, -grid.size)))
    height, width = max(_STRIP_CELLS // grid.columns, 1), grid.columns + 2
    for first in range(0, grid.rows, height):
        rows = min(height, grid.rows - first)
        owner, cell, step = outlines.steps(first, rows, grid.columns)
        sums = [
            np.bincount(cell, weight, rows * width).reshape(rows, width).cumsum(axis=1)[:, : grid.columns]
            for weight in (step, step * values[owner])
        ]
        yield first, np.where(sums[0] > TOUCHED, np.maximum(sums[1], min(values.min(), 0)), np.nan)
