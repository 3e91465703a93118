"""A key is unique, and what belongs to a plot or a stand is the same on all its rows. Anything else is refused."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ....ground.errors import InputError
from ....ground.language import tr
from ....ground.text import squash
from ....tables.arrays import pick
from ....tables.numbers import read_numbers
from ....tables.texts import read_texts
from .groups import PLOT_KEY, STAND_KEY, by_group, groups_of, names_of, runs_of, sizes, split_by, varies
from .row_kind import has_outlines
from .shape import ShapeChoices, ShapedTable
from .visits import visit_numbers

# Columns under which a tree's number may rightly repeat within a plot.
_WITHIN_A_PLOT = re.compile(r"fuste|stem|tronco|perna|haste|linha|fila|row|line|sub|quadr|rebent")
_FULL_PLOT = 4


def conflict(table: ShapedTable, problem: str, group: np.ndarray, values: np.ndarray | None, remedy: str) -> InputError:
    """A refusal that names the column, if there is one, which tells the rows of a group apart."""
    column = next(telling_columns(table, group, values), None)
    hint = tr(
        "The column '{column}' tells them apart: name it with --field project=COLUMN, or with --field visit=COLUMN if "
        "it orders visits.",
        column=column,
    )
    return InputError(" ".join([f"{table.layer.name}: {problem}", *([hint] if column else []), remedy]))


def telling_columns(table: ShapedTable, group: np.ndarray, values: np.ndarray | None) -> Iterator[str]:
    """Unused columns that split the groups into parts of one value each, or with no values of one row each."""
    # In a trial, each species or clone has its own plot.
    kinds = [table.readings.columns[name].name for name in ("species", "clone") if name in table.readings.columns]
    found = {}
    for name in (*_unused(table), *(name for name in kinds if name in table.layer.table)):
        labels = read_texts(table.layer.table[name])
        labels = pick(labels, np.maximum.accumulate(np.where(pd.isna(labels), 0, np.arange(len(labels)))))
        parts = split_by(group, labels)
        settles = (sizes(parts) == 1).mean() > 0.9 if values is None else not varies(parts, values).any()
        is_a_measure = (read_numbers(table.layer.table[name]).values % 1 > 0).any()
        if settles and not is_a_measure and not pd.isna(labels).any() and len(set(labels)) <= max(len(labels) / 2, 2):
            found[name] = len(set(labels))
    return iter(sorted(found, key=found.__getitem__))


def prove_plots(table: ShapedTable, choices: ShapeChoices) -> ShapedTable:
    """For a field sheet with one visit to each plot."""
    readings = table.readings
    plot = groups_of(readings, PLOT_KEY)
    if "plot" in readings.values and (plot < 0).any():
        rows = table.layer.row_names(np.flatnonzero(plot < 0))
        raise InputError(
            tr("{file}: these rows name no plot: {rows}. Fill it in on every row.", file=table.layer.name, rows=rows)
        )
    if table.shape.of_trees:
        table = _with_one_area_a_plot(table, plot)
        _refuse_repeated_trees(table, plot)
        _refuse_restarts(table, plot, choices)
        _refuse_strays(table, plot, choices)
    elif "plot" not in readings.values:
        refuse_unnamed_key(table, choices, "plot")
    elif (twice := sizes(plot) > 1).any():
        problem = tr(
            "these plots have two rows of one visit: {plots}.",
            plots=names_of(readings, PLOT_KEY, np.flatnonzero(twice)),
        )
        remedy = tr("Otherwise keep one row of each, or set --rows trees or --rows classes if that is what they are.")
        raise conflict(table, problem, plot, None, remedy)
    _refuse_two_stand_areas(table)
    return table


def _with_one_area_a_plot(table: ShapedTable, plot: np.ndarray) -> ShapedTable:
    readings = table.readings
    area, dap = readings["plot_area"], readings.diameters()
    several = varies(plot, area)
    if not several.any() or table.shape.weight in ("baf", "expansion"):
        return table
    # In concentric plots the thicker tree is never on the smaller circle.
    rows = np.flatnonzero(several & (dap > 0) & (area > 0))
    rows = rows[np.lexsort((area[rows], dap[rows], plot[rows]))]
    shrinks = (np.diff(area[rows]) < 0) & (np.diff(plot[rows]) == 0)
    if shrinks.mean() <= 0.03 and varies(plot, area, 0.5)[several].all():
        return table.with_shape(weight="concentric")
    problem = tr(
        "these plots have more than one area: {plots}.", plots=names_of(readings, PLOT_KEY, np.flatnonzero(several))
    )
    raise conflict(table, problem, plot, area, tr("Otherwise correct the areas."))


def _refuse_repeated_trees(table: ShapedTable, plot: np.ndarray) -> None:
    readings = table.readings
    if "tree" not in readings.values:
        return
    tree = np.where(pd.isna(readings["tree"]), -1, split_by(plot, readings["tree"]))
    copies = sizes(tree)
    # A forked tree's stems are on neighbouring rows, and not every tree has the same number of them.
    apart = (copies > 1) & (sizes(runs_of(tree)) < copies)
    all_alike = (by_group(plot, copies, "min") > 1) & (sizes(plot) >= 3 * copies)
    doubled = (by_group(plot, apart.astype(float), "mean") > 0.5) | (all_alike & (all_alike.mean() > 0.8))
    if not doubled.any() or any(_WITHIN_A_PLOT.search(squash(name)) for name in telling_columns(table, tree, None)):
        return
    problem = tr(
        "the trees' numbers repeat within a plot, in rows {rows}.", rows=table.layer.row_names(np.flatnonzero(doubled))
    )
    remedy = tr("If every row is a stem of its own, ignore the numbers with --field tree= and no column.")
    raise conflict(table, problem, tree, None, remedy)


def _refuse_restarts(table: ShapedTable, plot: np.ndarray, choices: ShapeChoices) -> None:
    """Plots 1, 2, 3, then 1, 2, 3 again under another value of a column that is not known."""
    run = runs_of(plot)
    again = sizes(run) < sizes(plot)
    if choices.rows or again.mean() <= 0.3 or sizes(run).mean() < 3 or "tree" in table.readings.values:
        return
    if varies(plot, table.readings["species"]).any() and not varies(run, table.readings["species"]).any():
        return
    for name in _unused(table):
        labels = read_texts(table.layer.table[name])
        if (
            not varies(run, labels).any()
            and varies(plot, labels)[again].all()
            and not _WITHIN_A_PLOT.search(squash(name))
        ):
            problem = tr(
                "the plots' numbers start again: {plots}.",
                plots=names_of(table.readings, PLOT_KEY, np.flatnonzero(again)),
            )
            raise conflict(table, problem, plot, run + 1.0, tr("If they are the same plots, set --rows trees."))


def lone_trees(plot: np.ndarray) -> np.ndarray:
    """The rows that are a plot's only one, where plots are full as a rule."""
    counts = np.bincount(plot)
    return (counts[plot] == 1) & (np.median(counts[counts > 1]) >= _FULL_PLOT if (counts > 1).any() else False)


