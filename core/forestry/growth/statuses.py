"""A status such as `colhido` or `vendido` has no date. An event that gives one takes its place."""

from dataclasses import replace

import numpy as np

from ...ground.notes import Notes
from ..inventory.event_words import LOSSES, kind_of_event
from ..inventory.events import WHOLE, Events
from ..inventory.inventory import Inventory
from ..inventory.shape.groups import same_stands
from ..stock.evaluate import Stock


def told_by_events(notes: Notes, code: str, stand: np.ndarray, since: np.ndarray, events: Events) -> np.ndarray:
    """The rows with this note, whose detail is the status, that an event of their stand explains after `since`."""
    told = np.zeros(notes.size, dtype=bool)
    for note in (each for each in notes.items if each.code == code):
        statuses = np.broadcast_to(np.asarray(note.detail, dtype=object), note.rows.shape)
        for status in set(statuses):
            rows = note.rows[statuses == status]
            row, event = same_stands(stand[rows], events.stand)
            is_later = ~(events.day[event] < since[rows[row]])
            parts = _parts_explained(events, kind_of_event(status or ""))[event]
            told[rows] = np.bincount(row, parts * is_later, len(rows)) >= WHOLE
    return told


def _parts_explained(events: Events, kind: str | None) -> np.ndarray:
    """A stand is called burnt after any fire, but cut or sold only when all of it has gone."""
    if kind == "fire":
        return events.are("fire").astype(float)
    takes = events.are("sold", *(() if kind == "sold" else LOSSES)) & (events.share == 1)
    return np.asarray(takes * np.nan_to_num(events.part, nan=1))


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
