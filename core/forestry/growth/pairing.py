"""Which ground of one result is which ground of another."""

from typing import NamedTuple, cast

import numpy as np
import pandas as pd
import shapely

from ...ground.errors import InputError
from ...ground.language import tr
from ...ground.progress import Progress
from ...shapes.area import as_multipolygons
from ...shapes.overlay import covered, crs_for_overlay, intersections, valid_shapes
from ...tables.keys import keys_of
from ...tables.layer import Geometry, Layer, to_wkb
from ..inventory.shape.labels import shared_key
from ..stock.stored import Result

# Of a stand: more than this under another id means that the map was redrawn.
_REDRAWN = 0.01
_NOTHING = 1e-9


class Pairs(NamedTuple):
    """Rows of the two results (-1 for none), and the share of each row that the pair takes."""

    before: np.ndarray
    after: np.ndarray
    share_before: np.ndarray
    share_after: np.ndarray
    # As WKB once the pairs are whole. None where there is no map, or where they are the later result's own.
    shapes: np.ndarray | None


def pair_up(before: Result, after: Result, match: str | None, progress: Progress) -> tuple[Pairs, str]:
    """The pairs, and how they were matched: by id or by overlay. `match` is the user's choice of the two."""
    names = shared_key(before.readings, after.readings)
    mapped = before.layer.geometry is not None and after.layer.geometry is not None
    if not match and not mapped:
        match = "id"
    if not match and "id" not in names:
        match = "overlay"
    if match == "id" and "id" not in names:
        raise InputError(tr("The two results need an id column. Name it with --field id=COLUMN, or match by overlay."))
    keys = [keys_of([result.readings[name] for name in names or ["id"]]) for result in (before, after)]
    if match == "id" and not mapped:
        return _by_id((before["c_area_ha"], after["c_area_ha"]), keys, None, None), "id"
    crs = crs_for_overlay(after.layer, before.layer)
    same = _unmoved(before.layer, after.layer, keys, match == "id")
    if len(before) == len(after) and (same >= 0).all():
        return Pairs(same, np.arange(len(after)), np.ones(len(after)), np.ones(len(after)), None), match or "id"
    # Only what has moved is parsed, repaired and overlaid.
    rows = np.setdiff1d(np.arange(len(before)), same), np.flatnonzero(same < 0)
    old, new = valid_shapes(before.layer, crs, rows[0]), valid_shapes(after.layer, None, rows[1])
    if match != "id":
        overlay = _with_unmoved(_by_overlay(old, new, progress), same, rows, after.layer)
        if match == "overlay" or _redrawn(overlay, *keys):
            return overlay, "overlay"
    areas = before["c_area_ha"][rows[0]], after["c_area_ha"][rows[1]]
    return _with_unmoved(_by_id(areas, [keys[0][rows[0]], keys[1][rows[1]]], old, new), same, rows, after.layer), "id"


def _unmoved(before: Layer, after: Layer, keys: list[np.ndarray], needs_id: bool) -> np.ndarray:
    """For each later row, the earlier one with the same id and outline, or -1."""
    old, new = cast(Geometry, before.geometry), cast(Geometry, after.geometry)
    if (old.crs and old.crs.wkt) != (new.crs and new.crs.wkt):
        return np.full(len(after), -1)
    marks = []
    for geometry, key in zip((old, new), keys, strict=True):
        outlines = [wkb for chunk in geometry.chunks() for wkb in map(hash, chunk)]
        mark = np.array([hash(pair) for pair in zip(outlines, key, strict=True)])
        # One with no outline, or with a twin, is left to the overlay or to the ids.
        is_plain = (np.array(outlines) != hash(None)) & ~pd.Index(mark).duplicated(keep=False)
        marks.append((mark, is_plain & ~(pd.isna(key) & needs_id)))
    (old_marks, old_plain), (new_marks, new_plain) = marks
    found = np.append(np.flatnonzero(old_plain), -1)[pd.Index(old_marks[old_plain]).get_indexer(new_marks)]
    return np.where(new_plain, found, -1)


