"""Sizes of trees and stands. Diameters and girths are in cm at 1.30 m, n in trees/ha, and basal areas in m²."""

import numpy as np

# π/4 for a circle's area from its diameter, over the 10,000 cm² of a square metre.
_CIRCLE = np.pi / 40_000


def diameter_from_girth(girth: np.ndarray) -> np.ndarray:
    """d = c / π. Source: the stem taken as a circle."""
    return girth / np.pi


def tree_basal_area(diameter: np.ndarray) -> np.ndarray:
    """g = π d² / 40,000. Source: the stem taken as a circle."""
    return diameter**2 * _CIRCLE


def basal_area(n: np.ndarray, dg: np.ndarray) -> np.ndarray:
    """G = n π dg² / 40,000, in m²/ha. Source: the definition of dg, the diameter of the tree of mean basal area."""
    return n * dg**2 * _CIRCLE


def quadratic_diameter(ba: np.ndarray, n: np.ndarray) -> np.ndarray:
    """dg = √(40,000 G / (π n)). Source: `basal_area`, solved for dg."""
    return np.sqrt(ba / (n * _CIRCLE))


def stocking(ba: np.ndarray, dg: np.ndarray) -> np.ndarray:
    """n = G / g. Source: `basal_area`, solved for n."""
    return ba / tree_basal_area(dg)
