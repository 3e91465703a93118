"""Plots with a raster. Z is the plots' design matrix, e their residuals, and z an area's mean predictors."""

import numpy as np


def least_squares(design: np.ndarray) -> np.ndarray:
    """(Z'Z)⁻¹ Z', which takes the plots' values to the coefficients b. Source: as in the R package forestinventory."""
    sizes = np.abs(design).max(axis=0)
    return np.asarray(np.linalg.pinv(design / sizes) / sizes[:, None])


def left_out_residuals(design: np.ndarray, residuals: np.ndarray) -> np.ndarray:
    """e / (1 - h), with h the leverages: each plot's miss by a fit without it. Source: least squares."""
    return np.asarray(residuals / (1 - np.einsum("ij,ji->i", design, least_squares(design))))


def variance_of_fit(design: np.ndarray, residuals: np.ndarray, means: np.ndarray) -> np.ndarray:
    """z'Sz, with S = (Z'Z)⁻¹ Z' diag(e²) Z (Z'Z)⁻¹, for each row of `means`. Source: the R package forestinventory."""
    scaled = least_squares(design) * residuals
    return np.asarray(np.einsum("...i,ij,...j->...", means, scaled @ scaled.T, means))


def residual_term(residuals: np.ndarray) -> tuple[float, float]:
    """mean(e) and var(e) / n, which an area's own plots add to z'b and z'Sz. Source: the R package forestinventory."""
    return float(residuals.mean()), float(residuals.var(ddof=1) / len(residuals))


def regression_variance(values: np.ndarray, r2: float, sampled_share: float) -> float:
    """var(y) (1 - (1 - n/N) r²) / n. Source: CDM AR-TOOL14 v4.2, section 8.1.2."""
    return float(values.var(ddof=1) * (1 - (1 - sampled_share) * r2) / len(values))
