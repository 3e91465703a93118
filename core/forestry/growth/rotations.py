"""Each stand's rotations and visits on the calendar, from the dates of its rows."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...tables.arrays import mapped, pick
from ...tables.dates import DAYS_IN_YEAR
from ..inventory.inventory import Inventory
from ..inventory.readings import Readings
from ..inventory.shape.visits import visit_numbers
from ..inventory.use_words import is_coppice

# Days since 1970, beyond any date that is read.
EVER, NEVER = -400_000.0, 400_000.0
# Ages are rounded, so two origins this near are one planting.
_ONE_PLANTING_DAYS = 456


def on_calendar(stand: np.ndarray, day: np.ndarray | float) -> np.ndarray:
    """One number that sorts by stand, then by day."""
    return stand * 1e6 + day


class Dated(NamedTuple):
    """Things that happen to stands, sorted by stand and day."""

    stand: np.ndarray
    day: np.ndarray
    # What each is of: a row of the register, or of a table of events.
    row: np.ndarray

    @classmethod
    def of(cls, *parts: tuple[np.ndarray, np.ndarray, np.ndarray]) -> "Dated":
        """Leaves out those that have no day."""
        stand, day, row = (np.concatenate(each) for each in zip(*parts, strict=True))
        return cls(stand, day, row).take(np.argsort(on_calendar(stand, day), kind="stable")[: (~np.isnan(day)).sum()])

    def take(self, which: np.ndarray) -> "Dated":
        return Dated(self.stand[which], self.day[which], self.row[which])

    def last(self, stand: np.ndarray, day: np.ndarray | float) -> np.ndarray:
        """The place of the stand's last one up to that day, or -1."""
        return self._own(stand, self._count(stand, day) - 1)

    def next(self, stand: np.ndarray, day: np.ndarray | float) -> np.ndarray:
        """The place of the stand's first one after that day, or -1."""
        return self._own(stand, self._count(stand, day))

    def _count(self, stand: np.ndarray, day: np.ndarray | float) -> np.ndarray:
        return np.searchsorted(on_calendar(self.stand, self.day), on_calendar(stand, day), "right")

    def _own(self, stand: np.ndarray, place: np.ndarray) -> np.ndarray:
        return np.where(np.append(self.stand, -1)[place] == stand, place, -1)


class Rotations(NamedTuple):
    """Every stand has one from EVER, which may be only the time before its first planting."""

    starts: Dated
    # The day of each one's cut, or NEVER.
    end: np.ndarray
    # The end is that of a later planting or of a visit that found no trees, since no cutting date is given.
    is_end_assumed: np.ndarray
    is_before_planting: np.ndarray
    # With the rotation of each. One that found no trees closes its rotation.
    visits: Dated
    rotation_of_visit: np.ndarray

    def are_bare(self, rotation: np.ndarray, days: np.ndarray, is_bare_row: np.ndarray) -> np.ndarray:
        end = self.end[rotation]
        # Before its first planting, or if it was only ever found bare, a stand had trees only if a cut says so.
        is_unknown = self.is_before_planting[rotation] | (
            is_bare_row[self.starts.row[rotation]] & (self.starts.day[rotation] == EVER)
        )
        return (days >= end) | (is_unknown & (self.is_end_assumed[rotation] | (end == NEVER)))


