"""Stands from their plots. One with no plot takes its stratum's mean."""

import numpy as np
from scipy import sparse

from ...ground.codes import WARNING, severity
from ...ground.notes import Notes
from .groups import joined_by
from .placement import Placement
from .strata import Strata


class StandMeans:
    def __init__(self, placement: Placement, strata: Strata, usable: np.ndarray) -> None:
        count = placement.count
        plots = np.flatnonzero(usable & (placement.stand_of_plot >= 0))
        layered = plots[strata.of_plot[plots] >= 0]
        # Groups are the stands, then the strata, then one that is always empty.
        self._groups = np.concatenate([placement.stand_of_plot[plots], count + strata.of_plot[layered]])
        self._plots = np.concatenate([plots, layered])
        shape = (count + len(strata.names) + 1, len(usable))
        self._members = sparse.csr_matrix((np.ones(len(self._plots)), (self._groups, self._plots)), shape=shape)
        sizes, stand = np.bincount(self._groups, minlength=shape[0]), placement.stand_of_row
        self.plots = sizes[stand]
        self._had_plots = np.isin(stand, placement.stand_of_plot)
        # A stand whose own plots all failed is not hidden behind its stratum's mean.
        borrows = ~self._had_plots & (strata.of_stand[stand] >= 0)
        # The group whose mean each row of the stands takes.
        self.group = np.where(borrows, count + strata.of_stand[stand], stand)
        self._empty, self._borrows = sizes[self.group] == 0, borrows
        self._stratum_names = np.array([*strata.names, ""], dtype=object)[strata.of_stand[stand]]
        self._placement, self._usable = placement, usable

    def mean(self, values: np.ndarray) -> np.ndarray:
        """NaN if any plot lacks the value."""
        return self.of_groups(values, np.arange(self._members.shape[0]))[self.group]

    def of_groups(self, values: np.ndarray, groups: np.ndarray) -> np.ndarray:
        """`values` is by plot, with draws as a second axis if there are any."""
        members = self._members[groups]
        counts = np.asarray(members.sum(axis=1))
        with np.errstate(invalid="ignore"):
            return np.asarray(members @ values / (counts if values.ndim > 1 else counts.ravel()))

    def mean_of_known(self, values: np.ndarray) -> np.ndarray:
        """For a tree's size or a date, which an empty plot does not have."""
        with np.errstate(invalid="ignore", divide="ignore"):
            return self.mean(np.nan_to_num(values)) / self.mean((~np.isnan(values)).astype(float))

    def texts(self, values: np.ndarray) -> np.ndarray:
        return joined_by(values[self._plots], self._groups, self._members.shape[0])[self.group]

    def notes(self, plots: Notes) -> Notes:
        """The stands' notes, from those of their plots."""
        notes = Notes(len(self.plots))
        placement = self._placement
        notes.add("no_plots", self._empty & ~self._had_plots)
        notes.add("stratum_mean", self._borrows & ~self._empty, self._stratum_names[self._borrows & ~self._empty])
        notes.add("one_plot", self.plots == 1)
        lost = np.bincount(
            placement.stand_of_plot[~self._usable & (placement.stand_of_plot >= 0)], minlength=placement.count
        )[placement.stand_of_row]
        notes.add(
            "plots_left_out", (lost > 0) & ~self._empty, [str(count) for count in lost[(lost > 0) & ~self._empty]]
        )
        # A stand bears the warnings of its estimated plots, or the failures of its plots if none was estimated.
        carried, empty = Notes(placement.count), np.isin(placement.stand_of_plot, placement.stand_of_row[self._empty])
        grave = Notes(plots.size, [note for note in plots.items if severity(note.code) >= WARNING])
        carried.gather(grave, np.where(self._usable | empty, placement.stand_of_plot, -1))
        return notes + carried.spread(placement.stand_of_row)
