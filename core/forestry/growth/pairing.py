"""Which ground of one result is which ground of another."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from ...ground.errors import InputError
from ...ground.language import tr
from ...ground.progress import Progress
from ...shapes.area import as_multipolygons
from ...shapes.overlay import covered, crs_for_overlay, intersections, valid_shapes
from ...tables.keys import keys_of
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
        return _by_id(before, after, keys, None, None), "id"
    new = valid_shapes(after.layer)
    old = valid_shapes(before.layer, crs_for_overlay(after.layer, before.layer))
    if match != "id":
        overlay = _by_overlay(old, new, progress)
        if match == "overlay" or _redrawn(overlay, *keys):
            return overlay, "overlay"
    return _by_id(before, after, keys, old, new), "id"


def _redrawn(pairs: Pairs, old_keys: np.ndarray, new_keys: np.ndarray) -> bool:
    both = (pairs.before >= 0) & (pairs.after >= 0)
    old, new = old_keys[pairs.before[both]], new_keys[pairs.after[both]]
    moved = (old != new) | pd.isna(old)
    return bool((moved & (np.maximum(pairs.share_before, pairs.share_after)[both] > _REDRAWN)).any())


def _by_id(
    before: Result, after: Result, keys: list[np.ndarray], old: np.ndarray | None, new: np.ndarray | None
) -> Pairs:
    """A stand in several polygons is paired part by part, each with its share of the other date's stand."""
    sides = []
    for result, key in zip((before, after), keys, strict=True):
        side = pd.DataFrame(
            {"key": key, "row": np.arange(len(result)), "area": np.nan_to_num(result["c_area_ha"], nan=1)}
        )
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
        Pairs(pairs.row0.to_numpy(), pairs.row1.to_numpy(), earlier, later, shapes), old, new, len(before), len(after)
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
