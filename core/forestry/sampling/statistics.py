"""The sampling error of a simple or stratified sample, after CDM AR-TOOL14 v4.2 and AR-TOOL03."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

TARGET_PCT = 10.0
# Upper limits of the uncertainty in per cent, inclusive, and the share of the half-width taken off.
_DISCOUNTS = ((10, 0), (15, 25), (20, 50), (30, 75), (math.inf, 100))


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


@dataclass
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
        return 100 * self.half_width / self.mean if self.mean else math.nan

    @property
    def discount_pct(self) -> float:
        return next((share for limit, share in _DISCOUNTS if round(self.error_pct, 9) <= limit), math.nan)

    @property
    def conservative(self) -> float:
        return float(np.maximum(self.mean - self.half_width * self.discount_pct / 100, 0))


def estimate(strata: list[Stratum], design: Design) -> Estimate:
    """One stratum makes it a simple sample."""
    counts = np.array([len(stratum.values) for stratum in strata])
    areas = np.array([stratum.area for stratum in strata]) if len(strata) > 1 else np.ones(1)
    weights = areas / areas.sum()
    result = Estimate(int(counts.sum()), float(weights @ [stratum.values.mean() for stratum in strata]))
    if counts.min() < 2:
        return result
    deviations = np.array([stratum.values.std(ddof=1) for stratum in strata])
    capacities = np.array([stratum.capacity for stratum in strata])
    unsampled = np.maximum(1 - counts / capacities, 0) if design.forester else 1
    result.standard_error = float(np.sqrt(np.sum(weights**2 * deviations**2 / counts * unsampled)))
    result.t = design.t(result.plots - (1 if design.forester else len(strata)))
    if result.mean > 0:
        result.needed = _plots_needed(weights, deviations, capacities.sum(), result.mean * TARGET_PCT / 100, design)
    return result


def _plots_needed(
    weights: np.ndarray, deviations: np.ndarray, capacity: float, error: float, design: Design
) -> tuple[int, ...]:
    spread = weights @ deviations

    def size(t: float) -> float:
        return float(t**2 * spread**2 / (error**2 + t**2 * (weights @ deviations**2) / capacity))

    count = size(design.t(math.inf))
    if count < 30:
        count = size(design.t(max(math.ceil(count) - 1, 1)))
    shares = weights * deviations / spread if spread else weights
    # Two at least, or the stratum would have no variance.
    return tuple(max(math.ceil(count * share - 1e-9), 2) for share in shares)
