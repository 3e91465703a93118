"""Reads a table or a map of events: what happened, when, and to how much."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...files.suffixes import TEXT_SUFFIXES
from ...ground.errors import InputError
from ...ground.language import some, tr
from ...ground.remarks import Remarked, Remarks
from ...ground.text import as_number, fold, squash
from ...tables.arrays import blank, mapped, only
from ...tables.columns import find_column
from ...tables.dates import date_option, to_date
from ...tables.layer import Layer
from ...tables.texts import read_texts
from .event_status import did_not_happen, has_only_a_plan, statuses_in
from .event_words import (
    KINDS,
    headers_for,
    is_of_something_else,
    is_salvage,
    kind_in_file_name,
    kind_name,
    kind_of_event,
)
from .read_variables import read_variables
from .readings import Readings
from .scar_classes import not_burnt, of_other_years
from .shape.groups import STAND_KEY
from .shape.row_kind import has_outlines

_SAYS_PER_CENT = re.compile("%|perc|porc|pct")
_SAYS_HECTARES = re.compile(r"area|hect|(^|[^a-z/])ha($|[^a-z])")
_SAYS_STOCK = re.compile("mort|intens|sever|volume|estoque|stock")
_MOST_KINDS_NAMED, _HIGHEST_CLASS = 200, 5
_ROLES = ("date", "kind", "share", "area")


@dataclass(frozen=True)
class EventTable:
    layer: Layer
    # The stands' labels, with the day as `measured` and the hectares as `area`.
    readings: Readings
    # One of KINDS; None for a row that is no event.
    kind: np.ndarray
    share: np.ndarray
    # Its header says so.
    share_is_of_stock: bool
    is_salvage: np.ndarray

    @property
    def day(self) -> np.ndarray:
        return self.readings["measured"]


def read_events(layer: Layer, named: Mapping[str, str], decimal: str | None) -> Remarked[EventTable]:
    """`named` gives a column for a role or a label; for the date and the kind it may give the value itself,
    for a file that has no such column.
    """
    with Remarks() as remarks:
        columns = {role: _column_of(role, layer, named) for role in _ROLES}
        labels = {name: named[name] for name in STAND_KEY if find_column(layer, named.get(name, ""))}
        labels |= {"measured": columns["date"] or "", "area": columns["area"] or ""}
        others = layer.table.columns.difference([name for name in (columns["kind"], columns["share"]) if name])
        plain = replace(layer, table=layer.table[list(others)])
        readings = remarks.take(read_variables(plain, (*STAND_KEY, "measured", "area"), labels, decimal)).readings
        if columns["area"]:
            # "n/d" is a size that is not known, where an empty cell is the whole stand.
            is_unknown = np.isnan(readings["area"]) & ~pd.isna(read_texts(layer.table[columns["area"]]))
            readings.flag("area", "unreadable", is_unknown | has_only_a_plan(layer, columns, "area"))
        if not columns["date"]:
            readings.values["measured"] = np.full(len(layer), _one_date(layer, named))
        used = {role: name for role, name in columns.items() if name}
        used |= {name: readings.columns[name].name for name in STAND_KEY if name in readings.columns}
        listed = "; ".join(f"{role} = '{name}'" for role, name in used.items())
        remarks.say(tr("Columns of {file}: {columns}", file=layer.name, columns=listed or "-"))
        statuses = statuses_in(layer, named)
        unused = [name for name in layer.table.columns if name not in (*used.values(), *statuses)]
        _say_unused(layer, unused, columns, remarks)
        kind = _kinds(layer, columns["kind"], named, remarks)
        kind = only(~remarks.take(did_not_happen(layer, statuses, columns, kind)), kind)
        is_loss = np.isin(kind, ("fire", "loss"))
        kind = only(~remarks.take(not_burnt(layer, unused, is_loss, bool(columns["share"]))), kind)
        if not columns["date"] and (day := to_date(readings["measured"][0])):
            kind = only(~remarks.take(of_other_years(layer, unused, day.year)), kind)
        share = _shares(layer, columns["share"], remarks) if columns["share"] else blank(len(layer))
        names = read_texts(layer.table[columns["kind"]]) if columns["kind"] else np.full(len(layer), None)
        is_of_stock = bool(_SAYS_STOCK.search(fold(columns["share"] or "")))
        events = EventTable(layer, readings, kind, share, is_of_stock, mapped(names, is_salvage).astype(bool))
    return remarks.on(events)


def _say_unused(layer: Layer, unused: list[str], columns: Mapping[str, str | None], remarks: Remarks) -> None:
    """A size that was missed would make an event take too much."""
    if not unused:
        return
    is_drawn = has_outlines(layer)
    could_be = {"share": _SAYS_PER_CENT} | ({} if is_drawn else {"area": _SAYS_HECTARES})
    # A plain `area` beside another may be the whole stand's.
    is_plain = squash(columns["area"] or "") in ("area", "areaha", "ha")
    rivals = headers_for("area", [name for name in unused if is_plain and not is_of_something_else(name)])
    if not (columns["share"] or columns["area"] or is_drawn):
        message = tr(
            "{file} gives no share or hectares, so each event is of its whole stand. Not used: {columns}. If one "
            "is the share that was lost or the event's hectares, name it with --event-field share=COLUMN or "
            "--event-field area=COLUMN.",
            file=layer.name,
            columns=some(unused),
        )
        remarks.warn(message)
    elif sizes := [
        name
        for name in unused
        if name in rivals or any(not columns[role] and says.search(fold(name)) for role, says in could_be.items())
    ]:
        message = tr(
            "{file}: these columns are not used: {columns}. If one is the share that was lost or the event's "
            "hectares, name it with --event-field share=COLUMN or --event-field area=COLUMN.",
            file=layer.name,
            columns=some(sizes),
        )
        remarks.warn(message)
    else:
        remarks.say(tr("Not used: {columns}.", columns=some(unused)))


def _column_of(role: str, layer: Layer, named: Mapping[str, str]) -> str | None:
    # A polygon is its own area.
    if role == "area" and has_outlines(layer):
        return None
    if role in named and (not named[role] or find_column(layer, named[role])):
        return find_column(layer, named[role])
    headers = [name for name in layer.table.columns if not is_of_something_else(name)]
    found = headers_for(role, headers)
    if not found and not named.get(role) and (doubtful := headers_for(role, list(layer.table.columns))):
        raise InputError(_doubt_of_column(layer.name, doubtful[0], role))
    if role == "kind":
        found = [name for name in found if _share_of_kinds(layer, name)] or [
            name for name in headers if _share_of_kinds(layer, name) > 0.8 and not has_outlines(layer)
        ]
    if len(found) > 1:
        message = tr(
            "{file}: the columns {columns} could each be {role}. Name one with --event-field {role}=COLUMN.",
            file=layer.name,
            columns=[f"'{name}'" for name in found],
            role=role,
        )
        raise InputError(message)
    return found[0] if found else None


def _doubt_of_column(file: str, column: str, role: str) -> str:
    if role == "date":
        return tr(
            "{file}: '{column}' may be the day of a plan. Add the day on which each event happened, or, if this is it, "
            "name it with --event-field date=COLUMN.",
            file=file,
            column=column,
        )
    return tr(
        "{file}: '{column}' does not look like the hectares or the share that each event took. Add such a column, or, "
        "if this is one, name it with --event-field {role}=COLUMN.",
        file=file,
        column=column,
        role=role,
    )


def _share_of_kinds(layer: Layer, column: str) -> float:
    return float(np.mean(~pd.isna(mapped(read_texts(layer.table[column]), kind_of_event))))


def _one_date(layer: Layer, named: Mapping[str, str]) -> float:
    if not named.get("date"):
        message = tr(
            "{file} has no column of dates. Name it with --event-field date=COLUMN, or give there the one date of all "
            "its events.",
            file=layer.name,
        )
        raise InputError(message)
    return date_option(named["date"], "event_field")


def _kinds(layer: Layer, column: str | None, named: Mapping[str, str], remarks: Remarks) -> np.ndarray:
    if column is None:
        kind = kind_of_event(named["kind"]) if named.get("kind") else kind_in_file_name(layer.name)
        if kind is None:
            message = tr(
                "{file} does not say what happened. Name the column with --event-field kind=COLUMN, or give there one "
                "of: {kinds}.",
                file=layer.name,
                kinds=[*map(kind_name, KINDS)],
            )
            raise InputError(message)
        remarks.say(tr("Every event of {file} is taken as: {kind}.", file=layer.name, kind=kind_name(kind)))
        return np.full(len(layer), kind, dtype=object)
    texts = read_texts(layer.table[column])
    kinds = mapped(texts, kind_of_event)
    if read := dict(zip(texts[~pd.isna(kinds)], kinds[~pd.isna(kinds)], strict=True)):
        remarks.say(
            tr(
                "Kinds of event: {pairs}.",
                pairs=some([f"{text} = {kind_name(kind)}" for text, kind in read.items()], _MOST_KINDS_NAMED),
            )
        )
    if len(rows := np.flatnonzero(pd.isna(kinds))):
        message = tr(
            "{file}: rows {rows} are not used, since their kind is not known: {names}. The kinds are: {kinds}.",
            file=layer.name,
            rows=layer.row_names(rows),
            names=some([text or "-" for text in pd.unique(texts[rows])], _MOST_KINDS_NAMED),
            kinds=[*map(kind_name, KINDS)],
        )
        remarks.warn(message)
    return kinds


def _shares(layer: Layer, column: str, remarks: Remarks) -> np.ndarray:
    """As fractions; below zero where a cell cannot be read. A spreadsheet stores 30 % as 0.3, whatever its header."""
    texts = read_texts(layer.table[column])
    has_sign = mapped(texts, lambda text: text.endswith("%")).astype(bool)
    values = mapped(texts, lambda text: as_number(text.rstrip("% "))).astype(float)
    values[np.isnan(values) & ~pd.isna(texts)] = -1
    is_per_cent = bool((values[~has_sign] > 1).any())
    if not is_per_cent and (values[~has_sign] > 0).any() and _SAYS_PER_CENT.search(fold(column)):
        # Typed text means what its header says.
        is_per_cent = layer.path is not None and layer.path.suffix.lower() in TEXT_SUFFIXES
        if not is_per_cent:
            message = tr(
                "{file}, column '{column}' has no value over 1, so 0.5 is taken as 50 %. Check that.",
                file=layer.name,
                column=column,
            )
            remarks.warn(message)
    if (
        is_per_cent
        and not _SAYS_PER_CENT.search(fold(column))
        and np.nanmax(values) <= _HIGHEST_CLASS
        and not has_sign.any()
    ):
        message = tr(
            "{file}, column '{column}' may hold classes, not shares. Write each share with a per cent sign, or leave "
            "the column out with --event-field share=.",
            file=layer.name,
            column=column,
        )
        raise InputError(message)
    if is_per_cent and len(rows := np.flatnonzero(~has_sign & (values > 0) & (values <= 1))):
        message = tr(
            "{file}, column '{column}' is in per cent, so rows {rows} are of 1 % or less. Check that.",
            file=layer.name,
            column=column,
            rows=layer.row_names(rows),
        )
        remarks.warn(message)
    return np.where(has_sign | is_per_cent, values / 100, values)


def refuse_unusable(events: EventTable, rows: np.ndarray) -> None:
    """A loss that was left out would make the balance look better than it is."""
    readings, share = events.readings, events.share
    faults = (
        (np.isnan(events.day), tr("the date is empty or cannot be read. Write it as 31/12/2026 or 2026-12-31.")),
        ((share < 0) | (share > 1), tr("the share must be from 0 to 1, or from 0 to 100 %.")),
        (
            (readings.rejected("area") & np.isnan(share)) | (readings["area"] < 0),
            tr("the hectares cannot be read. Write them as a number."),
        ),
        (
            (events.kind == "thinning") & np.isnan(share),
            tr("a thinning needs the share of the stock that it took. Add it in a column called share."),
        ),
    )
    for is_wrong, problem in faults:
        if len(wrong := np.intersect1d(rows, np.flatnonzero(is_wrong & ~pd.isna(events.kind)))):
            file, names = events.layer.name, events.layer.row_names(wrong)
            raise InputError(tr("{file}, rows {rows}: {problem}", file=file, rows=names, problem=problem))
