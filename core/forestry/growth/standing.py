"""One rotation's trees through its events, as shares of what it would hold with none."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from ...shapes.area import as_multipolygons

# Of a stand. Less is left only by rounding.
_ROUNDING = 0.01
# How long killed trees are worth taking out.
SALVAGE_DAYS = 548


@dataclass
class _Damage:
    """The ground that one loss hit, with the live and the dead stock on each unit of it."""

    ground: float
    live: float
    dead: float
    day: float
    is_cleared: bool
    is_drawn: bool


class Standing:
    def __init__(self) -> None:
        self.stock = self.ground = 1.0
        # What the clearings of whole areas have left, and those of them that have a polygon.
        self.uncleared = self._uncleared_by_polygons = 1.0
        # What the events that have no polygon have left.
        self._even = 1.0
        # The polygons that were hit, apart from each other, with the share that each keeps.
        self._hit: list[tuple[shapely.Geometry, float]] = []
        self._damages: list[_Damage] = []

    def lose(self, part: float, share: float, is_thinning: bool, is_measured: bool) -> None:
        """`part` is of the whole stand's ground, or NaN for all that has trees."""
        is_all = math.isnan(part) or self.ground - part <= (_ROUNDING if is_measured else 1e-9)
        self._keep(1 - share * (1 if is_all else part / self.ground), is_thinning)
        if share == 1 and not is_thinning:
            self.uncleared = 0.0 if is_all else max(self.uncleared - part, self.ground)

    def _keep(self, share: float, is_thinning: bool) -> None:
        self.stock *= share
        self._even *= share
        self.ground *= 1 if is_thinning else share

    def lose_on(self, shape: shapely.Geometry, part: float, share: float) -> None:
        """Ground that burns twice loses its trees once."""
        fresh, lost, wooded, hit = shape, 0.0, 0.0, []
        for earlier, kept in self._hit:
            common = as_multipolygons(np.array([shapely.intersection(earlier, shape)]))[0]
            if common is None:
                hit.append((earlier, kept))
                continue
            hit += [(common, kept * (1 - share)), (shapely.difference(earlier, shape), kept)]
            fresh, lost = shapely.difference(fresh, earlier), lost + kept * common.area
            wooded += common.area * (kept > 0)
        self._hit = [*hit, (fresh, 1 - share)]
        left = self.stock - self._even * share * part * (lost + fresh.area) / shape.area
        self.stock = 0.0 if left < self._even * (_ROUNDING if share == 1 else 1e-9) else left
        if share == 1:
            before = self._uncleared_by_polygons
            self._uncleared_by_polygons = max(before - part * (wooded + fresh.area) / shape.area, 0) * (self.stock > 0)
            self.ground, self.uncleared = (
                each * self._uncleared_by_polygons / before for each in (self.ground, self.uncleared)
            )

    def keep_dead(self, stock: float, part: float, share: float, day: float, is_drawn: bool) -> None:
        """After a fire or another loss has taken that stock. With no `part`, the dead are taken to lie together."""
        ground, lived = (min(part, 1.0), (1 - share) / share) if part > 0 else (share * (self.uncleared or 1.0), 0)
        self._damages.append(_Damage(ground, lived * stock / ground, stock / ground, day, share == 1, is_drawn))

    def dead(self, day: float) -> float:
        """The stock that can still be salvaged. Days only go forward."""
        if not self._damages:
            return 0.0
        self._damages = [each for each in self._damages if each.ground > 1e-9 and day - each.day <= SALVAGE_DAYS]
        return sum(each.ground * each.dead for each in self._damages)

    @property
    def are_dead_drawn(self) -> bool:
        return all(each.is_drawn for each in self._damages)

    def salvage(self, part: float, share: float, is_thinning: bool) -> None:
        """It goes to the worst ground first, and takes only the live trees from the stock."""
        damages = sorted(self._damages, key=lambda each: each.live)
        whole, part = max(each.live + each.dead for each in damages), self.uncleared if math.isnan(part) else part
        if share < 1 or is_thinning:
            taken = _less_the_dead(part * share * whole, damages)
        else:
            taken, cleared = _clear(part, damages, whole)
            self.uncleared = max(self.uncleared - cleared, 0)
        is_all = self.uncleared <= _ROUNDING or self.stock - taken <= _ROUNDING * whole
        self._keep(0 if is_all else 1 if taken <= _ROUNDING * whole else 1 - taken / self.stock, is_thinning)
        self.ground = min(self.ground, self.uncleared)


def _less_the_dead(stock: float, damages: list[_Damage]) -> float:
    for each in damages:
        dead = min(stock / each.ground, each.dead)
        each.dead, stock = each.dead - dead, stock - dead * each.ground
    return stock


def _clear(ground: float, damages: list[_Damage], undamaged: float) -> tuple[float, float]:
    """The live stock that goes with that much ground, and the part of that ground that was not cleared yet."""
    taken = cleared = 0.0
    for each in damages:
        used = min(ground, each.ground)
        each.ground, ground = each.ground - used, ground - used
        taken, cleared = taken + used * each.live, cleared + used * (not each.is_cleared)
    return taken + ground * undamaged, cleared + ground
