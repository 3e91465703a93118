"""Each stand's stock on any day, from its visits, its planting and cutting dates, and its growth curve."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ...ground.codes import WARNING, severity
from ...ground.errors import InputError
from ...ground.notes import Notes, values_of
from ...tables.arrays import mapped, pick
from ...tables.dates import DAYS_IN_YEAR
from ..catalogue.library import Catalogue
from ..inventory.events import NO_EVENTS, Events
from ..inventory.inventory import Inventory
from ..inventory.shape.visits import visit_numbers
from ..inventory.use_words import is_coppice
from ..stock.defaults import Defaults
from ..stock.evaluate import HIGHEST_USUAL_STOCK, Stock
from ..stock.parts import empty_stock, rows_of
from .calendar import calendar_of
from .curve import GrowthChoices
from .curve_choice import NEWLY_PLANTED, choose_curves
from .figures import Figures
from .filling import LACKS, Filler
from .ownership import Ownership
from .rotations import EVER, Dated
from .statuses import stood_until_an_event

# Far back from a visit, the error of the growth would be many times the figure.
_MOST_KEPT = 3
# In t C/ha, at once and for each year since: a visit that finds more is not of the trees that followed a cut.
_LEFT_BY_A_CUT, _FASTEST_GROWTH = 5, 25
# A loss of this share that the next visit does not show is questioned.
_VISIBLE_LOSS = 0.2


@dataclass(frozen=True)
class Register:
    """The stands' own rows come first, in their order; then those of earlier visits and rotations."""

    inventory: Inventory
    stock: Stock
    stand: np.ndarray
    events: Events = NO_EVENTS


