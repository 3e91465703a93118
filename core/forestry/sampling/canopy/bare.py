"""Ground with no canopy. It holds nothing, where a line carried down to it gives a remainder or less than nothing."""

import math

import numpy as np

from .predictors import is_a_height

# A mean height, in metres; and in another unit, a share of the tallest plot's.
_NO_CANOPY, _OF_THE_TALLEST = 0.5, 0.02
# The plots may lower it to this share.
_LOWEST_FLOOR = 0.2
# In t C/ha: more does not fit under that.
LITTLE_CARBON = 5
# With more of the plots' trees on it, what looks like bare ground is something else.
_MOST_UNSEEN = 1 / 3
# The first of several bands may be any metric, so it must go with the carbon.
_LEAST_CORRELATION = 0.3
NO_FLOOR = -math.inf


def canopy_floor(means: np.ndarray, carbon: np.ndarray, bands: int) -> float:
    """The first band's mean under which there is no canopy, from the plots'. NO_FLOOR if the band does not tell."""
    if not (is_a_height(means) or (bands == 1 and means.max() >= 100)):
        return NO_FLOOR
    floor = _NO_CANOPY if is_a_height(means) else _OF_THE_TALLEST * float(means.max())
    is_seen = ~is_unseen(means, carbon, floor)
    # An open young planting is low on the mean, and its plots show how low.
    lowest = means[is_seen & (carbon > 0)].min(initial=math.inf)
    floor = float(np.clip(lowest / 2, _LOWEST_FLOOR * floor, floor))
    with np.errstate(invalid="ignore", divide="ignore"):
        if is_seen.mean() < 1 - _MOST_UNSEEN or not (
            bands == 1 or np.corrcoef(means[is_seen], carbon[is_seen])[0, 1] > _LEAST_CORRELATION
        ):
            return NO_FLOOR
    return floor


def is_unseen(means: np.ndarray, carbon: np.ndarray, floor: float) -> np.ndarray:
    """The plots whose trees the raster does not show."""
    return np.asarray((means < floor) & (carbon > LITTLE_CARBON))
