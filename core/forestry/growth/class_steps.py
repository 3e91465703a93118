"""Tells when a change crosses a class limit of a stepped table of factors."""

from collections.abc import Mapping

import numpy as np


def crosses_step(before: Mapping[str, np.ndarray], after: Mapping[str, np.ndarray]) -> np.ndarray:
    """Within one class both factors are constant, so any difference in them is a step."""
    crossed = np.zeros(len(before["agb_tha"]), dtype=bool)
    with np.errstate(all="ignore"):
        for top, bottom in (("agb_tha", "vol_m3ha"), ("bgb_tha", "agb_tha")):
            crossed |= np.abs((after[top] / after[bottom]) / (before[top] / before[bottom]) - 1) > 1e-6
    return crossed
