"""What each harvest, thinning, fire or other loss takes of its rotation's stock, and what it leaves."""

import numpy as np
import pandas as pd

from ...tables.arrays import pick
from ..inventory.events import Events
from .rotations import Dated
from .standing import SALVAGE_DAYS, Standing

# An event that is larger than what stands by this share of the stand is questioned.
TOO_LARGE = 0.05
# The share of a harvest that the dead trees must match to put it in doubt.
_MUCH_OF_A_HARVEST = 0.2


class Survival:
    def __init__(self, losses: Events, rotation: np.ndarray, owned: np.ndarray) -> None:
        """`rotation` is that of each loss, or -1 where there are no trees; `owned` is the share of its stand."""
        self.events, size = losses, len(losses.day)
        # Of the stock on the eve of the event's day, and of the rotation's with no event.
        self.taken, left, uncleared = np.zeros(size), np.ones(size), np.ones(size)
        # The second are the harvests that may have taken dead trees, but are counted in full.
        self.is_too_large, self.may_be_salvage = np.zeros(size, dtype=bool), np.zeros(size, dtype=bool)
        stands: dict[int, Standing] = {}
        on_the_eve: dict[tuple[int, float], float] = {}
        kills = losses.are("fire", "loss")
        with np.errstate(divide="ignore", invalid="ignore"):
            parts = np.where(losses.is_measured & pd.isna(losses.shape) & (owned > 0), losses.part / owned, losses.part)
        for place in np.flatnonzero(rotation >= 0):
            trees = stands.setdefault(rotation[place], Standing())
            before, eve = trees.stock, on_the_eve.setdefault((rotation[place], losses.day[place]), trees.stock)
            if before:
                self._happen(trees, place, parts[place])
            if kills[place] and trees.stock < before:
                is_drawn = losses.shape[place] is not None
                trees.keep_dead(before - trees.stock, parts[place], losses.share[place], losses.day[place], is_drawn)
            self.taken[place], left[place] = (before - trees.stock) / eve if before else 0, trees.stock
            uncleared[place] = trees.uncleared
        counts = self.taken > 0
        self.is_a_cut = counts & (left == 0)
        self.dated = Dated(losses.stand, losses.day, losses.row).take(counts)
        self._left, self._uncleared, self._rotation = left[counts], uncleared[counts], rotation[counts]
        killed = self.dated.take(kills[counts])
        is_soon = losses.day - pick(killed.day, killed.last(losses.stand, losses.day)) <= SALVAGE_DAYS
        # Those that took trees which were lost already.
        self.is_salvaged = losses.is_salvage & is_soon & ~self.may_be_salvage

    def _happen(self, trees: Standing, place: int, part: float) -> None:
        events = self.events
        shape, share, is_thinning = events.shape[place], events.share[place], events.kind[place] == "thinning"
        is_salvage, dead = events.is_salvage[place], trees.dead(events.day[place])
        if dead and is_salvage and shape is None and (part > 0 or share < 1):
            self.is_too_large[place] = part > 1 + TOO_LARGE
            trees.salvage(part, share, is_thinning)
            return
        # Two polygons tell for themselves where they overlap.
        if dead and not (shape is not None and trees.are_dead_drawn):
            is_alike = events.kind[place] == "harvest" and part < 1 - TOO_LARGE and dead >= _MUCH_OF_A_HARVEST * part
            self.may_be_salvage[place] = is_salvage or is_alike
        if shape is not None:
            trees.lose_on(shape, part, share)
        elif part != 0:
            self.is_too_large[place] = part > trees.ground + TOO_LARGE
            trees.lose(part, share, events.kind[place], events.is_measured[place])

    def left(self, stands: np.ndarray, days: np.ndarray, rotation: np.ndarray) -> np.ndarray:
        return self._at(self._left, stands, days, rotation)

    def uncleared(self, stands: np.ndarray, days: np.ndarray, rotation: np.ndarray) -> np.ndarray:
        return self._at(self._uncleared, stands, days, rotation)

    def _at(self, shares: np.ndarray, stands: np.ndarray, days: np.ndarray, rotation: np.ndarray) -> np.ndarray:
        last = self.dated.last(stands, days)
        return np.where(pick(self._rotation, last) == rotation, pick(shares, last), 1.0)
