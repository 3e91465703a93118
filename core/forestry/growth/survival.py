"""What each harvest, thinning, fire or other loss takes of its rotation's stock, and what it leaves."""

import math

import numpy as np
import pandas as pd
import shapely

from ...shapes.area import as_multipolygons
from ...tables.arrays import pick
from ..inventory.events import Events
from .rotations import Dated

# Of a stand. Less than the first is left only by rounding; an event that is larger by the second is questioned.
_ROUNDING, TOO_LARGE = 0.01, 0.05


class _Standing:
    """One rotation's trees, as shares of what it would hold with no event."""

    def __init__(self) -> None:
        self.stock = self.ground = 1.0
        # What the clearings of whole areas have left, and what the events that have no polygon have.
        self.uncleared = self._even = 1.0
        # The polygons that were hit, apart from each other, with the share that each keeps.
        self._hit: list[tuple[shapely.Geometry, float]] = []

    def lose(self, part: float, share: float, is_thinning: bool, is_measured: bool) -> None:
        """`part` is of the whole stand's ground, or NaN for all that has trees."""
        is_all = math.isnan(part) or self.ground - part <= (_ROUNDING if is_measured else 1e-9)
        kept = 1 - share * (1 if is_all else part / self.ground)
        self.stock *= kept
        self._even *= kept
        self.ground *= 1 if is_thinning else kept
        self.uncleared *= kept if share == 1 and not is_thinning else 1

    def lose_on(self, shape: shapely.Geometry, part: float, share: float) -> None:
        """Ground that burns twice loses its trees once."""
        fresh, lost, hit = shape, 0.0, []
        for earlier, kept in self._hit:
            common = as_multipolygons(np.array([shapely.intersection(earlier, shape)]))[0]
            if common is None:
                hit.append((earlier, kept))
                continue
            hit += [(common, kept * (1 - share)), (shapely.difference(earlier, shape), kept)]
            fresh, lost = shapely.difference(fresh, earlier), lost + kept * common.area
        self._hit = [*hit, (fresh, 1 - share)]
        left = self.stock - self._even * share * part * (lost + fresh.area) / shape.area
        left = 0.0 if left < self._even * (_ROUNDING if share == 1 else 1e-9) else left
        if share == 1:
            self.ground, self.uncleared = (each * left / self.stock for each in (self.ground, self.uncleared))
        self.stock = left


class Survival:
    def __init__(self, losses: Events, rotation: np.ndarray, owned: np.ndarray) -> None:
        """`rotation` is that of each loss, or -1 where there are no trees; `owned` is the share of its stand."""
        self.events, size = losses, len(losses.day)
        # Of the stock on the eve of the event's day, and of the rotation's with no event.
        self.taken, left, uncleared = np.zeros(size), np.ones(size), np.ones(size)
        self.is_too_large = np.zeros(size, dtype=bool)
        stands: dict[int, _Standing] = {}
        on_the_eve: dict[tuple[int, float], float] = {}
        is_thinning = losses.are("thinning")
        with np.errstate(divide="ignore", invalid="ignore"):
            parts = np.where(losses.is_measured & pd.isna(losses.shape) & (owned > 0), losses.part / owned, losses.part)
        for place in np.flatnonzero(rotation >= 0):
            trees = stands.setdefault(rotation[place], _Standing())
            before, eve = trees.stock, on_the_eve.setdefault((rotation[place], losses.day[place]), trees.stock)
            if before and losses.shape[place] is not None:
                trees.lose_on(losses.shape[place], parts[place], losses.share[place])
            elif before:
                self.is_too_large[place] = parts[place] > trees.ground + TOO_LARGE
                trees.lose(parts[place], losses.share[place], is_thinning[place], losses.is_measured[place])
            self.taken[place], left[place] = (before - trees.stock) / eve if before else 0, trees.stock
            uncleared[place] = trees.uncleared
        counts = self.taken > 0
        self.is_a_cut = counts & (left == 0)
        self.dated = Dated(losses.stand, losses.day, losses.row).take(counts)
        self._left, self._uncleared, self._rotation = left[counts], uncleared[counts], rotation[counts]

    def left(self, stands: np.ndarray, days: np.ndarray, rotation: np.ndarray) -> np.ndarray:
        return self._at(self._left, stands, days, rotation)

    def uncleared(self, stands: np.ndarray, days: np.ndarray, rotation: np.ndarray) -> np.ndarray:
        return self._at(self._uncleared, stands, days, rotation)

    def _at(self, shares: np.ndarray, stands: np.ndarray, days: np.ndarray, rotation: np.ndarray) -> np.ndarray:
        last = self.dated.last(stands, days)
        return np.where(pick(self._rotation, last) == rotation, pick(shares, last), 1.0)
