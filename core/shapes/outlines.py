"""Polygons on a grid: the exact share of each cell that each covers, and the pixels whose centres it holds."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from .area import polygon_parts

TOUCHED = 1e-7


class Cover(NamedTuple):
    """An entry for each polygon and cell that it touches, sorted by polygon, row and column."""

    owner: np.ndarray
    row: np.ndarray
    column: np.ndarray
    share: np.ndarray

    def take(self, which: np.ndarray) -> "Cover":
        return Cover(*(each[which] for each in self))


class Outlines:
    """The shapes are in cell units, with rows growing downwards. Each method is of `rows` rows from `first`."""

    def __init__(self, shapes: np.ndarray) -> None:
        polygons, owner = polygon_parts(shapes)
        rings, polygon = shapely.get_rings(polygons, return_index=True)
        points, ring = shapely.get_coordinates(rings, return_index=True)
        # It makes shells add and holes subtract.
        sign = np.where(shapely.is_ccw(rings) == (np.diff(polygon, prepend=-1) != 0), -1.0, 1.0)
        edges = np.flatnonzero((ring[:-1] == ring[1:]) & (points[:-1, 1] != points[1:, 1]))
        self._start, self._end, self._sign = points[edges], points[edges + 1], sign[ring[edges]]
        self._owner = owner[polygon[ring[edges]]].astype(np.int64)
        self._top, self._bottom = np.sort([self._start[:, 1], self._end[:, 1]], axis=0)

    def _within(self, first: int, rows: int) -> np.ndarray:
        return np.flatnonzero((self._bottom > first) & (self._top < first + rows))

    def steps(self, first: int, rows: int, columns: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Owners, cells of rows that are `columns + 2` long, and steps.

        Every piece of edge adds its signed area to its own cell and to all cells on its right; summing the steps along
        a row leaves exactly the area inside the polygons.
        """
        edges = self._within(first, rows)
        edge, middle, rise = _pieces(self._start[edges], self._end[edges], first, first + rows)
        column, row = np.floor(middle).astype(np.int64).T
        column = np.clip(column, 0, columns)
        cell, right = np.clip(row - first, 0, rows - 1) * (columns + 2) + column, np.clip(middle[:, 0] - column, 0, 1)
        rise = rise * self._sign[edges[edge]]
        return (
            np.tile(self._owner[edges[edge]], 2),
            np.append(cell, cell + 1),
            np.append(rise * (1 - right), rise * right),
        )

    def cover(self, first: int, rows: int, columns: int) -> Cover:
        """Its rows count from `first`."""
        owner, cell, step = self.steps(first, rows, columns)
        keys, which = np.unique(owner * rows * (columns + 2) + cell, return_inverse=True)
        # Each row's steps add up to nothing, so one sum runs through them all.
        shares = np.cumsum(np.bincount(which, step, len(keys)))
        runs = np.flatnonzero(shares[:-1] > TOUCHED)
        run, place = _spread(np.diff(keys)[runs])
        line, column = np.divmod(keys[runs][run] + place, columns + 2)
        return Cover(line // rows, line % rows, column, np.minimum(shares[runs][run], 1)).take(column < columns)

    def holds(self, cells: Cover, first: int, rows: int, columns: int, pixels: tuple[int, int]) -> np.ndarray:
        """For each entry, which of its cell's pixels have their centres in its polygon. `pixels` is down and across."""
        (down, across), edges = pixels, self._within(first, rows)
        top, bottom = (
            np.clip(np.ceil((y[edges] - first) * down - 0.5), 0, rows * down).astype(np.int64)
            for y in (self._top, self._bottom)
        )
        edge, place = _spread(bottom - top)
        line, start, end = top[edge] + place, self._start[edges[edge]], self._end[edges[edge]]
        x = start[:, 0] + (first + (line + 0.5) / down - start[:, 1]) * (end[:, 0] - start[:, 0]) / (
            end[:, 1] - start[:, 1]
        )
        pixel, width = np.clip(np.ceil(x * across - 0.5), 0, columns * across).astype(np.int64), columns * across + 1
        owner = self._owner[edges[edge]]
        # A line crosses each polygon an even number of times, so the count of all before a pixel tells.
        crossings = np.sort((owner * rows * down + line) * width + pixel)
        lines = ((cells.owner * rows + cells.row) * down)[:, None] + np.arange(down)
        flips = np.zeros((len(cells.owner), down, across), dtype=np.uint8)
        flips[:, :, 0] = np.searchsorted(crossings, lines * width + (cells.column * across)[:, None], "right") & 1
        keys = (cells.owner * rows + cells.row) * (columns + 1) + cells.column
        entry = pd.Index(keys).get_indexer((owner * rows + line // down) * (columns + 1) + pixel // across)
        inner = (entry >= 0) & (pixel % across > 0)
        np.bitwise_xor.at(flips, (entry[inner], line[inner] % down, pixel[inner] % across), 1)
        return np.bitwise_xor.accumulate(flips, axis=2).view(bool).reshape(len(keys), down * across)


def _spread(counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each item's number, as many times as its count, and each copy's place among them."""
    item = np.repeat(np.arange(len(counts)), counts)
    return item, np.arange(len(item)) - (np.cumsum(counts) - counts)[item]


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
        edge, count = _spread(counts)
        lines = low[edge] + 1 + count
        edges.append(edge)
        places.append((lines - start[edge, axis]) / step[edge, axis])
    edge, place = np.concatenate(edges), np.concatenate(places)
    order = np.lexsort((place, edge))
    edge, place = edge[order], place[order]
    same = np.flatnonzero(edge[:-1] == edge[1:])
    middle = start[edge[same]] + step[edge[same]] * ((place[same] + place[same + 1]) / 2)[:, None]
    return edge[same], middle, step[edge[same], 1] * (place[same + 1] - place[same])
