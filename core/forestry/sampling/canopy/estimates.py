"""The estate's mean and each stand's, with their errors, from a fit and the stands' mean predictors."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...textbook.assisted import least_squares, residual_term, variance_of_fit
from ...textbook.sampling import satterthwaite
from .forms import Line, Places, leaves_out_stands

# With fewer plots, a stand's own variance is too unsure, and that within all the stands is taken.
_OWN_VARIANCE_PLOTS = 5
_FEWEST_DEGREES = 3


class Spread(NamedTuple):
    """Of the left-out residuals: the variances within a stand and between stands, each with its degrees of freedom."""

    within: float
    within_degrees: int
    between: float
    between_degrees: int


def spread_of(line: Line, plots: Places) -> Spread:
    """Where the plots cannot tell the two apart, each is given the whole."""
    stands, whole = pd.Series(line.left_out).groupby(plots.stand), float(np.mean(line.crossed**2))
    counts = stands.size().to_numpy()
    degrees = int((counts - 1).sum())
    if degrees < _FEWEST_DEGREES:
        return Spread(whole, line.freedom, whole, line.freedom)
    within = float(np.nansum(stands.var().to_numpy() * (counts - 1)) / degrees)
    if not leaves_out_stands(plots):
        return Spread(within, degrees, whole, max(len(counts) - 1, 1))
    misses = pd.Series(line.crossed).groupby(plots.stand).mean().to_numpy()
    # The estimate's standard error if stands were all alike: so small a variance may pass unseen.
    unseen = np.sqrt(2 * np.sum((within / counts) ** 2)) / len(counts)
    return Spread(within, degrees, float(max(np.mean(misses**2 - within / counts), unseen)), len(counts) - 1)


class Assisted(NamedTuple):
    mean: float
    variance: float
    degrees: float


def estate_mean(line: Line, plots: Places, stands: Places, area: np.ndarray, empty: float = 0) -> Assisted:
    """z'b and z'Sz, with more where the plots crowd into some stands and stands differ.

    `empty` are hectares beside `area` that are known to hold nothing.
    """
    shares = area / (area.sum() + empty)
    means = shares @ line.form.design(stands.x, stands.group)
    variance, spread = float(variance_of_fit(line.design, line.left_out, means)), spread_of(line, plots)
    weights, size = means @ least_squares(line.design), max(plots.stand.max(), stands.stand.max()) + 1
    lopsided = np.bincount(plots.stand, weights, size) - np.bincount(stands.stand, shares, size)
    # Plots that are laid at random are lopsided by Σ w², which z'Sz holds already.
    more = spread.between * max(float(lopsided @ lopsided - weights @ weights), 0)
    degrees = float(line.freedom)
    if more:
        degrees = min(degrees, satterthwaite([(variance, line.freedom), (more, spread.between_degrees)]))
    return Assisted(float(means @ line.coefficients), variance + more, degrees)


class StandEstimates(NamedTuple):
    """By row of the stand map."""

    mean: np.ndarray
    # What the stand's own plots add to the fit.
    offset: np.ndarray
    variance: np.ndarray
    degrees: np.ndarray
    plots: np.ndarray


def stand_means(line: Line, plots: Places, stands: Places) -> StandEstimates:
    """One with two plots or more takes their mean residual. Any other may differ from the fit as stands do."""
    design, spread = line.form.design(stands.x, stands.group), spread_of(line, plots)
    size = max(plots.stand.max(), stands.stand.max()) + 1
    offset, own, degrees = np.zeros(size), np.full(size, spread.between), np.full(size, spread.between_degrees)
    for stand, rows in pd.Series(plots.stand).groupby(plots.stand).indices.items():
        if len(rows) >= _OWN_VARIANCE_PLOTS:
            own[stand], degrees[stand] = residual_term(line.left_out[rows])[1], len(rows) - 1
        elif len(rows) > 1:
            own[stand], degrees[stand] = spread.within / len(rows), spread.within_degrees
        offset[stand] = residual_term(line.residuals[rows])[0] if len(rows) > 1 else 0
    of_fit, own, degrees = variance_of_fit(line.design, line.left_out, design), own[stands.stand], degrees[stands.stand]
    counts, fit = np.bincount(plots.stand, minlength=size)[stands.stand], design @ line.coefficients
    # Errors grow with the stock, so a variance that is pooled over all ages is too small for a tall stand.
    taller = np.maximum(fit, 0) ** 2 / (np.mean((line.design @ line.coefficients) ** 2) or 1)
    own *= np.where(counts < _OWN_VARIANCE_PLOTS, np.maximum(taller, 1), 1)
    with np.errstate(invalid="ignore"):
        freedom = np.nan_to_num((of_fit + own) ** 2 / (of_fit**2 / line.freedom + own**2 / degrees), nan=line.freedom)
    offset = offset[stands.stand]
    return StandEstimates(fit + offset, offset, of_fit + own, np.minimum(freedom, line.freedom), counts)
