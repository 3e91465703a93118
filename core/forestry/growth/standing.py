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
        # The ground that no event of a part has reached, and the stock on each unit of it.
        self._unhit = self._density = 1.0
        # What the events that have no polygon have left.
        self._even = 1.0
        # The polygons that were hit, apart from each other, with the share that each keeps.
        self._hit: list[tuple[shapely.Geometry, float]] = []
        self._damages: list[_Damage] = []

    def lose(self, part: float, share: float, kind: str, is_measured: bool) -> None:
        """`part` is of the whole stand's ground, or NaN for all that has trees. It falls first where nothing has."""
        if math.isnan(part) and kind == "fire" and share < 1:
            # A fire's share of a whole stand is a part of its ground; a pest or a thinning is spread all over.
            self.ground, self._unhit = (each * (1 - share) for each in (self.ground, self._unhit))
            self._keep(1 - share)
        elif math.isnan(part) or self.ground - part <= (_ROUNDING if is_measured else 1e-9):
            self._thin(1 - share)
        else:
            fresh, hit = min(part, self._unhit), self.ground - self._unhit
            again = (part - fresh) / hit * (self.stock - self._unhit * self._density) if part > fresh else 0
            self._unhit -= fresh
            if share == 1 and kind != "thinning":
                self.ground, self.uncleared = self.ground - part, self.uncleared - part
            self._keep(1 - share * (fresh * self._density + again) / self.stock)

    def _thin(self, kept: float) -> None:
        self._density *= kept
        for each in self._damages:
            each.live *= kept
        self._keep(kept)

    def _keep(self, share: float) -> None:
        self.stock *= max(share, 0)
        self._even *= max(share, 0)
        self._settle()

    def _settle(self) -> None:
        """Tables and polygons place their events in two ways, which need not agree."""
        self.uncleared *= self.stock > 0
        self.ground = min(self.ground, self.uncleared)
        self._unhit = max(min(self._unhit, self.ground, self.stock / self._density), 0) if self.stock else 0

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
        self._unhit -= self._even / self._density * part * fresh.area / shape.area
        if share == 1:
            before = self._uncleared_by_polygons
            self._uncleared_by_polygons = max(before - part * (wooded + fresh.area) / shape.area, 0) * (self.stock > 0)
            self.ground, self.uncleared = (
                each * self._uncleared_by_polygons / before for each in (self.ground, self.uncleared)
            )
        self._settle()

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
            self._thin(1 if taken <= _ROUNDING * whole else max(1 - taken / self.stock, 0))
            return
        taken, cleared, beyond = _clear(part, damages)
        # Any other ground holds what is left over when the damaged ground is set aside.
        on_damaged = taken + sum(each.ground * each.live for each in damages)
        others = self.uncleared - cleared - sum(each.ground for each in damages if not each.is_cleared)
        taken += max(self.stock - on_damaged, 0) * min(beyond / others, 1) if others > 0 else 0
        self.uncleared, self._unhit = max(self.uncleared - cleared - beyond, 0), self._unhit - beyond
        is_all = self.uncleared <= _ROUNDING or self.stock - taken <= _ROUNDING * whole
        self._keep(0 if is_all else 1 if taken <= _ROUNDING * whole else 1 - taken / self.stock)


def _less_the_dead(stock: float, damages: list[_Damage]) -> float:
    for each in damages:
        dead = min(stock / each.ground, each.dead)
        each.dead, stock = each.dead - dead, stock - dead * each.ground
    return stock


def _clear(ground: float, damages: list[_Damage]) -> tuple[float, float, float]:
    """Of the damaged ground: its live stock, and how much was not cleared yet. Last, the ground beyond it."""
    taken = cleared = 0.0
    for each in damages:
        used = min(ground, each.ground)
        each.ground, ground = each.ground - used, ground - used
        taken, cleared = taken + used * each.live, cleared + used * (not each.is_cleared)
    return taken, cleared, ground
