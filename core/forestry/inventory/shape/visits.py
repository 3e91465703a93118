"""Tells the visits to a plot or a stand apart: by date, else by number or year, else by age."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from ....ground.language import tr
from ....ground.remarks import Remarked, Remarks
from ....ground.text import words
from ....tables.dates import read_dates
from ..readings import Readings
from .groups import PLOT_KEY, STAND_KEY, by_group, groups_of, names_of, sizes, split_by, varies
from .shape import ShapedTable

# A plot may take a few days to measure; a longer gap is another inventory.
_ONE_VISIT_DAYS = 60
_ONE_ROW_DAYS, _ONE_SEASON_DAYS = 14, 300
_SHORTEST_ROTATION_DAYS, _NEVER = 730, 1e6
_ONE_AGE = 0.97
_NUMBER = re.compile(r"\d+")
_ORDINALS = {
    "i": 1,
    "ii": 2,
    "iii": 3,
    "iv": 4,
    "v": 5,
    "primeira": 1,
    "segunda": 2,
    "terceira": 3,
    "inicial": 1,
    "final": 99,
}


class Visits(NamedTuple):
    # The rows that a later visit replaces.
    older: np.ndarray
    most: int


def find_visits(readings: Readings, group: np.ndarray, of_trees: bool = False) -> Visits:
    """`group` numbers the plots or the stands."""
    older, most = np.zeros(readings.size, dtype=bool), 1
    if sizes(group).max(initial=0) < 2:
        return Visits(older, most)
    # Two species of two ages are a mixture.
    by_species = split_by(group, readings["species"])
    with np.errstate(divide="ignore", invalid="ignore"):
        clocks = (
            (readings["measured"], _ONE_VISIT_DAYS, group, True),
            (readings["measured"], _ONE_VISIT_DAYS if of_trees else _ONE_ROW_DAYS, by_species, True),
            (visit_numbers(readings, "rotation"), 0, group, False),
            (visit_numbers(readings), 0, group, False),
            *(() if of_trees else _register_clocks(readings, group, by_species)),
            (np.log(readings["age"]), -math.log(_ONE_AGE), by_species, False),
        )
    for times, slack, within, is_date in clocks:
        times = np.where(np.isfinite(times) & ~older, times, np.nan)
        if np.isnan(times).all():
            continue
        earlier = times < by_group(within, times, "max") - slack
        if earlier.any() and (not of_trees or is_date or _are_whole_visits(readings, within, times, earlier)):
            older |= earlier
            most = max(most, _most_visits(within, times, slack))
    return Visits(older, most)


def _register_clocks(
    readings: Readings, group: np.ndarray, by_species: np.ndarray
) -> Iterator[tuple[np.ndarray, float, np.ndarray, bool]]:
    """A register has a row for each rotation, which need not have been measured."""
    planted, cut, measured = readings["planted"], readings["cut"], readings["measured"]
    if np.isnan(planted).all() and np.isnan(cut).all():
        return
    # Two plantings that were measured together stand side by side.
    is_alone = np.isnan(measured) | (sizes(split_by(group, measured)) == 1)
    yield np.where(is_alone, planted, np.nan), _SHORTEST_ROTATION_DAYS, by_species, True
    has_cut = by_group(group, cut, "max") > -np.inf
    yield np.where(has_cut, np.nan_to_num(cut, nan=_NEVER), np.nan), _ONE_VISIT_DAYS, group, True
    # A row that only gives the dates of a rotation, beside those of its visits.
    is_bare = np.isnan(measured) & ~np.isnan(np.fmax(planted, cut)) & ~readings.has_measures()
    yield np.where(is_bare, 0, np.where(np.isnan(measured), np.nan, 1)), 0, by_species, True


def visit_numbers(readings: Readings, name: str = "visit") -> np.ndarray:
    """The order of 2024, 3, M3, `3ª medição` or III. NaN for a text that has none."""
    which, texts = pd.factorize(readings[name])
    return np.array([*map(_order, texts), np.nan])[which]


def _order(text: str) -> float:
    numbers = [int(number[:9]) for number in _NUMBER.findall(text)]
    if len(numbers) == 2:
        # 2024/1 and 1/2024.
        return max(numbers) + min(numbers) / 10_000
    return (
        numbers[0]
        if len(numbers) == 1
        else next((_ORDINALS[word] for word in words(text) if word in _ORDINALS), np.nan)
    )


def with_dated_visits(readings: Readings) -> Readings:
    """A column called `medição` may hold the dates."""
    if "visit" not in readings.values:
        return readings
    texts = pd.Series(pd.unique(readings["visit"][~pd.isna(readings["visit"])]), dtype=object)
    days, unreadable, _ = read_dates(texts)
    if not len(texts) or unreadable.any() or np.isnan(days).any():
        return readings
    readings = readings.copy()
    readings.values["visit"] = read_dates(pd.Series(readings["visit"], dtype=object))[0]
    readings.rename("visit", "measured")
    return readings


def _are_whole_visits(readings: Readings, plot: np.ndarray, times: np.ndarray, earlier: np.ndarray) -> bool:
    """And not the ages or planting years of single trees."""
    concerned = by_group(plot, earlier.astype(float), "max") > 0
    if (
        "tree" in readings.values
        and varies(split_by(plot, readings["tree"]), np.exp2(pd.factorize(times)[0] % 60), 0)[concerned].mean() > 0.3
    ):
        return True
    visit = split_by(plot, times)[concerned]
    return bool(concerned.sum() >= 3 * len(np.unique(visit)))


def _most_visits(group: np.ndarray, times: np.ndarray, slack: float) -> int:
    table = pd.DataFrame({"group": group, "time": times}).dropna().drop_duplicates().sort_values("time")
    later = table.groupby("group").time.diff() > slack
    return int(later.groupby(table.group).sum().max()) + 1


def latest_plots(table: ShapedTable) -> Remarked[ShapedTable]:
    """Each plot at its latest visit; of a stand whose plots were laid afresh each time, only the latest plots."""
    readings, remarks = table.readings, Remarks()
    plot = groups_of(readings, PLOT_KEY)
    if not table.shape.of_trees and "plot" not in readings.values:
        plot = np.arange(readings.size)
    older, most = find_visits(readings, plot, table.shape.of_trees)
    stand = groups_of(readings, STAND_KEY) if "id" in readings.values else np.full(readings.size, -1)
    if older.any():
        remarks.say(
            tr(
                "Measured more than once; the latest is used: {ids}.",
                ids=names_of(readings, PLOT_KEY, np.flatnonzero(older)),
            )
        )
    lapsed = np.zeros(readings.size, dtype=bool)
    for times, slack in ((readings["measured"], _ONE_SEASON_DAYS), (visit_numbers(readings), 0)):
        times = by_group(plot, np.where(older, np.nan, times), "max")
        lapsed |= (times < by_group(stand, times, "max") - slack) & ~older
    replaced = lapsed & (by_group(stand, older.astype(float), "max") == 0)
    if replaced.any():
        ids = names_of(readings, PLOT_KEY, np.flatnonzero(replaced))
        remarks.warn(tr("Plots left out, since their stand has plots of a later visit: {ids}.", ids=ids))
    ages = by_group(plot, np.where(older | replaced, np.nan, readings["age"]), "max")
    uneven = (lapsed & ~replaced) | (varies(stand, ages, 0.15) & ~older & ~varies(stand, readings["species"]))
    if uneven.any():
        ids = names_of(readings, STAND_KEY, np.flatnonzero(uneven))
        remarks.warn(tr("These stands are a mean of plots of different dates or ages: {ids}.", ids=ids))
    kept = table.take(np.flatnonzero(~older & ~replaced))
    return remarks.on(kept.with_shape(visits=max(most, 1 + int(replaced.any()))))
