"""What is taken from a raster, in the same way over a plot and over a cell."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

PERCENTILE = 0.9
# In the band's own unit, which is taken to be metres if the tallest plot is between the other two.
COVER_HEIGHT, _LOWEST_CANOPY, _HIGHEST_CANOPY = 2.0, 3, 100
# With fewer pixels in a plot, only their mean says anything.
FEWEST_PIXELS = 9
# In metres: a pit is no deeper, and a tree no taller.
_DEEPEST_PIT, _TALLEST_TREE = 10, 120
# Times the plots' median, in a band of another unit.
_FAR_ABOVE, _FEWEST_UNMARKED = 8, 3
# With fewer, one more form to choose from wins by luck too often, and the error is understated.
_PLOTS_FOR_THE_CUBE = 20


class Predictor(NamedTuple):
    band: int
    # mean, p90, cover, or the mean's square or cube.
    statistic: str

    @property
    def name(self) -> str:
        return f"b{self.band}_{self.statistic}"


def candidates(bands: Sequence[int], is_fine: bool) -> list[Predictor]:
    """The first band is the canopy; the others give their means."""
    statistics = ("mean", "square", "cube", *(("p90", "cover") if is_fine else ()))
    return [*(Predictor(bands[0], each) for each in statistics), *(Predictor(band, "mean") for band in bands[1:])]


def worth_trying(predictors: Sequence[Predictor], x: np.ndarray) -> list[int]:
    """By the plots' values `x`."""
    skipped = {"cover": not is_a_height(x[:, 0]), "cube": len(x) < _PLOTS_FOR_THE_CUBE}
    return [index for index, each in enumerate(predictors) if not skipped.get(each.statistic)]


def is_a_height(means: np.ndarray) -> bool:
    return bool(_LOWEST_CANOPY < means.max() < _HIGHEST_CANOPY)


def possible_values(means: np.ndarray, uppers: np.ndarray) -> tuple[float, float] | None:
    """From a band's means and upper values over the plots.

    A pixel beyond them is a mark for no data, such as 255 or -99, or a bird.
    """
    usual = float(np.median(means)) if len(means) else 0
    if usual <= 1:
        return None
    # A mark is one value, where young trees in centimetres have many.
    if usual < _TALLEST_TREE / 2 and len(np.unique(uppers[uppers > _TALLEST_TREE])) < _FEWEST_UNMARKED:
        return -_DEEPEST_PIT, _TALLEST_TREE
    # It may be in centimetres.
    return -usual, max(_FAR_ABOVE * usual, 100 * _TALLEST_TREE)


def of_footprint(values: np.ndarray, weights: np.ndarray) -> dict[str, float]:
    """Each pixel has data, and weighs as its share in the plot."""
    order, mean = np.argsort(values), float(np.average(values, weights=weights))
    upper = order[np.searchsorted(np.cumsum(weights[order]), PERCENTILE * weights.sum() * (1 - 1e-9))]
    cover = float(np.average(values > COVER_HEIGHT, weights=weights))
    return {"mean": mean, "square": mean**2, "cube": mean**3, "p90": float(values[upper]), "cover": cover}


def of_cells(values: np.ndarray, statistics: Collection[str]) -> tuple[dict[str, np.ndarray], np.ndarray]:
    """A row of pixels for each cell, which are put out of order. Also returns how many of each have data."""
    sums, counts = values.sum(axis=1).astype(float), np.full(len(values), values.shape[1])
    gaps = np.flatnonzero(np.isnan(sums))
    partial = values[gaps]
    sums[gaps], counts[gaps] = np.nansum(partial, axis=1), (~np.isnan(partial)).sum(axis=1)
    with np.errstate(invalid="ignore"):
        mean = sums / counts
        found = {"mean": mean, "square": mean**2, "cube": mean**2 * mean}
        if "cover" in statistics:
            found["cover"] = np.count_nonzero(values > COVER_HEIGHT, axis=1) / counts
    if "p90" in statistics:
        ranks, whole = (
            np.maximum(np.ceil(PERCENTILE * each * (1 - 1e-9)), 1).astype(int) - 1
            for each in (counts[gaps], values.shape[1])
        )
        values[gaps] = 0
        values.partition(whole, axis=1)
        partial.sort(axis=1)
        found["p90"] = values[:, whole].astype(float)
        found["p90"][gaps] = partial[np.arange(len(gaps)), ranks]
    return found, counts
