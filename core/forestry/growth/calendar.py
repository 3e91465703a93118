"""A register's rotations, with the events that end or begin one."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...tables.arrays import pick
from ..inventory.event_words import LOSSES
from ..inventory.events import WHOLE, Events
from ..inventory.inventory import Inventory
from .ownership import Ownership
from .rotations import NEVER, Dated, Rotations, find_rotations, with_coppice_cuts
from .standing import SALVAGE_DAYS
from .survival import Survival

_ONE_HARVEST_DAYS = 183
# From 1 July.
_TO_THE_YEARS_END = 183


class Calendar(NamedTuple):
    # With the dates that the events gave to cuts that had none.
    inventory: Inventory
    rotations: Rotations
    survival: Survival
    # The stands whose cut was assumed from a change of rotation.
    assumed: np.ndarray


def calendar_of(
    inventory: Inventory,
    stand: np.ndarray,
    is_stocked: np.ndarray,
    is_bare: np.ndarray,
    events: Events,
    ownership: Ownership,
) -> Calendar:
    losses = events.take(events.are(*LOSSES))
    told = _dated(losses, (losses.share == 1) & ~(losses.part < WHOLE))
    inventory = _with_years_after_cuts(inventory, stand, _dated(losses, losses.are("harvest")))
    inventory, cuts = with_coppice_cuts(_with_cuts_dated(inventory, stand, told), stand, is_stocked)
    next_visit = (
        Dated.of((stand[is_stocked], inventory.days()[is_stocked], stand[is_stocked])) if len(cuts.day) else cuts
    )
    is_told = pick(told.day, told.next(cuts.stand, cuts.day - 2)) < pick(
        next_visit.day, next_visit.next(cuts.stand, cuts.day)
    )
    assumed = cuts.stand[~is_told]
    cuts = cuts._replace(day=np.where(is_told, pick(told.day, told.next(cuts.stand, cuts.day - 2)), cuts.day))
    plantings, is_a_cut = _dated(events, events.are("planting")), np.zeros(len(losses.day), dtype=bool)
    eve, lasts = losses.day - 0.5, np.where(losses.is_salvage, SALVAGE_DAYS, _ONE_HARVEST_DAYS)
    # A loss of all that stands ends its rotation, and so changes what the later ones find.
    while True:
        ends = Dated.of(cuts, _dated(losses, is_a_cut))
        rotations = find_rotations(inventory, stand, is_stocked, is_bare, ends, plantings, told)
        rotation = rotations.starts.last(losses.stand, eve)
        rotation[rotations.are_bare(rotation, eve, is_bare)] = -1
        # One harvest is often recorded twice, by its first day and by its last, with the planting in between.
        previous = rotations.starts.last(losses.stand, rotations.starts.day[rotation] - 0.5)
        last_cut = pick(np.where(rotations.is_end_assumed, np.nan, rotations.end), previous)
        rotation[losses.are("harvest") & (losses.day - last_cut < lasts)] = -1
        survival = Survival(losses, rotation, ownership.at(losses.stand, eve))
        if not (survival.is_a_cut & ~is_a_cut).any():
            return Calendar(inventory, rotations, survival, assumed)
        is_a_cut |= survival.is_a_cut


def _dated(events: Events, which: np.ndarray) -> Dated:
    """Each is of the stand's own row in the register."""
    return Dated(events.stand[which], events.day[which], events.stand[which])


def _with_cuts_dated(inventory: Inventory, stand: np.ndarray, told: Dated) -> Inventory:
    """A stand that is only said to have been cut takes the day of the event that cleared it."""
    if not len(told.day):
        return inventory
    day = pick(told.day, told.next(stand, np.nan_to_num(inventory.readings["measured"] - 1, nan=NEVER)))
    is_told = inventory.notes.has("no_cut_date") & ~np.isnan(day)
    readings = inventory.readings.copy()
    readings.values["cut"] = np.where(is_told, day, readings["cut"])
    return replace(inventory, readings=readings, notes=inventory.notes.without(is_told, ["no_cut_date"]))


def _with_years_after_cuts(inventory: Inventory, stand: np.ndarray, harvests: Dated) -> Inventory:
    """A planting that has only a year follows a cut of that year, midway to its end."""
    readings = inventory.readings
    if "planted" not in readings.faults:
        return inventory
    rows = np.flatnonzero(readings.faults["planted"].has("year_only") & ~np.isnan(readings["planted"]))
    cuts, july = Dated.of(harvests, (stand, readings["cut"], stand)), readings["planted"][rows]
    cut = pick(cuts.day, cuts.last(stand[rows], july + _TO_THE_YEARS_END))
    readings = readings.copy()
    readings.values["planted"] = readings["planted"].copy()
    readings.values["planted"][rows] = np.where(cut >= july, np.ceil((cut + july + _TO_THE_YEARS_END + 1) / 2), july)
    return replace(inventory, readings=readings)
