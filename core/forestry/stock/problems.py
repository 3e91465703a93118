"""Every warning and failure of a stand layer, and the ground that its polygons count twice."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from ...ground.codes import INFO, STATUS_NAMES, meaning, severity
from ...ground.progress import Progress
from ...shapes.area import as_multipolygons, hectares
from ...shapes.overlay import Pieces, covered, intersections, valid_shapes
from ...tables.arrays import table_of
from ...tables.layer import Crs, Geometry, Layer
from ..inventory.stands import Stands
from .evaluate import Stock


class _Problem(NamedTuple):
    row: int
    code: str
    detail: str
    area: float
    # Its own outline, where that is not the stand's.
    shape: shapely.Geometry | None = None


class Problems(NamedTuple):
    layer: Layer
    # With the overlaps among its notes.
    stock: Stock
    # None where there are no polygons.
    overlap_ha: float | None


def find_problems(stands: Stands, stock: Stock, progress: Progress, finds_overlaps: bool = True) -> Problems:
    area, geometry = stands.inventory.readings["area"], stands.layer.geometry
    problems = [
        _Problem(row, note.code, note.detail if isinstance(note.detail, str) else note.detail[place], area[row])
        for note in stock.notes.items
        if severity(note.code) > INFO
        for place, row in enumerate(note.rows)
    ]
    if geometry is None or not finds_overlaps:
        return Problems(_problem_layer(stands, problems, None), stock, None)
    shapes = valid_shapes(stands.layer)
    overlaps = intersections(shapes, None, progress)
    sizes, counted_twice = _measure(overlaps, shapes, area, geometry.crs)
    for row, other, shape, size in zip(*overlaps, sizes, strict=True):
        problems.append(_Problem(row, "overlap", stands.inventory.label(other), size, shape))
    notes = stock.notes.copy()
    notes.add("overlap", np.union1d(overlaps.left, overlaps.right))
    return Problems(_problem_layer(stands, problems, shapes), replace(stock, notes=notes), counted_twice)


def _measure(overlaps: Pieces, shapes: np.ndarray, area: np.ndarray, crs: Crs | None) -> tuple[np.ndarray, float]:
    """The hectares of each overlap, and the total counted in excess: ground under three stands counts twice."""
    excess = covered(overlaps.shapes, overlaps.right, len(shapes))
    if crs:
        return hectares(overlaps.shapes, crs), float(np.nansum(hectares(excess, crs)))
    scale = area / shapely.area(shapes)
    return shapely.area(overlaps.shapes) * scale[overlaps.right], float(np.nansum(shapely.area(excess) * scale))


def _problem_layer(stands: Stands, problems: list[_Problem], shapes: np.ndarray | None) -> Layer:
    problems = sorted(dict.fromkeys(problems), key=lambda problem: (problem.row, -severity(problem.code)))
    rows = np.array([problem.row for problem in problems], dtype=int)
    codes = [problem.code for problem in problems]
    columns = {
        "stand": np.array([stands.inventory.label(row) for row in rows], dtype=object),
        "row": (
            rows if stands.layer.taken_rows is None or stands.layer.geometry is None else stands.layer.taken_rows[rows]
        )
        + 1,
        "severity": np.array([STATUS_NAMES[severity(code)] for code in codes], dtype=object),
        "code": np.array(codes, dtype=object),
        "detail": np.array([problem.detail for problem in problems], dtype=object),
        "message": np.array([meaning(code) for code in codes], dtype=object),
        "area_ha": np.array([problem.area for problem in problems], dtype=float),
    }
    if shapes is None or stands.layer.geometry is None:
        return Layer("problems", table_of(columns))
    own = np.fromiter((problem.shape for problem in problems), dtype=object)
    outlines = as_multipolygons(np.where(shapely.is_missing(own), shapes[rows], own))
    return Layer("problems", table_of(columns), Geometry.of_shapes(outlines, stands.layer.geometry.crs, "MultiPolygon"))
