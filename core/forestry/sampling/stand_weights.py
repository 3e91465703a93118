"""The sample as the map adds it up: each stand by its own area, and one with no plot at its stratum's mean."""

import math
from typing import NamedTuple

import numpy as np

from ..textbook.sampling import satterthwaite
from .statistics import Design, Estimate, Stratum


class StratumOfStands(NamedTuple):
    # Each with its plots' values.
    sampled: list[Stratum]
    # The areas of the stands that have no plot.
    borrowing: np.ndarray

    @property
    def area(self) -> float:
        return float(sum(stand.area for stand in self.sampled) + self.borrowing.sum())


def estimate_by_stands(strata: list[StratumOfStands], design: Design) -> Estimate:
    """With two plots or more in every stand, this is the stratified estimator with the stands as strata."""
    area, plots = sum(each.area for each in strata), sum(len(stand.values) for each in strata for stand in each.sampled)
    total, within, freedom = 0.0, 0.0, 0
    between: list[tuple[float, int]] = []
    for each in strata:
        counts = np.array([len(stand.values) for stand in each.sampled])
        areas = np.array([stand.area for stand in each.sampled])
        means = np.array([stand.values.mean() for stand in each.sampled])
        shares, borrowed = counts / counts.sum(), each.borrowing.sum()
        total += areas @ means + borrowed * (shares @ means)
        within += _within_stands(each, areas + borrowed * shares, design)
        freedom += int(counts.sum()) - int((counts > 1).sum()) - int((counts == 1).all())
        if borrowed:
            # A stand differs from its stratum's mean as the sampled ones do, and that mean rests on those few.
            spread = means.var(ddof=1) if len(means) > 1 else math.nan
            between.append((spread * (np.sum(each.borrowing**2) + borrowed**2 * np.sum(shares**2)), len(means) - 1))
    variance = within + sum(part for part, _ in between)
    if math.isnan(variance):
        return Estimate(plots, total / area)
    degrees = float(plots - 1 if design.forester else freedom)
    if between and variance:
        degrees = min(degrees, satterthwaite([(within, max(freedom, 1)), *between]))
    return Estimate(plots, total / area, math.sqrt(variance) / area, design.t(degrees))


def _within_stands(stratum: StratumOfStands, weights: np.ndarray, design: Design) -> float:
    """A stand with one plot takes the variance of all its stratum's plots."""
    every = np.concatenate([stand.values for stand in stratum.sampled])
    of_all = every.var(ddof=1) if len(every) > 1 else math.nan
    variance = 0.0
    for stand, weight in zip(stratum.sampled, weights, strict=True):
        count = len(stand.values)
        unsampled = max(1 - count / stand.capacity, 0) if design.forester else 1
        variance += weight**2 * (stand.values.var(ddof=1) if count > 1 else of_all) / count * unsampled
    return variance
