"""A field sheet, and its plots."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...ground.errors import InputError
from ...ground.language import some, tr
from ...ground.remarks import Remarked, Remarks
from ...ground.text import squash
from ...ground.variables import STAND_VARIABLES, TREE_VARIABLES
from ...tables.arrays import pick, table_of
from ...tables.headers import STRONG, recognise
from ...tables.keys import keys_of, labels_of
from ...tables.layer import Layer
from ...tables.numbers import read_numbers
from ..inventory.read_variables import ReadTable
from ..inventory.readings import Readings

_STEM_COLUMN = re.compile(r"(dap|cap|dbh)([1-9]|1[0-2])(cm)?")
# A plot may take a few days to measure; a longer gap is another inventory.
_ONE_VISIT_DAYS = 60


@dataclass(frozen=True)
class FieldSheet:
    layer: Layer
    readings: Readings
    # Each row's plot, numbered in order of appearance.
    plot: np.ndarray
    # Each row's row in the layer.
    source: np.ndarray
    of_trees: bool

    @property
    def plots(self) -> int:
        return int(self.plot.max()) + 1

    def first_rows(self, present: np.ndarray | None = None) -> np.ndarray:
        """For each plot its first row, or its first where `present`; -1 if it has none."""
        rows = np.arange(len(self.plot)) if present is None else np.flatnonzero(present)
        first = np.full(self.plots, -1)
        first[self.plot[rows[::-1]]] = rows[::-1]
        return first

    def by_plot(self, name: str) -> np.ndarray:
        """A value of the whole plot, which sheets often write on its first row only."""
        values = self.readings[name]
        return pick(values, self.first_rows(~pd.isna(values)))


SHEET_VARIABLES = (*TREE_VARIABLES, *STAND_VARIABLES)


def find_plots(table: ReadTable, named: Mapping[str, str]) -> Remarked[FieldSheet]:
    """Tells a tree list from a table of plots, numbers the plots, and keeps each one's latest visit."""
    readings, layer = table.readings.copy(), table.layer
    has = set(readings.values)
    repeats = "plot" in has and pd.Series(readings["plot"], dtype=object).duplicated().mean() > 0.5
    of_trees = bool(has & {"dap", "cap"}) and not has & {"ba", "dg"} and (repeats or not has & {"n", "volume"})
    if of_trees:
        _as_tree_list(layer, readings, named)
    labels = [readings[name] for name in ("stratum", "farm", "id", "plot") if name in readings.values]
    plot = pd.factorize(keys_of(labels))[0] if "plot" in has else np.arange(len(layer))
    if (plot < 0).any():
        unnamed = some([str(row + 1) for row in np.flatnonzero(plot < 0)])
        message = tr("{file}: these rows name no plot: {rows}. Fill it in on every row.", file=layer.name, rows=unnamed)
        raise InputError(message)
    with Remarks() as remarks:
        rows = _latest_visit(readings, plot, labels, remarks)
        plot = pd.factorize(plot[rows])[0]
        twice = rows[pd.Series(plot).duplicated().to_numpy()]
        if not of_trees and len(twice):
            plots = some(labels_of(labels, twice))
            raise InputError(tr("These plots have two rows of one age: {plots}. Keep one of each.", plots=plots))
    sheet = FieldSheet(layer, readings.spread(rows), plot, rows, of_trees)
    kind = tr("a tree list") if of_trees else tr("a table of plot summaries")
    remarks.say(tr("{file} is read as {kind}: {count} plots.", file=layer.name, kind=kind, count=sheet.plots))
    return remarks.on(sheet)


def _as_tree_list(layer: Layer, readings: Readings, named: Mapping[str, str]) -> None:
    if "plot" not in readings.values:
        raise InputError(tr("{file} has no plot column. Name it with --field plot=COLUMN.", file=layer.name))
    if (
        "volume" in readings.values
        and "tree_volume" not in readings.values
        and readings.columns["volume"].unit in ("", "m3")
    ):
        readings.values["tree_volume"], readings.columns["tree_volume"] = readings["volume"], readings.columns["volume"]
    # Here N numbers the trees, and a bare "id" may.
    unused = ["n", "volume"]
    if "id" in readings.values and "id" not in named and recognise(readings.columns["id"].name)[0].rank != STRONG:
        unused += ["id"] if len(set(zip(readings["id"], readings["plot"], strict=True))) > len(layer) / 2 else []
    for name in unused:
        for store in (readings.values, readings.columns, readings.faults):
            store.pop(name, None)
    for name in ("stratum", "farm", "id"):
        if name in readings.values:
            # Written on a plot's first row only, a label would split the plot in two.
            runs = np.cumsum(np.append(True, readings["plot"][1:] != readings["plot"][:-1]))
            known = np.maximum.accumulate(np.where(pd.isna(readings[name]), 0, np.arange(len(runs))))
            readings.values[name] = pick(readings[name], np.where(runs[known] == runs, known, -1))


def _latest_visit(readings: Readings, plot: np.ndarray, labels: list[np.ndarray], remarks: Remarks) -> np.ndarray:
    day, age = (pd.Series(readings[name]) for name in ("measured", "age"))
    older = day < day.groupby(plot).transform("max") - _ONE_VISIT_DAYS
    older = (older | (day.isna() & (age < 0.97 * age.groupby(plot).transform("max")))).to_numpy()
    if older.any():
        remarks.say(
            tr(
                "Measured more than once; the latest is used: {ids}.",
                ids=some(labels_of(labels, np.flatnonzero(older))),
            )
        )
    return np.flatnonzero(~older)


def one_row_a_stem(layer: Layer, named: Mapping[str, str]) -> Remarked[Layer]:
    """A sheet with the columns dap1, dap2... has a tree's stems side by side."""
    stems = [name for name in layer.table.columns if _STEM_COLUMN.fullmatch(squash(name))]
    remarks = Remarks()
    if len(stems) < 2 or {"dap", "cap"} & named.keys():
        return remarks.on(layer)
    filled = [
        np.flatnonzero(~(read_numbers(layer.table[name]).values <= 0) & layer.table[name].notna()) for name in stems
    ]
    if len(filled[1]) > 0.9 * len(filled[0]):
        message = tr(
            "{file}: {columns} could be a tree's stems, or two readings of one. Give each stem its own row.",
            file=layer.name,
            columns=stems,
        )
        raise InputError(message)
    filled[0] = np.arange(len(layer))
    rows = np.concatenate(filled)
    columns = {
        name: layer.table[name].iloc[rows].reset_index(drop=True) for name in layer.table.columns if name not in stems
    }
    parts = [layer.table[name].iloc[part] for name, part in zip(stems, filled, strict=True)]
    columns[squash(stems[0])[:3]] = pd.concat(parts, ignore_index=True)
    remarks.say(tr("The columns {columns} are taken as the stems of one tree.", columns=stems))
    geometry = layer.geometry.take(rows) if layer.geometry else None
    return remarks.on(replace(layer, table=table_of(columns), geometry=geometry))
