"""A small copy of the carbon map, which the run record keeps for the report and the sheets."""

import base64
import math
import zlib

import numpy as np
import shapely

from ....ground.progress import no_progress
from ....shapes.area import as_multipolygons
from ....shapes.outlines import Cover
from ....shapes.overlay import intersections, valid_shapes
from ....tables.arrays import only, table_of
from ....tables.layer import Crs, Geometry, Layer, Record
from ...stock.seal import edited_columns
from ...stock.stored import Result
from .cells import Cells

_MOST_ACROSS = 200
# A value is one byte; 0 is no data.
_LEVELS = 254


class Preview:
    def __init__(self, columns: int, rows: int) -> None:
        self.step = math.ceil(max(columns, rows) / _MOST_ACROSS)
        self.columns, self.rows = math.ceil(columns / self.step), math.ceil(rows / self.step)
        self._sums = np.zeros((3, self.rows * self.columns))

    def add(self, entries: Cover, values: np.ndarray, is_outside: np.ndarray) -> None:
        cell = entries.row // self.step * self.columns + entries.column // self.step
        self._sums += [np.bincount(cell, entries.share * each, self._sums.shape[1]) for each in (1, values, is_outside)]

    def values(self) -> list[float]:
        covered, carbon, _ = self._sums[:, self._sums[0] > 0]
        return list(carbon / covered)

    def recorded(self, cells: Cells, crs: Crs) -> Record:
        """With its four corners in the stands' CRS."""
        covered, carbon, outside = self._sums
        values = np.divide(carbon, covered, out=np.zeros(len(covered)), where=covered > 0)
        highest = float(values.max()) or 1.0
        levels = np.where(covered > 0, 1 + np.round(_LEVELS * values / highest), 0)
        packed = zlib.compress(np.append(levels, outside > covered / 2).astype(np.uint8).tobytes())
        x = cells.left + np.array([0, 1, 0, 1]) * self.columns * self.step * cells.across
        y = cells.top + np.array([0, 0, 1, 1]) * self.rows * self.step * cells.down
        corners = np.column_stack(cells.frame.crs.transformer(crs)(*cells.frame.placed(x, y)))
        size = {"columns": self.columns, "rows": self.rows, "highest": highest}
        return size | {"corners": corners.tolist(), "cells": base64.b64encode(packed).decode()}


def preview_layer(result: Result) -> Layer | None:
    """The cells as polygons within the stands, and the stands that have none. None for an edited result."""
    preview, geometry = result.record.get("calibration", {}).get("preview"), result.layer.geometry
    if not (preview and geometry and geometry.crs) or edited_columns(result.layer) != []:
        return None
    columns, rows = preview["columns"], preview["rows"]
    unpacked = zlib.decompressobj().decompress(base64.b64decode(preview["cells"]), 2 * _MOST_ACROSS**2)
    levels, outside = np.frombuffer(unpacked, np.uint8).reshape(2, rows * columns)
    filled = np.flatnonzero(levels)
    down, across = (filled // columns)[:, None] + [0, 0, 1, 1], (filled % columns)[:, None] + [0, 1, 1, 0]
    u, v, corners = (across / columns)[..., None], (down / rows)[..., None], np.array(preview["corners"])
    boxes = shapely.polygons(
        (1 - v) * ((1 - u) * corners[0] + u * corners[1]) + v * ((1 - u) * corners[2] + u * corners[3])
    )
    stands, is_mapped = valid_shapes(result.layer), result.footings() == "mapped"
    cell, stand, pieces = intersections(boxes, only(is_mapped, stands), no_progress)
    # The layer has been moved to another CRS.
    if not len(cell):
        return None
    rest = np.flatnonzero(~is_mapped)
    table = {
        "c_tha": np.append((levels[filled[cell]] - 1.0) / _LEVELS * preview["highest"], result["c_tha"][rest]),
        "outside": np.append(outside[filled[cell]], np.zeros(len(rest))).astype(int),
        "c_land": result.texts("c_land")[np.append(stand, rest)],
    }
    shapes = as_multipolygons(np.append(pieces, stands[rest]))
    return Layer("cells", table_of(table), Geometry.of_shapes(shapes, geometry.crs, "MultiPolygon"))
