"""Each stand's gains and losses over a period, after IPCC 2006, volume 4, equations 2.9 to 2.14.

The period is cut at every day on which something happens to the stand. Between two such days its stock only rises or
only falls, so the parts of a period add up to the whole.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...ground.codes import INFO, severity
from ...ground.fields import BALANCE, FLOWS, NET_FLOWS
from ...ground.notes import Notes
from ...tables.arrays import pick
from ...tables.dates import DAYS_IN_YEAR
from ..inventory.events import Events
from ..textbook.fire import WARMING, fire_gases
from .curve_choice import NEWLY_PLANTED
from .figures import Figures
from .history import History
from .rotations import EVER, on_calendar

_FIELD_OF_KIND = {"harvest": "harvest_t", "thinning": "harvest_t", "fire": "fire_t", "loss": "loss_t"}
_ROUNDING = 1e-9
_USUAL_CARBON_FRACTION = 0.47


@dataclass(frozen=True)
class BalanceChoices:
    start: float
    end: float
    fills: bool = False
    min_age: float | None = None
    zone: str | None = None
    warming: str = "verra"


class Balance(NamedTuple):
    # At the end of the period, with the young stands left out.
    closing: Figures
    # In t C; `fire_co2e` in t CO₂eq.
    flows: dict[str, np.ndarray]
    # The warnings and failures of the whole period.
    notes: Notes
    growth_models: set[str | None]


class _Moments(NamedTuple):
    """Stands on days."""

    stand: np.ndarray
    day: np.ndarray
    figures: Figures
    # Those that the estate holds of the stand; none while it is too young to count.
    hectares: np.ndarray

    @property
    def tonnes(self) -> np.ndarray:
        return _times(self.hectares, self.figures.stock.values["c_tha"])


def _times(amount: np.ndarray, stock: np.ndarray) -> np.ndarray:
    """Nothing of an unknown stock is nothing."""
    return np.where((amount == 0) | (stock == 0), 0.0, amount * stock)


class _Ledger:
    def __init__(self, history: History, size: int, choices: BalanceChoices) -> None:
        self.history, self.size, self.choices = history, size, choices
        self.area, self.notes = history.inventory.readings["area"][:size], Notes(size)
        self.flows = {name: np.zeros(size) for name in (*FLOWS, "growth_v_t", "fire_co2e")}
        self.growth_models: set[str | None] = set()

    def book(self, name: str, stand: np.ndarray, tonnes: np.ndarray) -> None:
        self.flows[name] += np.bincount(stand, tonnes, self.size)

    def counts_from(self) -> np.ndarray:
        """By rotation, the first day on which it is old enough."""
        return self.history.rotations.starts.day + math.ceil((self.choices.min_age or 0) * DAYS_IN_YEAR)

    def is_young(self, stand: np.ndarray, when: np.ndarray, figures: Figures) -> np.ndarray:
        if not self.choices.min_age:
            return np.zeros(len(stand), dtype=bool)
        starts = self.history.rotations.starts
        rotation = starts.last(stand, when)
        is_young = np.where(
            starts.day[rotation] > EVER, when < self.counts_from()[rotation], figures.age < self.choices.min_age
        )
        return is_young & (figures.stock.values["c_tha"] != 0)

    def moments(self, stand: np.ndarray, day: np.ndarray, is_eve: bool = False) -> _Moments:
        figures, when = self.history.at(stand, day, self.choices.fills, is_eve), day - 0.5 * is_eve
        hectares = _times(self.history.ownership.at(stand, when), self.area[stand])
        hectares[self.is_young(stand, when, figures)] = 0
        # The balance tells of a fall itself, where it is in the period.
        grave = [note for note in figures.stock.notes.items if severity(note.code) > INFO and note.code != "falls"]
        self.notes.gather(Notes(len(stand), grave), np.where(hectares == 0, -1, stand))
        self.growth_models |= set(figures.growth_model)
        return _Moments(stand, day, figures, hectares)

    def turning_days(self) -> tuple[np.ndarray, np.ndarray]:
        """The stands and days in the period on which a stock may jump or turn."""
        history, choices = self.history, self.choices
        starts, visits = history.rotations.starts, history.rotations.visits
        is_repeated = np.bincount(visits.stand, minlength=self.size)[visits.stand] > 1
        stand, day = map(
            np.concatenate,
            zip(
                *((starts.stand, days) for days in (starts.day, history.rotations.end, self.counts_from())),
                (visits.stand[is_repeated], visits.day[is_repeated]),
                *((each.stand, each.day) for each in (history.survival.dated, history.ownership.events)),
                strict=True,
            ),
        )
        inside = np.flatnonzero((day > choices.start) & (day <= choices.end))
        first = inside[np.unique(on_calendar(stand[inside], day[inside]), return_index=True)[1]]
        return stand[first], day[first]

    def book_drift(self, stand: np.ndarray, day: np.ndarray, before: np.ndarray, after: np.ndarray) -> None:
        """What happens in the time up to `day`, with no event."""
        rise = np.where(np.abs(after - before) <= _ROUNDING * before, 0, after - before)
        self.book("growth_t", stand, np.maximum(rise, 0))
        self.book("loss_t", stand, np.fmax(-rise, 0))
        self.notes.add("unexplained_loss", np.unique(stand[rise < 0]))
        rotations, when = self.history.rotations, day - 0.5
        first, second = (
            pick(rotations.rotation_of_visit, place)
            for place in (rotations.visits.last(stand, when), rotations.visits.next(stand, when))
        )
        self.book("growth_v_t", stand, np.maximum(rise, 0) * (first == second))

    def book_losses(self, eves: _Moments) -> np.ndarray:
        """Returns the tonnes that stand after them."""
        survival, rotations, tonnes = self.history.survival, self.history.rotations, eves.tonnes
        events, place = survival.events, _places(eves, survival.events)
        counts = (place >= 0) & (survival.taken > 0)
        for kind, name in _FIELD_OF_KIND.items():
            which = counts & events.are(kind)
            self.book(name, events.stand[which], survival.taken[which] * tonnes[place[which]])
        burns = counts & events.are("fire")
        self._book_gases(eves, place[burns], survival.taken[burns])
        left = 1 - np.bincount(place[counts], survival.taken[counts], len(tonnes))
        left[left < _ROUNDING] = 0
        is_cut = rotations.end[rotations.starts.last(eves.stand, eves.day - 0.5)] == eves.day
        self.book("harvest_t", eves.stand, _times(left * is_cut, tonnes))
        return _times(left * ~is_cut, tonnes)

    def _book_gases(self, eves: _Moments, places: np.ndarray, taken: np.ndarray) -> None:
        values, stand, inventory = eves.figures.stock.values, eves.stand[places], self.history.inventory
        mass = values["agb_tha"][places]
        mass = np.where(np.isnan(mass), values["c_ag_tha"][places] / _USUAL_CARBON_FRACTION, mass)
        regions = [each.region or (each.species and each.species.region) for each in inventory.forest_types]
        is_tropical = np.array([region != "portugal" for region in regions])[inventory.type_of_row[stand]]
        if self.choices.zone:
            is_tropical[:] = self.choices.zone not in ("temperate", "subtropical-dry")
        burnt = _times(taken * eves.hectares[places], mass)
        self.book(
            "fire_co2e", stand, fire_gases(burnt, eves.figures.age[places], is_tropical, WARMING[self.choices.warming])
        )
        self.notes.add("no_fire_gases", np.unique(stand[np.isnan(burnt)]))

    def book_trades(self, evenings: _Moments) -> np.ndarray:
        """Land changes hands as the day ends. Returns the tonnes of each evening on the land that was held before."""
        ownership, stand = self.history.ownership, evenings.stand
        whole = _times(self.area[stand], evenings.figures.stock.values["c_tha"])
        whole[self.is_young(stand, evenings.day, evenings.figures)] = 0
        place = _places(evenings, ownership.events)
        for name, sign in (("land_in_t", 1), ("land_out_t", -1)):
            which = (place >= 0) & (sign * ownership.moved > 0)
            self.book(name, stand[place[which]], sign * ownership.moved[which] * whole[place[which]])
        return _times(ownership.at(stand, evenings.day - 0.5), whole)

    def book_jumps(self, evenings: _Moments, before: np.ndarray, after: np.ndarray) -> None:
        """A rotation that begins with a stock did not grow it in a day, unless that is the rounding of its age."""
        starts, figures, stand = self.history.rotations.starts, evenings.figures, evenings.stand
        is_default = figures.stock.notes.has("intact_stock") | figures.stock.notes.has("own_stock")
        is_grown = is_default | (figures.age > NEWLY_PLANTED) | figures.stock.notes.has("held")
        appears = (starts.day[starts.last(stand, evenings.day)] == evenings.day) & is_grown & (after > before)
        self.book("restated_t", stand[appears], (after - before)[appears])
        self.notes.add("stock_appears", np.unique(stand[appears]))
        self.book_drift(stand[~appears], evenings.day[~appears], before[~appears], after[~appears])


def _places(moments: _Moments, events: Events) -> np.ndarray:
    """Each event's moment, or -1."""
    return np.asarray(
        pd.Index(on_calendar(moments.stand, moments.day)).get_indexer(on_calendar(events.stand, events.day))
    )


