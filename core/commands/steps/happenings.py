"""The events of a run: read, put on their stands, and named where they find nothing to take."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...forestry.growth.history import History
from ...forestry.inventory.event_table import EventTable, read_events
from ...forestry.inventory.events import NO_EVENTS, Events, event_names, in_order, place_events
from ...forestry.inventory.shape.groups import STAND_KEY
from ...forestry.inventory.stands import Stands
from ...ground.codes import meaning
from ...ground.errors import InputError
from ...ground.language import N_, tr
from ...ground.notes import Notes
from ...tables.columns import find_column, no_such_column
from ...tables.dates import to_date
from ...tables.layer import Record
from ..declarations.typed import FillingOptions
from ..job import Job
from .layers import open_layer

_MOST_LISTED = 300


class Happenings(NamedTuple):
    tables: list[EventTable]
    # Their rows are numbered on through the tables.
    events: Events

    def names(self, rows: np.ndarray) -> str:
        starts = np.cumsum([0, *(len(table.layer) for table in self.tables)])
        own = (rows[(rows >= start) & (rows < end)] - start for start, end in pairwise(starts))
        return "; ".join(event_names(table, each) for table, each in zip(self.tables, own, strict=True) if len(each))


def read_happenings(job: Job, stands: Stands, options: FillingOptions) -> Happenings:
    sources = {role: getattr(options, role) for role in ("events", "more_events") if getattr(options, role) is not None}
    if sources and not options.looks_at_dates:
        raise InputError(tr("Events need the day to bring the stands to. Give --date."))
    layers = [open_layer(job, source, role, options, may_be_empty=True) for role, source in sources.items()]
    asked = {role: str(column) for role, column in options.event_field.items()}
    for role, column in asked.items():
        if layers and column and role not in ("date", "kind") and not any(find_column(each, column) for each in layers):
            raise no_such_column(column, *layers)
    tables: list[EventTable] = []
    parts = [NO_EVENTS]
    for layer in layers:
        if not len(layer):
            job.warn(tr("{file} has no events.", file=layer.name))
            continue
        named = {name: column for name, column in options.field.items() if name in STAND_KEY} | asked
        table = job.log(read_events(layer, named, options.decimal))
        events = job.log(place_events(table, stands, job.stage(0.5, 0.55)))
        parts.append(events._replace(row=events.row + sum(len(each.layer) for each in tables)))
        tables.append(table)
    happenings = Happenings(tables, in_order(parts))
    if len(tables) > 1:
        first, second = (pd.MultiIndex.from_arrays(each[:3]) for each in parts[1:])
        if len(rows := parts[2].row[second.isin(first)]):
            job.warn(tr("These events repeat another, and both count: {events}.", events=happenings.names(rows)))
    return happenings


def doubted_events(job: Job, happenings: Happenings, history: History, size: int, days: tuple[float, float]) -> Notes:
    """Of those after the first day and up to the second."""
    notes, survival, ownership = Notes(size), history.survival, history.ownership
    if not happenings.tables:
        return notes
    losses = survival.events
    # An event may cross roads and bare land, as long as it finds trees somewhere.
    is_idle = ~np.isin(losses.row, losses.row[(survival.taken > 0) | survival.is_salvaged])
    is_idle &= (losses.share > 0) & (losses.part != 0)
    for events, is_doubted, message in (
        (
            losses,
            is_idle,
            N_("These events find no trees, and take nothing: {events}. If there were trees, add their row."),
        ),
        (losses, survival.is_too_large, N_("These events are larger than what stands, and take only that: {events}.")),
        (
            ownership.events,
            ownership.is_too_large,
            N_("These events buy what is owned or sell what is not, and move only the rest: {events}."),
        ),
    ):
        if (is_named := is_doubted & (events.day > days[0]) & (events.day <= days[1])).any():
            job.warn(tr(message, events=happenings.names(events.row[is_named])))
            notes.add("nothing_there", np.unique(events.stand[is_named]))
    if (is_named := survival.may_be_salvage & (losses.day <= days[1])).any():
        notes.add("may_be_salvage", np.unique(losses.stand[is_named]))
        job.warn(f"{meaning('may_be_salvage')} [{happenings.names(losses.row[is_named])}]")
    if (is_named := survival.is_salvaged & (losses.day > days[0]) & (losses.day <= days[1])).any():
        events_named = happenings.names(losses.row[is_named])
        job.say(tr("These harvests first take the trees that were lost already: {events}.", events=events_named))
    notes.add("traded_evenly", ownership.traded_unevenly(losses.take((survival.taken > 0) & (losses.day <= days[1]))))
    dates = np.concatenate([table.day[~pd.isna(table.kind)] for table in happenings.tables])
    inside = int(((dates > days[0]) & (dates <= days[1])).sum())
    job.say(tr("Events in the period: {inside} of {all}.", inside=inside, all=len(dates)))
    return notes


def recorded_events(history: History, happened: Events, days: tuple[float, float]) -> list[Record] | None:
    """Plantings, and those that took or moved a share of their stand's stock. None if they are too many."""
    survival, ownership, plantings = history.survival, history.ownership, happened.take(happened.are("planting"))
    found = [
        (events, row, float(shares[row]))
        for events, shares in (
            (survival.events, survival.taken),
            (ownership.events, np.abs(ownership.moved)),
            (plantings, np.ones(len(plantings.day))),
        )
        for row in np.flatnonzero((shares > 0) & (events.day > days[0]) & (events.day <= days[1]))
    ]
    if len(found) > _MOST_LISTED:
        return None
    return [
        {
            "date": str(to_date(each.day[row])),
            "stand": history.inventory.label(each.stand[row]),
            "kind": each.kind[row],
            "share": None if each.kind[row] == "planting" else share,
        }
        for each, row, share in sorted(found, key=lambda entry: entry[0].day[entry[1]])
    ]