def find_rotations(
    inventory: Inventory,
    stand: np.ndarray,
    is_stocked: np.ndarray,
    is_bare: np.ndarray,
    cuts: Dated,
    plantings: Dated,
    told: Dated,
) -> Rotations:
    """`stand` is each row's. `cuts` and `plantings` are those that are known beside the rows' own dates.

    `told` are the days on which a stand may have been cleared, for a row that has no trees and no date.
    """
    readings, rows, day = inventory.readings, np.arange(len(inventory)), inventory.days()
    stocked = Dated.of((stand[is_stocked], day[is_stocked], rows[is_stocked]))
    own_cuts = Dated.of((stand, readings["cut"], rows))
    cuts = Dated.of(own_cuts, cuts)
    known = Dated.of(stocked, (stand[~is_bare], readings["planted"][~is_bare], rows[~is_bare]))
    bare = _bare_visits(stand, np.where(is_bare, day, np.nan), is_bare, known, Dated.of(told, own_cuts))
    origin = _origins(inventory, stand, is_stocked, Dated.of(cuts, bare))
    origin = np.fmax(origin, np.where(is_stocked, np.nan, _sprouted(readings, stand, own_cuts)))
    origin[is_bare] = np.nan
    planted = np.where(np.abs(readings["planted"] - origin) < _ONE_PLANTING_DAYS, np.nan, readings["planted"])
    planted[is_bare & np.isnan(day) & np.isnan(readings["cut"])] = np.nan
    entries = Dated.of((stand, origin, rows), (stand, planted, rows), plantings)
    starts, is_before = _with_first(
        _merged(entries, np.where(is_stocked, day, np.nan), origin, Dated.of(cuts, bare)), stand
    )

    following = np.nan_to_num(pick(starts.day, starts.next(starts.stand, starts.day)), nan=NEVER)
    cut, found_bare = (
        np.nan_to_num(pick(each.day, each.next(starts.stand, starts.day)), nan=NEVER) for each in (cuts, bare)
    )
    end = np.minimum(np.minimum(cut, found_bare), following)
    closing = bare.take(np.flatnonzero(bare.day == end[starts.last(bare.stand, bare.day - 0.5)]))
    is_after_a_visit = (
        pick(stocked.day, stocked.last(closing.stand, closing.day - 0.5))
        > starts.day[starts.last(closing.stand, closing.day - 0.5)]
    )
    is_uncut = cut[starts.last(closing.stand, closing.day - 0.5)] > closing.day
    visits = Dated.of(stocked, closing.take(np.flatnonzero(is_after_a_visit & is_uncut & ~np.isnan(day[closing.row]))))
    return Rotations(starts, end, (end < cut), is_before, visits, starts.last(visits.stand, visits.day - 0.5))


def with_coppice_cuts(inventory: Inventory, stand: np.ndarray, is_stocked: np.ndarray) -> tuple[Inventory, Dated]:
    """A coppice is not as old as its planting. With no cutting date, it is taken as cut just after the visit before."""
    readings, day = inventory.readings, inventory.days()
    if not readings.values.keys() & {"use", "rotation"} or "age" not in readings.faults:
        return inventory, NO_DATES
    rows = np.flatnonzero(is_stocked & readings.faults["age"].has("derived") & ~(readings["cut"] < day))
    visits = Dated.of((stand[is_stocked], day[is_stocked], np.flatnonzero(is_stocked)))
    before = np.append(visits.row, -1)[visits.last(stand[rows], day[rows] - 0.5)]
    sprouts, number = mapped(readings["use"], is_coppice).astype(bool), visit_numbers(readings, "rotation")
    is_later = (number[rows] > pick(number, before)) | (sprouts[rows] & (before >= 0) & ~sprouts[before])
    is_later &= np.abs(readings["planted"][rows] - pick(readings["planted"], before)) < _ONE_PLANTING_DAYS
    has_cut = np.isin(stand[rows], stand[~np.isnan(readings["cut"])])
    first = Dated.of((stand[rows[is_later]], day[rows[is_later]], rows[is_later]))
    is_younger = sprouts[rows] | (
        pick(readings["planted"], np.append(first.row, -1)[first.last(stand[rows], day[rows])])
        == readings["planted"][rows]
    )
    readings = readings.copy()
    readings.empty_cells("age", rows[is_younger])
    cut = before[is_later & ~has_cut]
    return replace(inventory, readings=readings), Dated.of((stand[cut], day[cut] + 1, cut))