def _refuse_strays(table: ShapedTable, plot: np.ndarray, choices: ShapeChoices) -> None:
    """A plot of one tree, in the midst of another plot's rows."""
    if choices.rows or len(plot) < 3 or (plot < 0).any():
        return
    if "plot" not in table.readings.values and (sizes(plot) == 1).mean() > 0.8:
        message = tr(
            "{file}: nearly every plot would have one tree. Name the plots with --field plot=COLUMN, or set --rows "
            "trees or --rows plots.",
            file=table.layer.name,
        )
        raise InputError(message)
    strays = 1 + np.flatnonzero(lone_trees(plot)[1:-1] & (plot[:-2] == plot[2:]))
    if len(strays):
        message = tr(
            "{file}, rows {rows}: the plot {plots} has one tree, in the midst of another plot. Correct its number, or "
            "set --rows trees if it is right.",
            file=table.layer.name,
            rows=table.layer.row_names(strays),
            plots=names_of(table.readings, PLOT_KEY, strays),
        )
        raise InputError(message)


def _refuse_two_stand_areas(table: ShapedTable) -> None:
    readings = table.readings
    if "area" not in readings.values or not readings.values.keys() & {"id", "plot"}:
        return
    key = STAND_KEY if "id" in readings.values else PLOT_KEY
    stand = groups_of(readings, key)
    if (several := varies(stand, readings["area"])).any():
        problem = tr(
            "these stands have more than one area: {ids}.", ids=names_of(readings, key, np.flatnonzero(several))
        )
        remedy = tr(
            "Otherwise correct the areas, or name the column with --field plot_area=COLUMN if they are the plots'."
        )
        raise conflict(table, problem, stand, readings["area"], remedy)


def refuse_unnamed_key(table: ShapedTable, choices: ShapeChoices, variable: str) -> None:
    """Under one value of a column that is not known, the rows grow with age: they are visits to one place."""
    readings = table.readings
    is_added_up = variable == "plot" or (readings["area"] > 0).any()
    if choices.rows or not is_added_up or has_outlines(table.layer):
        return
    times = next(
        (each for each in (readings["measured"], visit_numbers(readings), readings["age"]) if not np.isnan(each).any()),
        None,
    )
    size = next((readings[name] for name in ("hdom", "ht", "dap", "volume", "ba") if (readings[name] > 0).any()), None)
    if times is None or size is None or np.ptp(times) == 0:
        return
    for name in _unused(table):
        labels = read_texts(table.layer.table[name])
        if pd.isna(labels).any() or len(set(labels)) > 0.6 * len(labels):
            continue
        place = split_by(groups_of(readings, STAND_KEY), labels)
        order = np.lexsort((times, place))
        same = np.diff(place[order]) == 0
        grows = (np.diff(times[order]) > 0) & (np.diff(size[order]) > 0)
        keeps_its_area = not varies(place, readings["area"], 0.1).any()
        if same.sum() >= 3 and place.max() > 0 and grows[same].mean() > 0.9 and keeps_its_area:
            message = tr(
                "{file}: the rows under each value of '{column}' look like visits to one place. Name it with "
                "--field {variable}=COLUMN, or set --rows if each row is a place of its own.",
                file=table.layer.name,
                column=name,
                variable=variable,
            )
            raise InputError(message)


def _unused(table: ShapedTable) -> list[str]:
    used = {column.name for column in table.readings.columns.values()}
    return [name for name in table.layer.table.columns if name not in used]
