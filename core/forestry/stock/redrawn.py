"""Stands whose area came from a polygon that has been changed since the run."""

import numpy as np
import pandas as pd

from ...ground.codes import parse_notes
from ...shapes.area import hectares
from ...shapes.overlay import valid_shapes
from ..inventory.columns import recorded_mapping
from .stored import Result

# Saving in another CRS or format moves an area by less.
_SHARE, _HECTARES = 0.002, 0.005
# With these, a row has only a part of its polygon's area.
_PARTS = {"mixed_stand", "part_owned"}


def redrawn_rows(result: Result) -> np.ndarray:
    layer, used = result.layer, result["c_area_ha"]
    rows = np.flatnonzero(_is_the_polygons_area(result) & (used > 0))
    if not (len(rows) and layer.geometry and (crs := layer.geometry.crs)):
        return rows[:0]

    def differing(rows: np.ndarray, now: np.ndarray) -> np.ndarray:
        return rows[np.abs(now - used[rows]) > _SHARE * used[rows] + _HECTARES]

    # Testing validity is slow, so only those that differ are repaired as the run repaired them.
    drawn = np.concatenate([hectares(shapes, crs) for shapes in layer.geometry.shape_chunks()])
    rows = differing(rows, drawn[rows])
    return differing(rows, hectares(valid_shapes(layer, rows=rows), crs)) if len(rows) else rows


def _is_the_polygons_area(result: Result) -> np.ndarray:
    """A change has the area of an overlay, and a batch does not record where each file's came from."""
    mapping = recorded_mapping(result.layer)
    if not mapping or result.layer.is_change or result.record.get("rows_are") == "plots":
        return np.zeros(len(result), dtype=bool)
    which, texts = pd.factorize(result.texts("c_notes"))
    codes = [*({code for code, _ in parse_notes(text)} for text in texts), set()]
    has_column = "area" in mapping["columns"]
    return np.array([not each & _PARTS and ("area_measured" in each or not has_column) for each in codes])[which]
