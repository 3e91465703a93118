"""A status such as `colhido` or `vendido` has no date. An event that gives one takes its place."""

from dataclasses import replace

import numpy as np

from ...ground.notes import Notes
from ..inventory.event_words import LOSSES, kind_of_event
from ..inventory.events import Events
from ..inventory.inventory import Inventory
from ..stock.evaluate import Stock
from .rotations import EVER


def told_by_events(notes: Notes, code: str, stand: np.ndarray, since: np.ndarray, events: Events) -> np.ndarray:
    """The rows with this note, whose detail is the status, that an event of their stand explains after `since`."""
    told = np.zeros(notes.size, dtype=bool)
    clears = events.are(*LOSSES) & events.are_whole
    by_kind = {kind: events.are(kind) for kind in ("sold", "fire")}
    for note in (each for each in notes.items if each.code == code):
        statuses = np.broadcast_to(np.asarray(note.detail, dtype=object), note.rows.shape)
        for status in set(statuses):
            rows, explains = note.rows[statuses == status], by_kind.get(kind_of_event(status or "") or "", clears)
            last = np.full(notes.size, -np.inf)
            np.maximum.at(last, events.stand[explains], events.day[explains])
            told[rows] = last[stand[rows]] >= np.nan_to_num(since[rows], nan=EVER)
    return told


def without_told_statuses(
    inventory: Inventory, stock: Stock, stand: np.ndarray, events: Events
) -> tuple[Inventory, Stock]:
    for code in ("said_to_be_sold", "said_to_be_lost") if len(events.day) else ():
        told = told_by_events(inventory.notes, code, stand, inventory.days(), events)
        inventory = replace(inventory, notes=inventory.notes.without(told, [code]))
        stock = replace(stock, notes=stock.notes.without(told, [code]))
    return inventory, stock


def stood_until_an_event(inventory: Inventory, is_stocked: np.ndarray, stand: np.ndarray, events: Events) -> np.ndarray:
    """Plantings that were never measured and are said to be cut, and so had trees until their event."""
    if not len(events.day):
        return np.zeros(len(inventory), dtype=bool)
    planted = inventory.readings["planted"]
    is_said = (inventory.uses() == "harvested") & np.isnan(inventory.days()) & ~np.isnan(planted)
    is_said &= ~np.isin(stand, stand[is_stocked])
    return np.asarray(is_said & told_by_events(inventory.notes, "no_trees", stand, planted + 1, events))
