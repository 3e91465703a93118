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
# How long killed trees are worth taking out, and the share of a harvest that they must match to put it in doubt.
_SALVAGE_DAYS, _MUCH_OF_A_HARVEST = 548, 0.2


class _Standing:
    """One rotation's trees, as shares of what it would hold with no event."""

    def __init__(self) -> None:
        self.stock = self.ground = 1.0
        # What the clearings of whole areas have left, and what the events that have no polygon have.
        self.uncleared = self._even = 1.0
        # The polygons that were hit, apart from each other, with the share that each keeps.
        self._hit: list[tuple[shapely.Geometry, float]] = []
        # The ground of the trees that were killed and not yet taken out, and the last day on which they may be.
        self._dead, self._dead_until, self.are_dead_drawn = 0.0, -math.inf, True

    def dead(self, day: float) -> float:
        return self._dead if day <= self._dead_until else 0.0

    def kill(self, ground: float, day: float, is_drawn: bool) -> None:
        self.are_dead_drawn = is_drawn and (self.are_dead_drawn or not self.dead(day))
        self._dead, self._dead_until = self.dead(day) + ground, day + _SALVAGE_DAYS

    def salvage(self, ground: float, day: float) -> float:
        """Takes the dead trees first, and returns the ground of the live ones that go with them."""
        self._dead = self.dead(day) - (dead := min(ground, self.dead(day)))
        return ground - dead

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
        # Harvests that took trees which were lost already, and those that may have, but are counted in full.
        self.is_salvaged, self.may_be_salvage = np.zeros(size, dtype=bool), np.zeros(size, dtype=bool)
        stands: dict[int, _Standing] = {}
        on_the_eve: dict[tuple[int, float], float] = {}
        is_thinning, is_harvest, kills = losses.are("thinning"), losses.are("harvest"), losses.are("fire", "loss")
        with np.errstate(divide="ignore", invalid="ignore"):
            parts = np.where(losses.is_measured & pd.isna(losses.shape) & (owned > 0), losses.part / owned, losses.part)
        for place in np.flatnonzero(rotation >= 0):
            trees = stands.setdefault(rotation[place], _Standing())
            before, eve = trees.stock, on_the_eve.setdefault((rotation[place], losses.day[place]), trees.stock)
            ground = trees.ground
            if before and is_harvest[place] and trees.dead(losses.day[place]):
                parts[place] = self._live_part(trees, place, parts[place])
            if before and losses.shape[place] is not None:
                trees.lose_on(losses.shape[place], parts[place], losses.share[place])
            elif before and parts[place] != 0:
                self.is_too_large[place] = parts[place] > trees.ground + TOO_LARGE
                trees.lose(parts[place], losses.share[place], is_thinning[place], losses.is_measured[place])
            if kills[place] and trees.stock < before:
                trees.kill(ground * (1 - trees.stock / before), losses.day[place], losses.shape[place] is not None)
            self.taken[place], left[place] = (before - trees.stock) / eve if before else 0, trees.stock
            uncleared[place] = trees.uncleared
        counts = self.taken > 0
        self.is_a_cut = counts & (left == 0)
        self.dated = Dated(losses.stand, losses.day, losses.row).take(counts)
        self._left, self._uncleared, self._rotation = left[counts], uncleared[counts], rotation[counts]

    def _live_part(self, trees: _Standing, place: int, part: float) -> float:
        """Of a harvest that follows a loss. Two polygons tell for themselves where they overlap."""
        day, share, is_salvage = self.events.day[place], self.events.share[place], self.events.is_salvage[place]
        is_drawn = self.events.shape[place] is not None
        if is_drawn and trees.are_dead_drawn:
            return part
        if is_salvage and not is_drawn and part * share > 0:
            self.is_salvaged[place] = True
            live = trees.salvage(part * share, day) / share
            return live if live > _ROUNDING else 0.0
        is_partial = part < 1 - TOO_LARGE
        self.may_be_salvage[place] = is_salvage or (is_partial and trees.dead(day) >= _MUCH_OF_A_HARVEST * part)
        return part

    def left(self, stands: np.ndarray, days: np.ndarray, rotation: np.ndarray) -> np.ndarray:
        return self._at(self._left, stands, days, rotation)

    def uncleared(self, stands: np.ndarray, days: np.ndarray, rotation: np.ndarray) -> np.ndarray:
        return self._at(self._uncleared, stands, days, rotation)

    def _at(self, shares: np.ndarray, stands: np.ndarray, days: np.ndarray, rotation: np.ndarray) -> np.ndarray:
        last = self.dated.last(stands, days)
        return np.where(pick(self._rotation, last) == rotation, pick(shares, last), 1.0)
