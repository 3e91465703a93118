"""The fit applied to every cell."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ....ground.progress import Progress
from ....shapes.outlines import Cover
from .cells import Cells, Strip
from .forms import Line, Places
from .preview import Preview

BANDS = (("c_tha", "t C/ha"), ("outside", ""))


class Canopy(NamedTuple):
    # A cell whose first predictor is lower holds nothing.
    floor: float
    # By row of the stands, the part that the fit applies to.
    shares: np.ndarray


class CarbonMap:
    def __init__(
        self, cells: Cells, line: Line, plots: Places, group: np.ndarray, offset: np.ndarray, canopy: Canopy
    ) -> None:
        """The group and the offset are by row of the stands; the offset is NaN for one that is not mapped."""
        self.cells, self._line, self._group, self._offset = cells, line, group, offset
        self._canopy = canopy
        used, own = plots.x[:, list(line.form.predictors)], plots.group * (line.form.groups > 1)
        self._lowest, self._highest = (
            np.array([end(used[own == each], axis=0) for each in range(line.form.groups)]) for end in (np.min, np.max)
        )

    def _values(self, strip: Strip) -> tuple[Cover, np.ndarray, np.ndarray]:
        """Each entry's t C/ha, which may be below zero, and whether it is outside the plots' range."""
        is_mapped = ~np.isnan(self._offset[strip.cells.owner])
        entries, x, form = strip.cells.take(is_mapped), strip.x[is_mapped], self._line.form
        group, used = self._group[entries.owner] * (form.groups > 1), x[:, list(form.predictors)]
        is_outside = ((used < self._lowest[group]) | (used > self._highest[group])).any(axis=1)
        values = self._line.predict(x, group) + self._offset[entries.owner]
        of_stand = self._canopy.shares[entries.owner]
        share = np.where(strip.is_mixed[is_mapped], of_stand, (x[:, 0] >= self._canopy.floor) & (of_stand > 0))
        return entries, values * share, is_outside

    def _weights(self, strip: Strip, entries: Cover) -> tuple[np.ndarray, np.ndarray]:
        """Each entry's cell, and its share there. Where stands overlap, a cell is still counted once."""
        cell = entries.row * self.cells.columns + entries.column
        return cell, entries.share / np.maximum(np.bincount(cell, entries.share), 1)[cell]

    def survey(self, heaviest: float, progress: Progress) -> "Survey":
        """`heaviest` is the most that a plot holds."""
        size, preview = len(self._offset), Preview(self.cells.columns, self.cells.rows)
        (covered, outside, deficit, excess), tonnes, clipped = np.zeros((4, size)), 0.0, 0.0
        for strip in self.cells.strips(progress):
            entries, values, is_outside = self._values(strip)
            covered += np.bincount(entries.owner, entries.share, size)
            outside += np.bincount(entries.owner, entries.share * is_outside, size)
            deficit -= np.bincount(entries.owner, entries.share * np.minimum(values, 0), size)
            excess += np.bincount(entries.owner, entries.share * is_outside * np.maximum(values - heaviest, 0), size)
            hectares = self._weights(strip, entries)[1] * self.cells.hectares
            tonnes, clipped = tonnes + hectares @ np.maximum(values, 0), clipped - hectares @ np.minimum(values, 0)
            preview.add(entries._replace(row=entries.row + strip.first), np.maximum(values, 0), is_outside)
        with np.errstate(invalid="ignore"):
            return Survey(
                outside / covered, deficit / covered, excess / covered, float(tonnes), float(clipped), preview
            )

    def strips(self, progress: Progress) -> Iterator[tuple[int, np.ndarray]]:
        """An edge cell holds its stands' carbon over its whole area, so that the cells add up."""
        for strip in self.cells.strips(progress):
            entries, values, is_outside = self._values(strip)
            (cell, weights), size = self._weights(strip, entries), strip.rows * self.cells.columns
            covered, carbon, outside = (
                np.bincount(cell, weights * each, size) for each in (1, np.maximum(values, 0), is_outside)
            )
            bands = np.where(covered > 0, [carbon, outside > covered / 2], np.nan)
            yield strip.first, bands.reshape(2, strip.rows, self.cells.columns)


class Survey(NamedTuple):
    # By row of the stands, the share of its cells that are outside the plots' range.
    outside: np.ndarray
    # And the t C/ha that its cells below zero take from its mean.
    deficit: np.ndarray
    # And what they add to it by holding more than any plot.
    excess: np.ndarray
    tonnes: float
    # What the map gains from holding its cells at zero.
    clipped: float
    preview: Preview