def balance(history: History, size: int, choices: BalanceChoices) -> Balance:
    """`size` is the number of stands. A flow is NaN where a stock that it needs is not known."""
    ledger, stands = _Ledger(history, size, choices), np.arange(size)
    opening = ledger.moments(stands, np.full(size, choices.start)).tonnes
    stand, day = ledger.turning_days()
    eves, evenings = ledger.moments(stand, day, is_eve=True), ledger.moments(stand, day)
    follows = np.diff(stand, prepend=-1) == 0
    ledger.book_drift(stand, day, np.where(follows, np.roll(evenings.tonnes, 1), opening[stand]), eves.tonnes)
    ledger.book_jumps(evenings, ledger.book_losses(eves), ledger.book_trades(evenings))
    closing, latest = ledger.moments(stands, np.full(size, choices.end)), opening.copy()
    is_last = np.diff(stand, append=-1) != 0
    latest[stand[is_last]] = evenings.tonnes[is_last]
    ledger.book_drift(stands, closing.day, latest, closing.tonnes)
    is_young = ledger.is_young(stands, closing.day, closing.figures)
    _leave_out(closing.figures, is_young | ((closing.hectares == 0) & closing.figures.stock.failed))
    closing.figures.stock.notes.add("too_young", is_young)
    return Balance(
        closing.figures,
        ledger.flows | {"open_t": opening, "close_t": closing.tonnes},
        ledger.notes,
        ledger.growth_models,
    )


def _leave_out(figures: Figures, rows: np.ndarray) -> None:
    values = {name: np.where(rows, 0.0, column) for name, column in figures.stock.values.items()}
    figures.stock = replace(figures.stock, values=values, notes=figures.stock.notes.without(rows))


def with_net_change(flows: Mapping[str, np.ndarray], area: np.ndarray, co2_factor: float) -> dict[str, np.ndarray]:
    """With the gain on the land while it was held, and what the known flows leave unexplained."""
    net = sum(FLOWS[name] * flows[name] for name in NET_FLOWS)
    known = np.nan_to_num(flows["open_t"]) + sum(sign * np.nan_to_num(flows[name]) for name, sign in FLOWS.items())
    is_whole = ~np.isnan(sum(flows[name] for name in ("open_t", *FLOWS, "close_t")))
    with np.errstate(divide="ignore", invalid="ignore"):
        gains = {"dc_tha": net / area, "dc_t": net, "dco2e_t": net * co2_factor}
    columns = {**flows, "unest_t": np.where(is_whole, 0, np.nan_to_num(flows["close_t"]) - known)}
    return {field.name: columns[field.name] for field in BALANCE} | gains
