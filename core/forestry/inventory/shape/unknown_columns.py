"""A column that is not known may be the very one that tells rows apart."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ....ground.errors import InputError
from ....ground.language import tr
from ....ground.text import squash
from ....tables.arrays import last_filled
from ....tables.numbers import read_numbers
from ....tables.texts import read_texts
from .groups import PLOT_KEY, STAND_KEY, by_group, groups_of, names_of, runs_of, sizes, split_by, typical, varies
from .row_kind import has_outlines
from .shape import ShapeChoices, ShapedTable
from .visits import visit_numbers


def conflict(table: ShapedTable, problem: str, group: np.ndarray, values: np.ndarray | None, remedy: str) -> InputError:
    """A refusal that names the column, if there is one, which tells the rows of a group apart."""
    column, readings = next(telling_columns(table, group, values), None), table.readings
    # As projects they would each count the stand's area.
    is_one_ground = (readings["area"] > 0).any() and not varies(group, readings["area"]).any()
    hint = tr(
        "The column '{column}' tells them apart: name it with --field {variable}=COLUMN if they are different places, "
        "or with --field visit=COLUMN if it orders visits. If they are parts of one stock, such as products, add them "
        "up.",
        column=column,
        variable="project" if not is_one_ground else "transect" if "plot" in readings.values else "plot",
    )
    return InputError(" ".join([f"{table.layer.name}: {problem}", *([hint] if column else []), remedy]))


def telling_columns(table: ShapedTable, group: np.ndarray, values: np.ndarray | None) -> Iterator[str]:
    """Unused columns that split the groups into parts of one value each, or with no values of one row each."""
    # In a trial, each species or clone has its own plot.
    kinds = [table.readings.columns[name].name for name in ("species", "clone") if name in table.readings.columns]
    found = {}
    for name in (
        *table.readings.unused(table.layer.table.columns),
        *(name for name in kinds if name in table.layer.table),
    ):
        labels = read_texts(table.layer.table[name])
        labels = labels[last_filled(pd.isna(labels))]
        parts = split_by(group, labels)
        settles = (sizes(parts) == 1).mean() > 0.9 if values is None else not varies(parts, values).any()
        is_a_measure = (read_numbers(table.layer.table[name]).values % 1 > 0).any()
        if settles and not is_a_measure and not pd.isna(labels).any() and len(set(labels)) <= max(len(labels) / 2, 2):
            found[name] = len(set(labels))
    return iter(sorted(found, key=found.__getitem__))


# Columns under which a tree's number may rightly repeat within a plot.
WITHIN_A_PLOT = re.compile(r"fuste|stem|tronco|perna|haste|linha|fila|row|line|sub|quadr|rebent")


def refuse_restarts(table: ShapedTable, plot: np.ndarray, choices: ShapeChoices) -> None:
    """Plots 1, 2, 3, then 1, 2, 3 again under another value of a column that is not known."""
    run = runs_of(plot)
    again = sizes(run) < sizes(plot)
    if choices.rows or again.mean() <= 0.3 or sizes(run).mean() < 3 or "tree" in table.readings.values:
        return
    if varies(plot, table.readings["species"]).any() and not varies(run, table.readings["species"]).any():
        return
    for name in table.readings.unused(table.layer.table.columns):
        labels = read_texts(table.layer.table[name])
        if (
            not varies(run, labels).any()
            and varies(plot, labels)[again].all()
            and not WITHIN_A_PLOT.search(squash(name))
        ):
            problem = tr(
                "the plots' numbers start again: {plots}.",
                plots=names_of(table.readings, PLOT_KEY, np.flatnonzero(again)),
            )
            raise conflict(table, problem, plot, run + 1.0, tr("If they are the same plots, set --rows trees."))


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
    for name in table.readings.unused(table.layer.table.columns):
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


def refuse_split_plots(table: ShapedTable, plot: np.ndarray, choices: ShapeChoices) -> None:
    """A column cuts most plots into a few long stretches of rows: each may be a plot or a visit of its own."""
    if choices.rows or table.shape.weight == "census":
        return
    kinds = split_by(plot, table.readings["species"])
    for name in (
        name for name in table.readings.unused(table.layer.table.columns) if not WITHIN_A_PLOT.search(squash(name))
    ):
        labels = read_texts(table.layer.table[name])
        parts = split_by(plot, labels)
        is_cut = varies(kinds, labels).mean() > 0.5 and runs_of(parts).max() <= 1.1 * parts.max()
        if (
            is_cut
            and not pd.isna(labels).any()
            and (sizes(parts) >= 3).mean() > 0.9
            and not _follows_size(table, plot, parts)
        ):
            problem = tr("the trees of one plot come in several groups.")
            raise conflict(
                table, problem, plot, parts + 1.0, tr("If they are one plot at one visit, set --rows trees.")
            )


def _follows_size(table: ShapedTable, plot: np.ndarray, parts: np.ndarray) -> bool:
    """As a size class does, in a list that is sorted by diameter."""
    dap = table.readings.diameters()
    within, overall = (by_group(group, dap, "max") - by_group(group, dap, "min") for group in (parts, plot))
    return typical(within) < 0.5 * typical(overall)


def refuse_plots_of_no_stand(table: ShapedTable, choices: ShapeChoices) -> None:
    """Plots that repeat their stand's area, where no column names the stand: each would count that area."""
    readings, area = table.readings, table.readings["area"]
    is_shared = (sizes(runs_of(pd.factorize(area)[0])) > 1) & (area > 0)
    is_plots = "plot_area" in readings.values or (
        table.shape.rows == "plots" and varies(np.zeros(len(area), dtype=int), area).any()
    )
    if choices.rows == "stands" or "id" in readings.values or not is_plots or is_shared.mean() <= 0.5:
        return
    message = tr(
        "{file}: several plots have the same stand area, and no column names the stand. Name it with --field "
        "id=COLUMN, use the plots command, or set --rows stands if each row has its own ground.",
        file=table.layer.name,
    )
    raise InputError(message)
