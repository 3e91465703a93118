"""The events of a run: read, put on their stands, and named where they find nothing to take."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...forestry.growth.history import History
from ...forestry.inventory.event_table import EventTable, read_events
from ...forestry.inventory.events import NO_EVENTS, Events, event_names, place_events
from ...forestry.inventory.shape.groups import STAND_KEY
from ...forestry.inventory.stands import Stands
from ...ground.errors import InputError
from ...ground.language import N_, tr
from ...ground.notes import Notes
from ...tables.columns import find_column
from ..declarations.typed import FillingOptions
from ..job import Job
from .layers import open_layer


class Happenings(NamedTuple):
    table: EventTable | None
    events: Events


def read_happenings(job: Job, stands: Stands, options: FillingOptions) -> Happenings:
    if options.events is None:
        return Happenings(None, NO_EVENTS)
    if not options.looks_at_dates:
        raise InputError(tr("Events need the day to bring the stands to. Give --date."))
    layer = open_layer(job, options.events, "events", options, may_be_empty=True)
    if not len(layer):
        job.warn(tr("{file} has no events.", file=layer.name))
        return Happenings(None, NO_EVENTS)
    named = {name: column for name, column in options.field.items() if name in STAND_KEY and find_column(layer, column)}
    named |= {role: str(column) for role, column in options.event_field.items()}
    table = job.log(read_events(layer, named, options.decimal))
    return Happenings(table, job.log(place_events(table, stands, job.stage(0.5, 0.55))))


def doubted_events(job: Job, table: EventTable | None, history: History, size: int, days: tuple[float, float]) -> Notes:
    """Of those after the first day and up to the second."""
    notes, survival, ownership = Notes(size), history.survival, history.ownership
    if table is None:
        return notes
    losses = survival.events
    # A burn scar may cross roads and bare land, as long as it finds trees somewhere.
    is_idle = np.where(pd.isna(losses.shape), survival.taken == 0, ~np.isin(losses.row, losses.row[survival.taken > 0]))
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
            job.warn(tr(message, events=event_names(table, events.row[is_named])))
            notes.add("nothing_there", np.unique(events.stand[is_named]))
    is_event = ~pd.isna(table.kind)
    inside = int((is_event & (table.day > days[0]) & (table.day <= days[1])).sum())
    job.say(tr("Events in the period: {inside} of {all}.", inside=inside, all=int(is_event.sum())))
    return notes