class History:
    def __init__(self, register: Register, catalogue: Catalogue, choices: GrowthChoices, defaults: Defaults) -> None:
        inventory, base = register.inventory, register.stock
        if inventory.age_doubt and (inventory.readings["age"] > 0).any():
            raise InputError(inventory.age_doubt)
        self.base, self.day = base, inventory.days()
        self.is_stocked = base.values["c_tha"] > 0
        self.is_bare = base.notes.has("no_trees") & ~is_new_planting(inventory, base)
        # The user's table may know of trees on a pasture.
        self.is_bare &= ~(defaults.has_own_class & (inventory.uses() == "open"))
        self.is_bare &= ~stood_until_an_event(inventory, self.is_stocked, register.stand, register.events)
        self.ownership = Ownership(register.events, len(self.day))
        inventory, self.rotations, self.survival, assumed = calendar_of(
            inventory, register.stand, self.is_stocked, self.is_bare, register.events, self.ownership
        )
        self._lacks_a_cut = (
            (inventory.uses() == "harvested")
            & self.is_bare
            & np.isnan(self.day)
            & ~np.isnan(inventory.readings["planted"])
        )
        self._lacks_a_cut[assumed] = True
        self._is_later_rotation = (visit_numbers(inventory.readings, "rotation") > 1) & ~self.is_stocked & ~self.is_bare
        self.inventory = self._with_ages(inventory)
        self.curves = choose_curves(self.inventory, catalogue, replace(choices, start="measured"), base, replants=False)
        self._left_at_visit, doubts = self._shares_in_visits()
        self.base = replace(base, notes=base.notes + doubts) if doubts.items else base
        self.filler = Filler(self.curves, base, defaults, register.stand)
        self._is_wrong = np.zeros(len(self.day), dtype=bool)
        self._is_wrong[
            register.stand[(base.failed & inventory.readings.has_measures()) | base.notes.has("not_measured")]
        ] = True
        # A stand whose cutting date cannot be read has no history.
        self._is_spoilt = Notes(len(self.day))
        self._is_spoilt.gather(
            Notes(len(self.day), [note for note in inventory.notes.items if note.code == "unreadable"]), register.stand
        )

    def _shares_in_visits(self) -> tuple[np.ndarray, Notes]:
        """By row, the share that the events had left of what its visit measured. It comes before those of its day.

        After part of a stand is cleared, a visit is of the rest, unless the mean of the whole fits the visit before.
        """
        shares, visits, rotation = np.ones(len(self.day)), self.rotations.visits, self.rotations.rotation_of_visit
        left, uncleared = (
            each(visits.stand, visits.day - 0.5, rotation) for each in (self.survival.left, self.survival.uncleared)
        )
        shares[visits.row] = np.divide(left, uncleared, out=np.ones(len(left)), where=left > 0)
        places = np.flatnonzero((left > 0) & (uncleared < 1) & (np.diff(rotation, prepend=-1) == 0))
        firsts, seconds, stocks = visits.row[places - 1], visits.row[places], self.base.values["c_tha"]
        ages = self.curves.age[firsts] + (self.day[seconds] - self.day[firsts]) / DAYS_IN_YEAR
        is_of_the_whole, doubts = np.zeros(len(self.day), dtype=bool), Notes(len(self.day))
        for place, first, second, growth in zip(
            places, firsts, seconds, np.fmax(self.curves.ratios(firsts, ages)[0], 1), strict=True
        ):
            of_the_rest = growth * stocks[first] / shares[first] * shares[second]
            if stocks[second] < of_the_rest * math.sqrt(uncleared[place]):
                shares[second], is_of_the_whole[second] = left[place], True
        doubts.add("visit_of_whole", is_of_the_whole)
        return shares, doubts

    def _with_ages(self, inventory: Inventory) -> Inventory:
        """A visit that gives no age has it from its rotation's start."""
        visits, ages = self.rotations.visits, inventory.readings["age"].copy()
        start = self.rotations.starts.day[self.rotations.rotation_of_visit]
        lacks = np.isnan(ages[visits.row]) & (start > EVER) & ~inventory.readings.rejected("age")[visits.row]
        is_sprouted = mapped(inventory.readings["use"][visits.row], is_coppice).astype(bool)
        lacks &= ~(is_sprouted & (start == inventory.readings["planted"][visits.row]))
        cleared, notes = self.survival.events.take(self.survival.is_a_cut), inventory.notes.copy()
        if len(cleared.day) and "age" in inventory.readings.faults:
            # An age that was counted from the planting is not that of the shoots since a cut.
            cuts = Dated(cleared.stand, cleared.day, cleared.row)
            last = cuts.last(visits.stand, start)
            is_regrowth = pick(cuts.day, last) > inventory.readings["planted"][visits.row]
            most = _LEFT_BY_A_CUT + _FASTEST_GROWTH * (visits.day - start) / DAYS_IN_YEAR
            is_regrowth &= self.base.values["c_tha"][visits.row] < most
            is_regrowth &= inventory.readings.faults["age"].has("derived")[visits.row]
            notes.add("age_since_loss", visits.row[is_regrowth & cleared.are("fire", "loss")[last]])
            lacks |= is_regrowth
        ages[visits.row[lacks]] = (visits.day - start)[lacks] / DAYS_IN_YEAR
        readings = inventory.readings.copy()
        readings.values["age"] = ages
        return replace(inventory, readings=readings, notes=notes)

    def at(self, stands: np.ndarray, days: np.ndarray, fills: bool, is_eve: bool = False) -> Figures:
        """At the end of those days; or, on their eve, with each day's growth but before its cuts and events."""
        rotations, visits, when = self.rotations, self.rotations.visits, days - 0.5 * is_eve
        rotation = rotations.starts.last(stands, when)
        before, after = (
            np.where(pick(rotations.rotation_of_visit, place) == rotation, place, -1)
            for place in (visits.last(stands, when), visits.next(stands, when))
        )
        row, start, end = rotations.starts.row[rotation], rotations.starts.day[rotation], rotations.end[rotation]
        is_early = rotations.is_before_planting[rotation]
        was_uncut = rotations.is_end_assumed[rotation] & ~self.is_bare[row] & ~is_early
        is_bare = rotations.are_bare(rotation, when, self.is_bare)
        is_between = ~is_bare & (before >= 0) & (after >= 0) & (days > pick(visits.day, before))
        is_visited = ~is_bare & ~is_between & (np.maximum(before, after) >= 0)
        is_undated = ~is_bare & ~is_between & ~is_visited & self.is_stocked[row] & np.isnan(self.day[row]) & ~is_early
        rest = ~(is_bare | is_between | is_visited | is_undated)
        ages = np.where(start > EVER, (days - start) / DAYS_IN_YEAR, np.nan)

        nearest = np.append(visits.row, -1)[np.where(before >= 0, before, after)]
        parts = [
            (self._bare(stands[is_bare]), is_bare),
            (
                self._between(stands[is_between], nearest[is_between], visits.row[after[is_between]], days[is_between]),
                is_between,
            ),
            (self._carried(nearest[is_visited], days[is_visited], fills), is_visited),
            (self._carried(row[is_undated], days[is_undated], fills), is_undated),
            (
                self.unmeasured(row[rest], np.where(is_early, np.nan, ages)[rest], days[rest], fills, is_early[rest]),
                rest,
            ),
        ]
        figures = Figures.joined(len(stands), [(part, np.flatnonzero(where)) for part, where in parts])
        figures.day[is_bare] = days[is_bare]
        figures.age = np.where(is_bare, np.nan, np.where(np.isnan(figures.age), ages, figures.age))
        notes = figures.stock.notes
        notes.add("not_planted_yet", is_bare & is_early & (when < end))
        notes.add("no_cut_date", was_uncut & (after < 0) & ~is_bare & (days != pick(visits.day, before)))
        notes.add("no_cut_date", was_uncut & is_bare & np.isnan(self.day[stands]))
        notes.add("no_cut_date", self._lacks_a_cut[stands] & (days != pick(visits.day, before)))
        is_last = rotations.starts.next(stands, when) < 0
        has_own_cut = self.inventory.readings["cut"][stands] == end
        notes.add("may_be_coppice", is_bare & is_last & has_own_cut & self._is_later_rotation[stands])
        notes.add("visit_left_out", self._is_wrong[stands] & (is_between | is_visited))
        if self._is_spoilt.items or len(self.survival.dated.day):
            notes.items += self._is_spoilt.spread(stands).items
            left = self.survival.left(stands, when, rotation) / np.append(self._left_at_visit, 1)[figures.visit]
            is_changed = (left != 1) & ~is_bare
            notes.add("after_events", is_changed, values_of("factor", np.round(left[is_changed], 4)))
            figures.scale(left)
        return figures

    def _bare(self, stands: np.ndarray) -> Figures:
        stock = empty_stock(self.base.pools, len(stands))
        stock.values = {name: np.zeros(len(stands)) for name in stock.values}
        stock.notes = self.inventory.notes.spread(stands).without(np.ones(len(stands), dtype=bool), LACKS)
        stock.notes.add("no_trees", ~stock.notes.has("no_trees"))
        figures = Figures.of(stock)
        figures.scale(1.0)
        return figures

    def _from_visits(self, rows: np.ndarray, days: np.ndarray) -> Figures:
        figures = Figures.of(rows_of(replace(self.base, applied=[], stored_ids=self._model_ids), rows))
        figures.source, figures.visit, figures.day = rows.copy(), rows, days.copy()
        figures.age = np.maximum(self.inventory.readings["age"][rows] + (days - self.day[rows]) / DAYS_IN_YEAR, 0)
        return figures

    @cached_property
    def _model_ids(self) -> np.ndarray:
        return self.base.model_ids()

    def _carried(self, rows: np.ndarray, days: np.ndarray, fills: bool) -> Figures:
        """Along the curve. A stand that cannot be is held as it was measured, if it is native or is to be filled."""
        figures, curves = self._from_visits(rows, days), self.curves
        moves, is_dated = days != self.day[rows], ~np.isnan(self.day[rows])
        grows = moves & is_dated & (curves.curve[rows] >= 0)
        is_native = self.inventory.of_species(lambda species: species.is_vegetation)[rows]
        is_held = moves & ~grows & (is_native | fills)
        ratio, notes = np.ones(len(rows)), figures.stock.notes
        ratio[grows], limits = curves.ratios(rows[grows], figures.age[grows])
        notes.absorb(limits, np.flatnonzero(grows))
        notes.absorb(curves.ratios(rows[grows], curves.age[rows[grows]])[1], np.flatnonzero(grows))
        notes.items += curves.notes.spread(np.where(moves & is_dated & ~is_held, rows, -1)).items
        figures.growth_model[grows] = curves.model_ids()[rows[grows]]
        notes.add("grown", grows, figures.growth_model[grows])
        notes.add("shrinks", grows & (days > self.day[rows]) & (ratio < 1 - 1e-9))
        notes.add("implausible_result", grows & (ratio * figures.stock.values["c_tha"] > HIGHEST_USUAL_STOCK))
        notes.add("no_date", moves & ~is_dated & ~is_held)
        has_no_model = curves.notes.has("no_growth_model")[rows] | ~np.isnan(self.inventory.readings["age"][rows])
        notes.add("held", is_held, np.where(is_dated, np.where(has_no_model, "g_model", "age"), "measured")[is_held])
        figures.day[is_held], figures.age[is_held] = self.day[rows[is_held]], np.nan
        with np.errstate(divide="ignore"):
            figures.kept = np.minimum(1 / ratio, _MOST_KEPT)
        figures.scale(ratio)
        return figures

    def _between(self, stands: np.ndarray, first: np.ndarray, second: np.ndarray, days: np.ndarray) -> Figures:
        """The curve gives the pace between the two stocks; with none, or if the stock fell, the pace is even."""
        figures, values = self._from_visits(first, days), self.base.values
        span = self.day[second] - self.day[first]
        so_far, whole = (
            self.curves.ratios(first, ages)[0] - 1
            for ages in (figures.age, self.curves.age[first] + span / DAYS_IN_YEAR)
        )
        start, found = values["c_tha"][first], values["c_tha"][second]
        # The later stock as it would be without the losses in between. Until the last of them the stand grows no
        # faster than its curve, or a loss that was overstated would swell the stock that it is a share of.
        undone, by_curve = self._left_at_visit[first] / self._left_at_visit[second], start * (1 + np.fmax(whole, 0))
        last_loss = pick(self.survival.dated.day, self.survival.dated.last(stands, self.day[second] - 0.5))
        falls = found * undone < start * (1 - 1e-9)
        with np.errstate(all="ignore"):
            paced = np.where((undone > 1) & (found > 0), np.clip(by_curve / found, 1, undone), undone)
            since = np.nan_to_num(np.clip((days - last_loss) / (self.day[second] - last_loss), 0, 1))
            share = np.where((whole > 0) & ~falls, np.clip(so_far / whole, 0, 1), (days - self.day[first]) / span)
        figures.stock.values = {
            name: each[first] + share * (paced * each[second] - each[first]) + since * (undone - paced) * each[second]
            for name, each in values.items()
        }
        notes = figures.stock.notes
        later = self.base.notes.spread(second).items
        notes.items += [note for note in later if severity(note.code) == WARNING]
        notes.add("between_visits", np.arange(len(first)))
        notes.add("falls", falls)
        notes.add("loss_not_seen", (1 - 1 / undone >= _VISIBLE_LOSS) & (found > by_curve) & (whole > 0))
        return figures

    def unmeasured(
        self, rows: np.ndarray, ages: np.ndarray, days: np.ndarray, fills: bool, is_other: np.ndarray
    ) -> Figures:
        """For rotations with no visit. `is_other` marks those that are known only by the date of their cut."""
        is_later = self.is_stocked[rows] | self.is_bare[rows] | is_other
        can_fill = self.filler.can_fill(rows) & fills & ~is_other
        places, others = np.flatnonzero(can_fill), np.flatnonzero(~can_fill)
        # With no date to count from, the row's own age is all that there is.
        is_undated = np.isnan(ages[places]) & ~is_later[places]
        years = np.where(is_undated, self.inventory.readings["age"][rows[places]], ages[places])
        filled = self.filler.fill(rows[places], years)
        filled.stock.notes = filled.stock.notes.without(~filled.stock.notes.failed(), ["not_in_table"])
        is_held = is_undated & filled.stock.notes.has("filled")
        filled.stock.notes.add("held", is_held & ~np.isnan(days[places]), "planted")
        filled.day, filled.age = np.where(is_held, np.nan, days[places]), years
        lacking = Figures.of(rows_of(replace(self.base, applied=[]), np.where(is_later[others], -1, rows[others])))
        lacking.stock.notes.items = lacking.stock.notes.without(np.ones(len(others), dtype=bool), ["no_trees"]).items
        lacking.stock.notes.add("not_measured_then", ~lacking.stock.notes.failed())
        lacking.scale(1.0)
        return Figures.joined(len(rows), [(filled, places), (lacking, others)])


def is_new_planting(inventory: Inventory, stock: Stock) -> np.ndarray:
    """Its zeros say only that the trees were too small to measure."""
    readings, use = inventory.readings, inventory.uses()
    is_young = (readings["age"] <= NEWLY_PLANTED) & ((readings["age"] > 0) | ~np.isnan(readings["planted"]))
    is_planted = inventory.of_species(lambda species: not species.is_vegetation) & (pd.isna(use) | (use == "planted"))
    return stock.notes.has("no_trees") & is_young & is_planted
