"""The model interval of plots, carried to their stands draw by draw."""

import numpy as np

from ...ground.language import tr
from ...ground.limits import PLOT_DRAWS, refuse_over
from ...ground.notes import Notes
from ...ground.progress import Progress
from ..stock.evaluate import Stock
from ..stock.uncertainty import CELLS, Interval, Simulation, SimulationSettings, with_unknown_errors
from .stand_means import StandMeans
from .strata import Strata


class PlotDraws:
    def __init__(
        self, stock: Stock, plot: np.ndarray, plots: int, settings: SimulationSettings, progress: Progress
    ) -> None:
        """`plot` is the plot of each row of the stock."""
        self._simulation = simulation = Simulation(stock, settings)
        refuse_over(PLOT_DRAWS, plots * simulation.draws, tr("Plots × draws"), tr("Use fewer draws."))
        self._values = np.zeros((plots, simulation.draws))
        for rows, values in simulation.batches(progress):
            np.add.at(self._values, plot[rows], values.T)
        self.unknown = np.bincount(plot, simulation.unknown, plots) > 0
        self._step = max(CELLS // simulation.draws, 1)

    def _batches(self, size: int) -> list[slice]:
        return [slice(start, start + self._step) for start in range(0, size, self._step)]

    def of_plots(self, stock: np.ndarray) -> np.ndarray:
        limits = np.hstack([self._simulation.limits(self._values[rows].T) for rows in self._batches(len(stock))])
        return np.where(stock > 0, limits, stock)

    def of_stands(
        self, means: StandMeans, stock: np.ndarray, area: np.ndarray, notes: Notes
    ) -> tuple[np.ndarray, Notes, Interval]:
        # The stands that borrow one stratum's mean share its draws.
        groups, which = np.unique(means.group, return_inverse=True)
        limits, totals = np.empty((2, len(groups))), np.zeros(self._simulation.draws)
        weights = np.bincount(which, np.nan_to_num(area + 0 * stock))
        for rows in self._batches(len(groups)):
            values = np.nan_to_num(means.of_groups(self._values, groups[rows])).T
            limits[:, rows] = self._simulation.limits(values)
            totals += values @ weights[rows]
        limits = limits[:, which]
        unknown = means.mean(self.unknown.astype(float)) > 0
        interval = self._simulation.interval(totals, stock * area, unknown)
        return np.where(stock > 0, limits, stock), with_unknown_errors(notes, unknown), interval

    def of_strata(self, strata: Strata, stock: np.ndarray) -> Interval:
        """The estate's interval where there are no stands."""
        usable = ~np.isnan(stock) & (strata.of_plot >= 0)
        counts = np.bincount(strata.of_plot[usable], minlength=len(strata.names))
        weights = np.zeros(len(stock))
        weights[usable] = np.nan_to_num(strata.areas / np.maximum(counts, 1))[strata.of_plot[usable]]
        return self._simulation.interval(weights @ self._values, stock * weights, self.unknown)
