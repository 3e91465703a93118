"""The sampling error of a simple or stratified sample, after CDM AR-TOOL14 v4.2 and AR-TOOL03."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from ..textbook.sampling import (
    conservative_mean,
    discount_pct,
    plots_needed,
    stratified_mean,
    stratified_standard_error,
)

TARGET_PCT = 10.0


class Stratum(NamedTuple):
    values: np.ndarray
    area: float = math.nan
    # How many plots would fill it; infinite for Bitterlich points or an unknown area.
    capacity: float = math.inf


@dataclass(frozen=True)
class Design:
    confidence: float = 90
    # The forester's form has the finite-population term and n - 1 degrees of freedom.
    forester: bool = False

    def t(self, freedom: float) -> float:
        level = 0.5 + self.confidence / 200
        return float(special.ndtri(level) if math.isinf(freedom) else special.stdtrit(freedom, level))


@dataclass(frozen=True)
class Estimate:
    """Its errors are NaN, never zero, if a stratum has a single plot."""

    plots: int
    mean: float
    standard_error: float = math.nan
    t: float = math.nan
    # The plots that each stratum needs for the whole to meet the target.
    needed: tuple[int, ...] = ()

    @property
    def half_width(self) -> float:
        return self.t * self.standard_error

    @property
    def error_pct(self) -> float:
        return 100 * self.half_width / abs(self.mean) if self.mean else math.nan

    @property
    def discount_pct(self) -> float:
        return discount_pct(self.error_pct)

    @property
    def conservative(self) -> float:
        return conservative_mean(self.mean, self.half_width, self.discount_pct)


def estimate(strata: list[Stratum], design: Design) -> Estimate:
    """One stratum makes it a simple sample."""
    counts = np.array([len(stratum.values) for stratum in strata])
    areas = np.array([stratum.area for stratum in strata]) if len(strata) > 1 else np.ones(1)
    weights = areas / areas.sum()
    plots = int(counts.sum())
    mean = stratified_mean(weights, np.array([stratum.values.mean() for stratum in strata]))
    if counts.min() < 2:
        return Estimate(plots, mean)
    deviations = np.array([stratum.values.std(ddof=1) for stratum in strata])
    capacities = np.array([stratum.capacity for stratum in strata])
    unsampled = np.maximum(1 - counts / capacities, 0) if design.forester else 1.0
    standard_error = stratified_standard_error(weights, deviations, counts, unsampled)
    t = design.t(plots - (1 if design.forester else len(strata)))
    needed = _allocate(weights, deviations, capacities.sum(), mean * TARGET_PCT / 100, design) if mean > 0 else ()
    return Estimate(plots, mean, standard_error, t, needed)


def _allocate(
    weights: np.ndarray, deviations: np.ndarray, capacity: float, half_width: float, design: Design
) -> tuple[int, ...]:
    """The plots that each stratum needs."""
    count = plots_needed(weights, deviations, design.t(math.inf), half_width, capacity)
    if count < 30:
        freedom = max(math.ceil(count) - 1, 1)
        count = plots_needed(weights, deviations, design.t(freedom), half_width, capacity)
    spread = weights @ deviations
    shares = weights * deviations / spread if spread else weights
    # Two at least, or the stratum would have no variance.
    return tuple(max(math.ceil(count * share - 1e-9), 2) for share in shares)
