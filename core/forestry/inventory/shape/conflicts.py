"""A key is unique, and what belongs to a plot or a stand is the same on all its rows. Anything else is refused."""

import numpy as np
import pandas as pd

from ....ground.errors import InputError
from ....ground.language import tr
from ....ground.text import squash
from .groups import PLOT_KEY, STAND_KEY, by_group, groups_of, names_of, runs_of, sizes, split_by, varies
from .row_kind import names_classes
from .shape import ShapeChoices, ShapedTable
from .unknown_columns import (
    WITHIN_A_PLOT,
    conflict,
    refuse_restarts,
    refuse_split_plots,
    refuse_unnamed_key,
    telling_columns,
)
from .visits import visit_numbers

_FULL_PLOT = 3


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
        _refuse_unordered_visits(table, plot)
        table = _with_one_area_a_plot(table, plot)
        _refuse_repeated_trees(table, plot)
        refuse_restarts(table, plot, choices)
        refuse_split_plots(table, plot, choices)
        _refuse_strays(table, plot, choices)
        _refuse_uncounted_classes(table, plot, choices)
    elif "plot" not in readings.values:
        refuse_unnamed_key(table, choices, "plot")
    elif (
        twice := (sizes(split_by(plot, readings["species"])) > 1) | ((sizes(plot) > 1) & pd.isna(readings["species"]))
    ).any():
        problem = tr(
            "these plots have two rows of one visit: {plots}.",
            plots=names_of(readings, PLOT_KEY, np.flatnonzero(twice)),
        )
        remedy = tr("Otherwise keep one row of each, or set --rows trees or --rows classes if that is what they are.")
        raise conflict(table, problem, plot, None, remedy)
    _refuse_two_stand_areas(table)
    return table


def _refuse_unordered_visits(table: ShapedTable, plot: np.ndarray) -> None:
    readings = table.readings
    if (varies(plot, readings["visit"]) & np.isnan(visit_numbers(readings))).any():
        message = tr(
            "{file}: a plot has several values of '{column}', and they do not tell which visit is the latest. Write "
            "numbers or dates, or ignore it with --field visit= and no column.",
            file=table.layer.name,
            column=readings.columns["visit"].name,
        )
        raise InputError(message)


def _refuse_uncounted_classes(table: ShapedTable, plot: np.ndarray, choices: ShapeChoices) -> None:
    readings = table.readings
    are_classes = choices.rows == "classes" or (
        names_classes(readings) and sizes(split_by(plot, readings.diameters())).max() == 1
    )
    if are_classes and choices.rows != "trees" and not readings.values.keys() & {"count", "expansion"}:
        message = tr(
            "{file} lists diameter classes, and no column counts their trees. Name it with --field count=COLUMN, or "
            "set --rows trees.",
            file=table.layer.name,
        )
        raise InputError(message)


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
    if not doubled.any() or any(WITHIN_A_PLOT.search(squash(name)) for name in telling_columns(table, tree, None)):
        return
    problem = tr(
        "the trees' numbers repeat within a plot, in rows {rows}.", rows=table.layer.row_names(np.flatnonzero(doubled))
    )
    remedy = tr("If every row is a stem of its own, ignore the numbers with --field tree= and no column.")
    raise conflict(table, problem, tree, None, remedy)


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