def _bare_visits(stand: np.ndarray, day: np.ndarray, is_bare: np.ndarray, with_trees: Dated, told: Dated) -> Dated:
    """An undated row with no trees is of the first cut after the stand's last visit or planting, else the day after."""
    rows = np.flatnonzero(is_bare)
    after = pick(with_trees.day, with_trees.last(stand[rows], NEVER)) + 1
    after = np.fmax(after, pick(told.day, told.next(stand[rows], np.nan_to_num(after - 2, nan=NEVER))))
    return Dated.of((stand[rows], np.where(np.isnan(day[rows]), after, day[rows]), rows))


def _origins(inventory: Inventory, stand: np.ndarray, is_stocked: np.ndarray, ends: Dated) -> np.ndarray:
    """When each row's trees began to grow. EVER for a visit that does not tell, and NaN for any other row."""
    readings, day = inventory.readings, inventory.days()
    planted, by_age = readings["planted"], np.round(day - readings["age"] * DAYS_IN_YEAR)
    planted = np.where(is_stocked & (planted >= day), np.nan, planted)
    origin = np.where(np.isnan(by_age) | (np.abs(planted - by_age) < 366), planted, by_age)
    is_visit = is_stocked & ~np.isnan(day)
    last_end = pick(ends.day, ends.last(stand, np.where(is_visit, day - 0.5, EVER)))
    return np.where(is_visit, np.minimum(np.nan_to_num(np.fmax(origin, last_end), nan=EVER), day - 1), origin)


def _sprouted(readings: Readings, stand: np.ndarray, cuts: Dated) -> np.ndarray:
    """The cut from which each row's coppice grew; NaN for any other row."""
    is_said = np.any([mapped(readings[name], is_coppice).astype(bool) for name in ("use", "regime")], axis=0)
    has_own = ~np.isnan(readings["cut"])
    last = cuts.last(stand, np.where(has_own, readings["cut"] - 0.5, NEVER))
    before, number = np.append(cuts.row, -1)[last], visit_numbers(readings, "rotation")
    # A later rotation that keeps the planting date of a cut one has grown from its stumps.
    is_same_planting = np.abs(readings["planted"] - pick(readings["planted"], before)) < _ONE_PLANTING_DAYS
    follows = (is_said | (number > pick(number, before))) & is_same_planting
    follows |= is_said & np.isnan(readings["planted"]) & (last >= 0)
    return np.where(follows, pick(cuts.day, last), np.where(is_said, readings["cut"], np.nan))


def _merged(entries: Dated, visited: np.ndarray, origin: np.ndarray, ends: Dated) -> Dated:
    """The first origin of each rotation. One that comes before an earlier origin's visit is of the same trees."""
    is_own = entries.day == origin[entries.row]
    until = np.fmax(np.where(is_own, visited[entries.row], np.nan), entries.day + _ONE_PLANTING_DAYS)
    reach = np.maximum.accumulate(on_calendar(entries.stand, until))
    is_new = on_calendar(entries.stand, entries.day)[1:] >= reach[:-1]
    is_new |= np.diff(ends.last(entries.stand, entries.day)) != 0
    return entries.take(np.flatnonzero(np.append(True, is_new)[: len(entries.day)]))


def _with_first(starts: Dated, stand: np.ndarray) -> tuple[Dated, np.ndarray]:
    """With a rotation from EVER for each stand, and which of those only come before a known one."""
    stands = np.arange(stand.max(initial=-1) + 1)
    lacking = stands[starts.last(stands, EVER) < 0]
    whole = Dated.of(starts, (lacking, np.full(len(lacking), EVER), lacking))
    is_added = np.isin(whole.stand, lacking) & (whole.day == EVER)
    return whole, is_added & (whole.next(whole.stand, EVER) >= 0)


NO_DATES = Dated(np.empty(0, dtype=int), np.empty(0), np.empty(0, dtype=int))
