"""The stands' part of a raster, read a strip at a time and summarised into cells of the plots' size."""

import math
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import NamedTuple

import numpy as np
import shapely

from ....ground.errors import InputError
from ....ground.language import tr
from ....ground.progress import Progress
from ....shapes.outlines import TOUCHED, Cover, Outlines
from ....tables.arrays import only
from ....tables.raster import Window
from .footprints import Footprints
from .frame import Frame, cores_of
from .predictors import of_cells

_WINDOW_PIXELS, _STRIP_CELLS = 6_000_000, 500_000
# The strips are kept for the second pass while they hold no more numbers than this.
_KEPT_NUMBERS = 30_000_000
Part = tuple[Cover, np.ndarray, np.ndarray]


class Strip(NamedTuple):
    """An entry for each stand and cell with data. One on an edge is of the pixels that are wholly its stand's."""

    first: int
    rows: int
    # Its shares are those that have data.
    cells: Cover
    x: np.ndarray
    # It has no such pixel, and its own would bring in the road or the neighbour.
    is_mixed: np.ndarray


class StandCells(NamedTuple):
    """By row of the stands."""

    # The mean predictors where it has a canopy.
    x: np.ndarray
    # The share that has data, and of that the share that has a canopy.
    covered: np.ndarray
    canopy: np.ndarray
    # It has only mixed pixels.
    is_narrow: np.ndarray


