"""The share of each stand that is the estate's on any day."""

import numpy as np
import pandas as pd

from ...tables.arrays import pick
from ..inventory.events import Events
from .rotations import Dated
from .survival import TOO_LARGE

# Hectares in a deed are never exactly those of the map.
_ROUNDING = 0.005


class Ownership:
    """A stand's row has its whole area: the most that was ever owned."""

    def __init__(self, events: Events, size: int) -> None:
        self.events = trades = events.take(events.are("bought", "sold"))
        self._dated, self._at_first = Dated(trades.stand, trades.day, trades.row), np.ones(size)
        # For each trade, the share that is owned after it, and what it added to that.
        self._after, self.moved = np.zeros((2, len(trades.day)))
        asked = np.where(trades.are("bought"), 1, -1) * np.nan_to_num(trades.part, nan=1) * trades.share
        for stand, places in pd.Series(trades.stand).groupby(trades.stand).indices.items():
            owned = self._at_first[stand] = _settled(1 - max(np.cumsum(asked[places]).max(), 0))
            for place in places:
                self._after[place] = _settled(owned + asked[place])
                self.moved[place], owned = self._after[place] - owned, self._after[place]
        self.is_too_large = (self.moved == 0) | (np.abs(asked - self.moved) > TOO_LARGE) & ~np.isnan(trades.part)

    def at(self, stands: np.ndarray, days: np.ndarray | float) -> np.ndarray:
        last = self._dated.last(stands, days)
        return np.where(last >= 0, pick(self._after, last), self._at_first[stands])

    def traded_unevenly(self, losses: Events) -> np.ndarray:
        """The stands of which a drawn part is traded, and another or the same is hit. One share cannot tell which."""
        traded, hit = (
            each.stand[~pd.isna(each.shape) & (each.part > TOO_LARGE) & (each.part < 1 - TOO_LARGE)]
            for each in (self.events, losses)
        )
        return np.intersect1d(traded, hit)


def _settled(share: float) -> float:
    return 0.0 if share < _ROUNDING else 1.0 if share > 1 - _ROUNDING else share
