"""A field sheet, and its plots."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...ground.language import tr
from ...ground.remarks import Remarked, Remarks
from ...ground.variables import AMOUNTS
from ...tables.arrays import pick
from ...tables.layer import Layer
from ..inventory.readings import Readings
from ..inventory.shape.bases import per_hectare
from ..inventory.shape.conflicts import prove_plots
from ..inventory.shape.groups import PLOT_KEY, groups_of
from ..inventory.shape.prove import described
from ..inventory.shape.shape import Shape, ShapeChoices, ShapedTable
from ..inventory.shape.visits import latest_plots


@dataclass(frozen=True)
class FieldSheet:
    layer: Layer
    readings: Readings
    # Each row's plot, numbered in order of appearance.
    plot: np.ndarray
    shape: Shape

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


def find_plots(table: ShapedTable, choices: ShapeChoices) -> Remarked[FieldSheet]:
    """Keeps each plot's latest visit, proves its key, and numbers the plots."""
    with Remarks() as remarks:
        table = remarks.take(_without_empty_rows(table))
        table = prove_plots(remarks.take(latest_plots(table)), choices)
        readings, plot = table.readings.copy(), np.arange(len(table.layer))
        if table.shape.of_trees or "plot" in readings.values:
            plot = pd.factorize(groups_of(readings, PLOT_KEY))[0]
        if table.shape.rows == "trees" and len(plot) > 2 and plot.max() + 1 == len(plot):
            remarks.warn(tr("Every plot has one tree. If the rows are plot summaries, add their N or volume."))
        if not table.shape.of_trees:
            hectares = {"plot": readings["plot_area"] / 1e4}
            readings, per = remarks.take(per_hectare(table.layer.name, readings, hectares, choices.per))
            table = table.with_shape(per=per)
    return remarks.on(FieldSheet(table.layer, readings, plot, described(table)))


def _without_empty_rows(table: ShapedTable) -> Remarked[ShapedTable]:
    """Those with notes or sums beside the table, and nothing in it."""
    readings, remarks = table.readings, Remarks()
    empty = pd.isna(readings["plot"]) & ("plot" in readings.values)
    for name in readings.values.keys() & {*AMOUNTS, "dap", "cap", "dg", "ht", "hdom", "condition", "tree"}:
        empty &= pd.isna(readings[name]) & ~readings.rejected(name)
    if empty.any() and not empty.all():
        rows = table.layer.row_names(np.flatnonzero(empty))
        remarks.say(
            tr("{file}: left out for having no plot and no measure, rows {rows}.", file=table.layer.name, rows=rows)
        )
        table = table.take(np.flatnonzero(~empty))
    return remarks.on(table)
