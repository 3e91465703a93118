"""The age at which a stand's mean increment is highest."""

import numpy as np

from ...tables.arrays import blank
from .curve import Curve
from .curves import Curves

_SEARCHED_AGES = np.geomspace(0.5, 150, 70)


def crossing_ages(curves: Curves) -> np.ndarray:
    """Where the mean increment of the model's own yield peaks, which is where the current one crosses it."""
    found = blank(len(curves.curve))
    for index, curve in enumerate(curves.curves):
        stands = np.flatnonzero(curves.curve == index)
        found[stands] = _peak(curves, curve, stands)
    return found


def _peak(curves: Curves, curve: Curve, stands: np.ndarray) -> np.ndarray:
    def mean_increment(ages: np.ndarray) -> np.ndarray:
        return np.asarray(curves.grown(curve, stands, ages)[curve.equations.model.enters] / ages)

    best, place = np.full(len(stands), -np.inf), np.zeros(len(stands), dtype=int)
    for index, age in enumerate(_SEARCHED_AGES):
        value = mean_increment(np.full(len(stands), age))
        place[value >= best * (1 - 1e-12)] = index
        best = np.fmax(best, value)
    last = len(_SEARCHED_AGES) - 1
    low, high = _SEARCHED_AGES[np.maximum(place - 1, 0)], _SEARCHED_AGES[np.minimum(place + 1, last)]
    for _ in range(14):
        middle = (low + high) / 2
        rising = mean_increment(middle + 1e-5) >= mean_increment(middle - 1e-5) * (1 - 1e-13)
        low, high = np.where(rising, middle, low), np.where(rising, high, middle)
    return np.where((place > 0) & (place < last), np.round((low + high) / 2, 3), np.nan)
