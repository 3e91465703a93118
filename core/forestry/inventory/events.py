"""The events of each stand: those that name it, and the polygons that lie on it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from ...ground.errors import InputError
from ...ground.language import some, tr
from ...ground.progress import Progress
from ...ground.remarks import Remarked, Remarks
from ...shapes.overlay import crs_for_overlay, intersections, valid_shapes
from ...tables.dates import DAYS_IN_YEAR, day_of
from ...tables.keys import keys_of
from .event_table import EventTable, refuse_unusable
from .event_words import kind_name
from .land import land_classes
from .shape.groups import STAND_KEY, same_stands
from .shape.labels import shared_key
from .shape.row_kind import has_outlines
from .stands import Stands

# A planting on less of a stand is a sliver of its neighbour's; on more than the second, it is of the whole.
_SLIVER, WHOLE = 0.1, 0.9
_OF_PLANTINGS = ("harvest", "thinning", "planting")


class Events(NamedTuple):
    """One entry for each event and row of the stands."""

    stand: np.ndarray
    day: np.ndarray
    kind: np.ndarray
    # Of the stand's ground; NaN for whatever is there.
    part: np.ndarray
    # Of the stock on that ground.
    share: np.ndarray
    # The part was given as an area, which is never exactly the stand's.
    is_measured: np.ndarray
    # From a map: the ground itself.
    shape: np.ndarray
    # In the table of events.
    row: np.ndarray
    is_salvage: np.ndarray

    def take(self, which: np.ndarray) -> "Events":
        return Events(*(column[which] for column in self))

    def are(self, *kinds: str) -> np.ndarray:
        return np.isin(self.kind, kinds)


NO_EVENTS = Events(*(np.empty(0, dtype=kind) for kind in (int, float, object, float, float, bool, object, int, bool)))


def place_events(table: EventTable, stands: Stands, progress: Progress) -> Remarked[Events]:
    remarks, layer = Remarks(), table.layer
    is_mapped = has_outlines(layer) and has_outlines(stands.layer)
    events = _by_overlay(table, stands, progress) if is_mapped else _by_name(table, stands)
    # A public map of a whole country has faults far from the estate.
    refuse_unusable(table, events.row if is_mapped else np.arange(len(layer)))
    events = events.take(~pd.isna(events.kind))
    if len(rows := np.setdiff1d(np.flatnonzero(~pd.isna(table.kind)), events.row)):
        remarks.warn(tr("These events match no stand, and are not used: {events}.", events=event_names(table, rows)))
    events = _with_plantings_joined(_with_plantings_of_what_is_kept(events))
    is_partial = events.are("planting") & (np.nan_to_num(events.part, nan=1) < WHOLE)
    if len(rows := events.row[is_partial & (~pd.isna(events.shape) <= (events.part > _SLIVER))]):
        message = tr(
            "These plantings are of part of a stand, which has one age, and are not used: {events}. Make that part a "
            "stand of its own.",
            events=event_names(table, rows),
        )
        remarks.warn(message)
    is_wild = events.are("planting") & stands.inventory.of_species(lambda species: species.is_vegetation)[events.stand]
    if (is_named := is_wild & ~is_partial).any():
        message = tr(
            "These plantings are in native vegetation, and are not used: {events}. Give a restoration a row of its "
            "own.",
            events=event_names(table, events.row[is_named]),
        )
        remarks.warn(message)
    events = events.take(~is_partial & ~is_wild)
    is_sizeless = events.are("fire", "loss") & np.isnan(events.part) & np.isnan(table.share[events.row])
    if is_sizeless.any():
        message = tr(
            "These losses have no share or hectares, and take the whole stand: {events}.",
            events=event_names(table, events.row[is_sizeless]),
        )
        remarks.warn(message)
    # A company's log gives the hectares that a pest or a frost reached, more often than those that it killed.
    if (is_total := events.are("loss") & ~is_sizeless & np.isnan(table.share[events.row])).any():
        message = tr(
            "These losses have no share, and take all the trees on their hectares: {events}. If some lived, add the "
            "share that died.",
            events=event_names(table, events.row[is_total]),
        )
        remarks.warn(message)
    is_again = pd.DataFrame({name: getattr(events, name) for name in Events._fields[:5]}).duplicated().to_numpy()
    if is_again.any():
        remarks.warn(
            tr(
                "These events repeat another, and both count: {events}.",
                events=event_names(table, events.row[is_again]),
            )
        )
    return remarks.on(events)


def _with_plantings_of_what_is_kept(events: Events) -> Events:
    """After a part was sold, the rest is the whole that can be planted."""
    plantings, sales = np.flatnonzero(events.are("planting") & events.is_measured), events.take(events.are("sold"))
    planting, sale = same_stands(events.stand[plantings], sales.stand)
    is_before = sales.day[sale] <= events.day[plantings[planting]]
    kept = 1 - np.bincount(planting, is_before * np.nan_to_num(sales.part[sale], nan=1), len(plantings))
    part = events.part.copy()
    part[plantings] /= np.where(kept > _SLIVER, kept, 1)
    return events._replace(part=part)


def _with_plantings_joined(events: Events) -> Events:
    """A stand that was planted in parts within a year is planted on the day of the part that completes it."""
    part, is_kept = events.part.copy(), np.ones(len(events.day), dtype=bool)
    places = np.flatnonzero(events.are("planting") & (part < WHOLE) & (pd.isna(events.shape) | (part > _SLIVER)))
    parts: list[int] = []
    for place in places[np.lexsort((events.day[places], events.stand[places]))]:
        since = events.day[place] - DAYS_IN_YEAR
        parts = [
            *(each for each in parts if events.stand[each] == events.stand[place] and events.day[each] > since),
            place,
        ]
        if part[parts].sum() >= WHOLE:
            part[place], is_kept[parts[:-1]], parts = 1, False, []
    return events._replace(part=part).take(is_kept)


def in_order(parts: Sequence[Events]) -> Events:
    """On one day, what is of a part comes before what takes the rest."""
    events = Events(*map(np.concatenate, zip(*parts, strict=True)))
    return events.take(np.lexsort((np.isnan(events.part) & (events.share == 1), events.day, events.stand)))


def event_names(table: EventTable, rows: np.ndarray) -> str:
    rows, labels = np.unique(rows), [table.readings[name] for name in STAND_KEY if name in table.readings.values]

    def name(row: int) -> str:
        when = None if np.isnan(table.day[row]) else day_of(table.day[row])
        parts = (*(column[row] for column in labels), kind_name(table.kind[row]), when)
        return f"{' '.join(filter(None, parts))} ({tr('row {number}', number=table.layer.row_names(np.array([row])))})"

    return some([*map(name, rows[:50]), *[""] * (len(rows) - 50)], 50)


def _by_name(table: EventTable, stands: Stands) -> Events:
    """A stand may have several rows, which share its hectares."""
    ours, theirs = stands.inventory.readings, table.readings
    names = shared_key(ours, theirs, (stands.layer.name, table.layer.name))
    if not names:
        file = stands.layer.name if "id" in theirs.values else table.layer.name
        raise InputError(tr("{file} has no id column, so the events find no stand. Add one.", file=file))
    group = pd.factorize(np.concatenate([keys_of([side[name] for name in names]) for side in (ours, theirs)]))[0]
    row, stand = same_stands(group[ours.size :], group[: ours.size])
    # A reserve or a road may bear the number of the planting beside it.
    is_planted = land_classes(stands.inventory)[stand] == "planted"
    is_spared = np.isin(table.kind[row], _OF_PLANTINGS) & ~is_planted & np.isin(row, row[is_planted])
    row, stand = row[~is_spared], stand[~is_spared]
    hectares = np.bincount(row, np.nan_to_num(ours["area"][stand]))[row]
    with np.errstate(divide="ignore", invalid="ignore"):
        return _events(table, row, stand, theirs["area"][row] / hectares, np.full(len(row), None))


def _by_overlay(table: EventTable, stands: Stands, progress: Progress) -> Events:
    ground = valid_shapes(stands.layer)
    row, stand, pieces = intersections(
        valid_shapes(table.layer, crs_for_overlay(stands.layer, table.layer)), ground, progress
    )
    return _events(table, row, stand, shapely.area(pieces) / shapely.area(ground[stand]), pieces)


def _events(table: EventTable, row: np.ndarray, stand: np.ndarray, part: np.ndarray, shapes: np.ndarray) -> Events:
    kind, share, is_measured = table.kind[row], table.share[row], ~np.isnan(part)
    share[pd.isna(shapes) & _repeats_the_hectares(table, kind, share, part)] = np.nan
    # A clear cut, a planting and a sale are of ground; a fire, a thinning and other losses are of the stock.
    is_ground = ~is_measured & (share < 1) & ~np.isin(kind, ("fire", "thinning", "loss"))
    part, share = np.where(is_ground, share, part), np.where(is_ground | np.isnan(share), 1.0, share)
    return Events(stand, table.day[row], kind, part, share, is_measured, shapes, row, table.is_salvage[row])


def _repeats_the_hectares(table: EventTable, kind: np.ndarray, share: np.ndarray, part: np.ndarray) -> np.ndarray:
    """Of a loss, the share may be the mortality, which matches the hectares only by chance and on few rows."""
    is_same, is_loss = np.abs(share - part) < 0.02, np.isin(kind, ("fire", "loss"))
    tells = is_loss & ~np.isnan(share + part) & ~(is_same & (share == 1))
    is_usual = not table.share_is_of_stock and 2 * is_same[tells].sum() > tells.sum()
    return np.asarray(is_same & (kind != "thinning") & (~is_loss | is_usual))
