"""The stands that the plots can speak for, and their strata."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from ....ground.errors import InputError
from ....ground.language import some, tr
from ....ground.notes import Notes
from ....ground.remarks import Remarked, Remarks
from ....shapes.area import centres
from ....shapes.overlay import crs_for_overlay, valid_shapes
from ....tables.arrays import mapped, only, pick
from ....tables.keys import keys_of, match, repeated
from ....tables.layer import Crs, Geometry, Layer, to_wkb
from ...inventory.inventory import all_labels, label_of
from ...inventory.readings import Readings
from ...inventory.shape.groups import varies
from ...inventory.shape.labels import ids_repeat, shared_key
from ...inventory.stands import StandMap
from ..placement import stand_numbers
from ..strata import MappedLand
from .forms import FEWEST_IN_STRATUM


class Population(NamedTuple):
    """By row of the stand map."""

    stand: np.ndarray
    stratum: np.ndarray
    # Each row's group of strata, and each group's name.
    group: np.ndarray
    names: list[str]
    is_mapped: np.ndarray
    notes: Notes


def points_in(crs: Crs | None, readings: Readings, stands: StandMap, rival: Geometry | None) -> Geometry | None:
    """The plots' x and y in this CRS, if that puts more of them on the stands' map than `rival` has."""
    outlines, is_placed = stands.layer.geometry, ~np.isnan(readings["x"] + readings["y"])
    if crs is None or crs.is_geographic or not (outlines and outlines.crs and is_placed.any()):
        return None
    points = Geometry.of_shapes(only(is_placed, shapely.points(readings["x"], readings["y"])), crs, "Point")
    west, south, east, north = shapely.total_bounds(outlines.shapes())

    def count(places: Geometry) -> int:
        x, y = centres(places.shapes(outlines.crs))
        return int(((x >= west) & (x <= east) & (y >= south) & (y <= north)).sum())

    return points if count(points) > (count(rival) if rival else 0) else None


def rows_of_plots(
    points: Geometry, readings: Readings, stands: StandMap, has_trees: np.ndarray
) -> Remarked[tuple[np.ndarray, np.ndarray]]:
    """By where each lies, and whether that is outside the stand that it names.

    A plot just outside every stand goes to the one that it names.
    """
    ours, layer = stands.readings, Layer("plots", pd.DataFrame(), points)
    places = shapely.points(*np.nan_to_num(centres(points.shapes(crs_for_overlay(stands.layer, layer))), nan=1e30))
    if len(twice := np.flatnonzero(repeated(to_wkb(places)) & (shapely.get_x(places) < 1e30))):
        message = tr(
            "Several rows are at one place: {ids}. Give one row a plot, at the visit nearest to the raster's date.",
            ids=some(list(dict.fromkeys(all_labels(readings)[twice]))),
        )
        raise InputError(message)
    shapes, rows = only(has_trees, valid_shapes(stands.layer)), np.full(len(places), -1)
    plots, polygons = shapely.STRtree(shapes).query(places, predicate="intersects")
    rows[plots], remarks, is_astray = polygons, Remarks(), np.zeros(len(places), dtype=bool)
    _refuse_namesakes(readings, stands, rows)
    if "plot" in readings.values and (names := shared_key(readings, ours)):
        theirs, own = (keys_of([side[name] for name in names]) for side in (readings, ours))
        named = match(theirs, own)
        reach = np.sqrt(shapely.area(pick(shapes, named))) / 10
        is_near = (rows < 0) & (shapely.distance(places, pick(shapes, named)) < reach)
        rows = np.where(is_near, named, rows)
        if is_near.any():
            message = tr(
                "These plots lie just outside their stands, and are used where they lie: {ids}. Check their "
                "coordinates, since the ground beside a stand bends the fit.",
                ids=some(all_labels(readings)[is_near].tolist(), 30),
            )
            remarks.warn(message)
        if len(strays := np.flatnonzero((rows >= 0) & (named >= 0) & (own[rows] != theirs))):
            pairs = [f"{label_of(readings, plot)} → {label_of(ours, rows[plot])}" for plot in strays]
            message = tr(
                "These plots lie in another stand than they name, and are used where they lie: {ids}. Check their "
                "coordinates.",
                ids=some(pairs, 30),
            )
            remarks.warn(message)
        is_astray[strays], is_astray[is_near] = True, True
    return remarks.on((rows, is_astray))


def _refuse_namesakes(readings: Readings, stands: StandMap, rows: np.ndarray) -> None:
    """Polygons that share an id are one stand, unless the plots on them are of two farms."""
    stand = np.append(stand_numbers(stands), -1)[rows]
    for name in (
        each for each in ("farm", "project") if each in readings.values.keys() - stands.readings.values.keys()
    ):
        if (varies(stand, readings[name]) & ~varies(rows, readings[name]) & (rows >= 0)).any():
            raise ids_repeat(readings, name, stands.layer.name)


def population_of(stands: StandMap, land: MappedLand, stand: np.ndarray, plot_rows: np.ndarray) -> Population:
    """`plot_rows` are the rows of the usable plots. A fit to one kind of forest says nothing of another."""
    notes, has_trees = Notes(len(stand)), ~land.is_bare & (land.land != "other")
    # A name that is not known may be a clone's code, and so of any kind.
    kind = only(land.is_known, mapped(land.species, lambda name: name.split()[0]))
    kind = np.where(land.land == "native", "native", kind)
    sampled = set(kind[plot_rows])
    is_alike = (
        pd.isna(kind) | np.isin(kind.astype(str), [*map(str, sampled)]) | ((None in sampled) & (kind != "native"))
    )
    is_alike &= ~(pd.isna(kind) & (sampled == {"native"}) & (land.land == "planted"))
    notes.add("no_trees", land.is_bare)
    notes.add("other_land", ~has_trees & ~land.is_bare)
    notes.add("no_plots", has_trees & ~is_alike)
    given = stands.readings["stratum"]
    stratum = np.where(pd.isna(given), np.where(pd.isna(kind), land.species, kind), given)
    stratum[pd.isna(stratum)] = tr("all")
    is_mapped, keys = has_trees & is_alike, keys_of([stratum]).astype(str)
    group = _groups(stratum, stand, plot_rows)
    names = [some(list(dict.fromkeys(stratum[is_mapped & (group == each)])), 4) for each in range(group.max() + 1)]
    is_unsampled = is_mapped & ~np.isin(keys, keys[plot_rows])
    notes.add("other_stratum", is_unsampled, stratum[is_unsampled])
    return Population(stand, stratum, group, names, is_mapped, notes)


def _groups(stratum: np.ndarray, stand: np.ndarray, plot_rows: np.ndarray) -> np.ndarray:
    """The strata with too few plots make one group, or else join the largest."""
    which = pd.factorize(keys_of([stratum]))[0]

    def is_enough(rows: np.ndarray) -> bool:
        return len(rows) >= FEWEST_IN_STRATUM and len(np.unique(stand[rows])) > 1

    counts = np.bincount(which[plot_rows])
    large = [
        each
        for each in np.argsort(-counts, kind="stable")
        if counts[each] and is_enough(plot_rows[which[plot_rows] == each])
    ]
    group = np.asarray(pd.Index(large, dtype=int).get_indexer(which))
    group[group < 0] = len(large) if is_enough(plot_rows[group[plot_rows] < 0]) else 0
    return group