class Cells:
    def __init__(self, frame: Frame, shapes: np.ndarray, plots: Footprints, plot_area: float) -> None:
        """`shapes` are the stands in pixels, with None for one that is not to be mapped."""
        self.frame, self.predictors, raster = frame, plots.predictors, frame.raster
        self.across, self.down = (max(round(math.sqrt(plot_area) / side), 1) for side in plots.pixel)
        self.hectares = self.across * self.down * plots.pixel[0] * plots.pixel[1] / 1e4
        size, whole = np.array([self.across, self.down]), shapely.box(0, 0, raster.width, raster.height)
        on_raster = only(shapely.intersects(shapes, whole), shapes)
        box = np.clip(shapely.total_bounds(on_raster), 0, [raster.width, raster.height] * 2)
        if np.isnan(box).any():
            raise InputError(tr("No stand lies on {file}. Check both coordinate systems.", file=raster.name))
        corner = np.floor(box[:2] / size)
        self.left, self.top = (corner * size).astype(int).tolist()
        self.columns, self.rows = np.maximum(np.ceil(box[2:] / size) - corner, 1).astype(int).tolist()
        self._outlines = Outlines(shapely.transform(on_raster, lambda xy: xy / size - corner))
        self._cores = Outlines(shapely.transform(cores_of(on_raster), lambda xy: xy / size - corner))
        # Each stand's size in cells.
        self.sizes = shapely.area(shapes) / size.prod()
        self._kept: list[Strip] | None = None
        self._means: np.ndarray | None = None

    @property
    def transform(self) -> tuple[float, ...]:
        west, width, _, north, _, height = self.frame.raster.transform
        return west + self.left * width, self.across * width, 0, north + self.top * height, 0, self.down * height

    def strips(self, progress: Progress) -> Iterator[Strip]:
        kept: list[Strip] = []
        numbers = 0
        for strip in self._kept or self._read():
            progress(strip.first / self.rows)
            numbers += strip.x.size + 4 * len(strip.x)
            kept = [*kept, strip] if numbers <= _KEPT_NUMBERS else []
            if self._means is not None:
                strip.x[strip.is_mixed] = self._means[strip.cells.owner[strip.is_mixed]]
            yield strip
        self._kept = kept or None

    def _read(self) -> Iterator[Strip]:
        """One thread reads, since a raster is not safe in two, while others summarise."""
        pixels = self.across * self.down
        height = max(min(_WINDOW_PIXELS // pixels, _STRIP_CELLS) // self.columns, 1)
        width = max(_WINDOW_PIXELS // (pixels * height * len({each.band for each in self.predictors})), 1)
        with ThreadPoolExecutor(2) as pool:
            pending: deque[tuple[int, int, list[Future[Part]]]] = deque()
            for first in range(0, self.rows, height):
                rows, parts = min(height, self.rows - first), []
                cover = self._outlines.cover(first, rows, self.columns)
                for part in np.unique(cover.column // width):
                    cells = cover.take(cover.column // width == part)
                    parts.append(pool.submit(self._summarised, cells, first, rows, self._windows(cells, first, rows)))
                    wait(parts[:-2])
                pending.append((first, rows, parts))
                if len(pending) > 2:
                    yield self._joined(*pending.popleft())
            while pending:
                yield self._joined(*pending.popleft())

    def _windows(self, cells: Cover, first: int, rows: int) -> dict[int, np.ndarray]:
        left, columns = int(cells.column.min()), int(np.ptp(cells.column)) + 1
        window = Window(
            self.left + left * self.across, self.top + first * self.down, columns * self.across, rows * self.down
        )
        return {band: self.frame.read(band, window) for band in {each.band for each in self.predictors}}

    def _summarised(self, cells: Cover, first: int, rows: int, windows: dict[int, np.ndarray]) -> Part:
        pixels = self.across * self.down
        own, edges = np.full(len(cells.row), pixels), np.flatnonzero(cells.share < 1 - TOUCHED)
        holds = self._cores.holds(cells.take(edges), first, rows, self.columns, (self.down, self.across))
        is_mixed = np.zeros(len(own), dtype=bool)
        is_mixed[edges] = ~holds.any(axis=1)
        holds[is_mixed[edges]] = True
        own[edges] = holds.sum(axis=1)
        found, fewest = {}, own
        for band, window in windows.items():
            blocks = window.reshape(rows, self.down, -1, self.across)
            values = blocks[cells.row, :, cells.column - cells.column.min(), :].reshape(-1, pixels)
            values[edges] = np.where(holds, values[edges], np.float32(np.nan))
            found[band], counts = of_cells(values, [each.statistic for each in self.predictors if each.band == band])
            fewest = np.minimum(fewest, counts)
        x, has_data = np.column_stack([found[each.band][each.statistic] for each in self.predictors]), fewest > 0
        return cells._replace(share=cells.share * fewest / own).take(has_data), x[has_data], is_mixed[has_data]

    def _joined(self, first: int, rows: int, parts: list[Future[Part]]) -> Strip:
        none = np.empty(0, dtype=int)
        empty = Cover(none, none, none, np.empty(0)), np.empty((0, len(self.predictors))), np.empty(0, dtype=bool)
        covers, values, mixed = zip(empty, *(part.result() for part in parts), strict=True)
        cells = Cover(*map(np.concatenate, zip(*covers, strict=True)))
        return Strip(first, rows, cells, np.concatenate(values), np.concatenate(mixed))

    def by_stand(self, floor: float, progress: Progress) -> StandCells:
        """`floor` is the first predictor's value under which a cell has no canopy.

        From then on, a mixed cell has its stand's means.
        """
        size = len(self.sizes)
        sums = np.zeros((2 + len(self.predictors), 2 * size))
        for _, _, cells, x, is_mixed in self.strips(progress):
            place, wooded = cells.owner + size * is_mixed, cells.share * (x[:, 0] >= floor)
            sums += [np.bincount(place, each, 2 * size) for each in (cells.share, wooded, *(wooded * x.T))]
        pure, mixed = sums[:, :size], sums[:, size:]
        taken = np.where(pure[0] > 0, pure, mixed)
        with np.errstate(invalid="ignore"):
            self._means = np.nan_to_num(taken[2:] / taken[1]).T
            covered, canopy = np.nan_to_num([np.minimum((pure[0] + mixed[0]) / self.sizes, 1), taken[1] / taken[0]])
        return StandCells(self._means, covered, canopy, pure[0] == 0)
