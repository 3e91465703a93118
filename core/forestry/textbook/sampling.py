"""A stratified sample. The arrays have one value for each stratum, and `weights` are the shares of the area."""

import math
from collections.abc import Sequence

import numpy as np

# Upper limits of the uncertainty in per cent, inclusive, and the share of the half-width taken off.
_DISCOUNTS = ((10, 0), (15, 25), (20, 50), (30, 75), (math.inf, 100))


def stratified_mean(weights: np.ndarray, means: np.ndarray) -> float:
    """b = Σ w b_i. Source: CDM AR-TOOL14 v4.2."""
    return float(weights @ means)


def stratified_standard_error(
    weights: np.ndarray, deviations: np.ndarray, plots: np.ndarray, unsampled: np.ndarray | float = 1.0
) -> float:
    """√(Σ w² s² / n). Source: CDM AR-TOOL14 v4.2. `unsampled` is the finite-population term, which the tool omits."""
    return float(np.sqrt(np.sum(weights**2 * deviations**2 / plots * unsampled)))


def discount_pct(error_pct: float) -> float:
    """The share of the half-width that an uncertainty costs. Source: CDM AR-TOOL14 v4.2."""
    for limit, share in _DISCOUNTS:
        if round(error_pct, 9) <= limit:
            return share
    return math.nan


def conservative_mean(mean: float, half_width: float, discount: float) -> float:
    """The mean less `discount` per cent of the half-width, and never negative. Source: CDM AR-TOOL14 v4.2."""
    return float(np.maximum(mean - half_width * discount / 100, 0))


def error_of_difference(one: np.ndarray | float, other: np.ndarray | float) -> np.ndarray:
    """√((u1 C1)² + (u2 C2)²), from the half-widths of two independent stocks. Source: CDM AR-TOOL14 v4.2."""
    return np.asarray(np.hypot(one, other))


def plots_needed(weights: np.ndarray, deviations: np.ndarray, t: float, half_width: float, capacity: float) -> float:
    """n = t² (Σ w s)² / (E² + t² Σ w s² / N), with N the plots that would fill the area. Source: CDM AR-TOOL03."""
    spread = weights @ deviations
    return float(t**2 * spread**2 / (half_width**2 + t**2 * (weights @ deviations**2) / capacity))


def satterthwaite(parts: Sequence[tuple[float, int]]) -> float:
    """(Σ v)² / Σ (v² / f): the degrees of freedom of a sum of variances v. Source: Satterthwaite's approximation."""
    return sum(variance for variance, _ in parts) ** 2 / sum(variance**2 / freedom for variance, freedom in parts)
