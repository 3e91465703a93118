"""Two visits of a field sheet, as a table each."""

import re

import numpy as np

from ....ground.errors import InputError, wrong_value
from ....ground.language import tr
from ....ground.option_names import option_name
from ....ground.text import squash
from ....tables.arrays import mapped
from ....tables.dates import to_dates
from .groups import PLOT_KEY, by_group, groups_of
from .shape import ShapedTable
from .visits import find_visits, visit_numbers


def two_visits(table: ShapedTable, asked: str) -> tuple[ShapedTable, ShapedTable]:
    """`asked` is `last`, or two values of the visit column, two years, or each plot's own count of visits."""
    readings = table.readings
    if "plot" not in readings.values:
        raise InputError(tr("{file} has no plot column, so no plot can be paired. Add one.", file=table.layer.name))
    plot = groups_of(readings, PLOT_KEY)
    from_last = _counted_from_last(table, plot)
    if squash(asked) in ("last", "ultimas", "ultima"):
        wanted, clocks = [1, 0], [from_last]
    else:
        wanted = sorted(int(part) for part in re.findall(r"\d{1,9}", asked))
        if len(set(wanted)) != 2 or len(wanted) != 2:
            raise wrong_value(f"{option_name('visits')} {asked}", "last; 1,2; 2024,2025")
        years = mapped(to_dates(readings["measured"]), lambda day: day.year).astype(float)
        in_order = by_group(plot, from_last, "max") - from_last + 1
        clocks = [visit_numbers(readings), years, in_order]
        # A plot that was laid later has its first visit in another year.
        clocks = clocks[:2] if np.nanmin(clocks[0], initial=np.inf) < 100 else clocks
    for clock in clocks:
        first, second = (np.flatnonzero(clock == each) for each in wanted)
        if np.isin(plot[first], plot[second]).any():
            return table.take(first), table.take(second)
    message = tr(
        "No plot of {file} has both visits '{visits}'. Give two that it has, or name the visit with --field "
        "visit=COLUMN.",
        file=table.layer.name,
        visits=asked,
    )
    raise InputError(message)


def _counted_from_last(table: ShapedTable, plot: np.ndarray) -> np.ndarray:
    count, rows = np.zeros(len(plot)), np.arange(len(plot))
    while len(rows):
        rows = rows[find_visits(table.readings.spread(rows), plot[rows], table.shape.of_trees).older]
        count[rows] += 1
    return count