def _with_unmoved(moved: Pairs, same: np.ndarray, rows: tuple[np.ndarray, np.ndarray], after: Layer) -> Pairs:
    """`moved` numbers the rows that are in `rows`. The pairs follow the later result's order."""
    kept, whole = np.flatnonzero(same >= 0), np.ones(int((same >= 0).sum()))
    earlier, later = (np.append(each, -1)[places] for each, places in zip(rows, moved[:2], strict=True))
    wkb = np.concatenate([cast(Geometry, after.geometry).wkb()[kept], to_wkb(cast(np.ndarray, moved.shapes))])
    parts = ((same[kept], earlier), (kept, later), (whole, moved.share_before), (whole, moved.share_after))
    columns = [*map(np.concatenate, parts), wkb]
    order = np.argsort(np.where((columns[0] < 0) | (columns[1] < 0), len(after), columns[1]), kind="stable")
    return Pairs(*(each[order] for each in columns))


def _redrawn(pairs: Pairs, old_keys: np.ndarray, new_keys: np.ndarray) -> bool:
    both = (pairs.before >= 0) & (pairs.after >= 0)
    old, new = old_keys[pairs.before[both]], new_keys[pairs.after[both]]
    moved = (old != new) | pd.isna(old)
    return bool((moved & (np.maximum(pairs.share_before, pairs.share_after)[both] > _REDRAWN)).any())


def _by_id(
    areas: tuple[np.ndarray, np.ndarray], keys: list[np.ndarray], old: np.ndarray | None, new: np.ndarray | None
) -> Pairs:
    """A stand in several polygons is paired part by part, each with its share of the other date's stand."""
    sides = []
    for area, key in zip(areas, keys, strict=True):
        side = pd.DataFrame({"key": key, "row": np.arange(len(area)), "area": np.nan_to_num(area, nan=1)})
        side = side.dropna().astype({"key": str})
        sides.append(side.assign(part=side.area / side.groupby("key").area.transform("sum")))
    # Where a stand has as many parts on both dates, they are taken to be the same parts in order.
    for side, other in (sides, sides[::-1]):
        same = side.groupby("key").row.transform("size") == side.key.map(other.key.value_counts())
        side["order"] = np.where(same, side.groupby("key").cumcount(), -1)
    pairs = sides[1].merge(sides[0], on=["key", "order"], suffixes=("1", "0"))
    whole = pairs.order.to_numpy() >= 0
    earlier, later = (np.where(whole, 1.0, pairs[name].to_numpy()) for name in ("part1", "part0"))
    shapes = None if new is None else new[pairs.row1.to_numpy()]
    return _with_leftovers(
        Pairs(pairs.row0.to_numpy(), pairs.row1.to_numpy(), earlier, later, shapes), old, new, *map(len, areas)
    )


def _by_overlay(old: np.ndarray, new: np.ndarray, progress: Progress) -> Pairs:
    later, earlier, pieces = intersections(new, old, progress)
    shares, rests = [], []
    for rows, shapes in ((earlier, old), (later, new)):
        share = shapely.area(pieces) / shapely.area(shapes[rows])
        # Where one map overlaps itself, a stand still gives no more than all of itself.
        shares.append(share / np.maximum(np.bincount(rows, share, len(shapes)), 1)[rows])
        taken = covered(pieces, rows, len(shapes))
        rests.append(np.where(shapely.is_missing(taken), shapes, shapely.difference(shapes, taken)))
    return _with_leftovers(Pairs(earlier, later, shares[0], shares[1], pieces), rests[0], rests[1], len(old), len(new))


def _with_leftovers(
    pairs: Pairs, old: np.ndarray | None, new: np.ndarray | None, old_size: int, new_size: int
) -> Pairs:
    left_before = 1 - np.bincount(pairs.before, pairs.share_before, old_size)
    left_after = 1 - np.bincount(pairs.after, pairs.share_after, new_size)
    gone, added = np.flatnonzero(left_before > _NOTHING), np.flatnonzero(left_after > _NOTHING)
    shapes = None
    if pairs.shapes is not None and old is not None and new is not None:
        shapes = as_multipolygons(np.concatenate([pairs.shapes, new[added], old[gone]]))
    return Pairs(
        np.concatenate([pairs.before, np.full(len(added), -1), gone]),
        np.concatenate([pairs.after, added, np.full(len(gone), -1)]),
        np.concatenate([pairs.share_before, np.zeros(len(added)), left_before[gone]]),
        np.concatenate([pairs.share_after, left_after[added], np.zeros(len(gone))]),
        shapes,
    )
