"""Totals by the polygons of a second layer."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from ...ground.language import tr
from ...ground.progress import Progress
from ...ground.remarks import Remarked, Remarks
from ...shapes.area import as_multipolygons
from ...shapes.overlay import covered, crs_for_overlay, intersections, valid_shapes
from ...tables.arrays import pick
from ...tables.columns import find_column, require_column
from ...tables.layer import Geometry, Layer
from ...tables.texts import read_texts
from ..stock.stored import Result
from .groups import labels_for
from .summary import summarize


class _Pieces(NamedTuple):
    """Each piece's stand, its zone (-1 for none), and its share of the stand."""

    stand: np.ndarray
    zone: np.ndarray
    share: np.ndarray


def summarize_zones(
    result: Result,
    zones: Layer,
    names: Sequence[str],
    zone_name: str | None,
    class_width: float | None,
    progress: Progress,
) -> Remarked[Layer]:
    """Each stand is split by its polygon's area. What lies in no zone gets a row with an empty zone."""
    stands = valid_shapes(result.layer)
    outlines = valid_shapes(zones, crs_for_overlay(result.layer, zones))
    with Remarks() as remarks:
        pieces = _split(stands, outlines, progress, remarks)
        own = _columns_of_zones(result.layer, zones, names, zone_name)
        groups = {name: pick(labels, pieces.zone) for name, labels in _zone_labels(zones, own, names).items()}
        for name in names:
            if name not in own:
                groups[name] = labels_for(result, name, class_width, zones)[pieces.stand]
    table, group = summarize(result, groups, pieces.stand, pieces.share)
    rows, members = np.unique(np.array([group, pieces.zone])[:, pieces.zone >= 0], axis=1)
    shapes = as_multipolygons(covered(outlines[members], rows, len(table)))
    crs = result.layer.geometry.crs if result.layer.geometry else None
    return remarks.on(Layer("summary", table, Geometry.of_shapes(shapes, crs, "MultiPolygon")))


def _split(stands: np.ndarray, outlines: np.ndarray, progress: Progress, remarks: Remarks) -> _Pieces:
    stand, zone, shapes = intersections(stands, outlines, progress)
    share = shapely.area(shapes) / shapely.area(stands[stand])
    rest = 1 - np.bincount(stand, share, len(stands))
    if (rest < -1e-4).any():
        remarks.warn(tr("Zones overlap, so some carbon is in several rows and they add up to more than the total."))
        inside = shapely.area(covered(shapes, stand, len(stands))) / shapely.area(stands)
        rest = np.where(rest < 0, 1 - inside, rest)
    outside = np.flatnonzero(rest > 1e-9)
    return _Pieces(
        np.append(stand, outside), np.append(zone, np.full(len(outside), -1)), np.append(share, rest[outside])
    )


def _columns_of_zones(stands: Layer, zones: Layer, names: Sequence[str], zone_name: str | None) -> dict[str, str]:
    """A name that both layers have is the stands' column, unless it is given as the zones' own."""
    own = {name: column for name in names if (column := find_column(zones, name)) and not find_column(stands, name)}
    if zone_name:
        own["zone" if zone_name in names else zone_name] = require_column(zones, zone_name)
    return own


def _zone_labels(zones: Layer, own: Mapping[str, str], names: Sequence[str]) -> dict[str, np.ndarray]:
    """With no column chosen, a zone has its number and its first text."""
    if own:
        return {name: read_texts(zones.table[column]) for name, column in own.items()}
    labels = {"zone": np.array([str(row + 1) for row in range(len(zones))], dtype=object)}
    texts = [name for name in zones.table.columns if any(isinstance(cell, str) for cell in zones.table[name][:20])]
    if texts and texts[0] not in (*names, "zone"):
        labels[texts[0]] = read_texts(zones.table[texts[0]])
    return labels
