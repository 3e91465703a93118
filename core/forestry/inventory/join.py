"""Joins an inventory table to the stand map."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...commands.job import Job
from ...ground.errors import InputError
from ...ground.language import some, tr
from ...ground.notes import Notes
from ...ground.text import free_name
from ...tables.arrays import table_of
from ...tables.columns import find_column, require_column
from ...tables.keys import keys_of, labels_of, match, repeated
from ...tables.layer import Layer
from ...tables.texts import read_texts
from .areas import stand_keys
from .readings import Readings

Side = tuple[Readings, Layer]
# The map fills the table's gaps in these alone: its measures may be from another year.
_LASTING = ("species", "clone", "area", "planted", "spacing", "site", "density")


def join_table(job: Job, stands: Side, table: Side, notes: Notes) -> tuple[Readings, Layer, np.ndarray]:
    """The merged readings and layer, and the table row that each stand took (-1 for none)."""
    (own, layer), (extra, sheet) = stands, table
    names = _key_columns(job, stands, table)
    left, right = (
        [read_texts(side.table[n]) for n in columns] for side, columns in zip((layer, sheet), names, strict=True)
    )
    stand_keys, table_keys = keys_of(left), keys_of(right)
    remeasured = repeated(table_keys)
    source = match(stand_keys, _latest(job, table, table_keys, right))
    if len(layer) and (source < 0).all():
        message = tr(
            "No id of {table} ({theirs}) matches one of {file} ({ours}). Name the key columns with --join.",
            table=sheet.name,
            theirs=some(labels_of(right, np.arange(len(sheet))), 3),
            file=layer.name,
            ours=some(labels_of(left, np.arange(len(layer))), 3),
        )
        raise InputError(message)
    job.say(
        tr(
            "Joined on {columns}: {count} of {all} rows.",
            columns=names[0],
            count=int((source >= 0).sum()),
            all=len(layer),
        )
    )
    if missing := labels_of(left, np.flatnonzero(source < 0)):
        job.warn(tr("On the map but not in the table: {ids}.", ids=some(missing, 200)))
    if unused := labels_of(right, np.flatnonzero(match(table_keys, stand_keys) < 0)):
        job.warn(tr("In the table but not on the map: {ids}.", ids=some(unused, 200)))
    notes.add("not_in_table", source < 0)
    notes.add("latest_measurement", (source >= 0) & remeasured[source])
    wide, renamed = _widen(layer, sheet, source, names[1])
    extra.columns = {
        name: column._replace(kept_as=renamed.get(column.name, "")) for name, column in extra.columns.items()
    }
    return _merge(job, own, extra.spread(source), source < 0), wide, source


def _key_columns(job: Job, stands: Side, table: Side) -> tuple[list[str], list[str]]:
    if job["join"]:
        pairs = [part.partition("=") for text in job["join"] for part in text.replace(";", ",").split(",")]
        left = [require_column(stands[1], name.strip()) for name, _, _ in pairs]
        return left, [_partner(stands, table, ours, pair[2].strip()) for ours, pair in zip(left, pairs, strict=True)]
    for readings, layer in (stands, table):
        if "id" not in readings.columns:
            raise InputError(
                tr("{file} has no id column to join on. Name the key columns with --join.", file=layer.name)
            )
    shared = [name for name in ("farm", "id") if name in stands[0].columns and name in table[0].columns]
    own = stands[0]
    if "farm" in own.columns and "farm" not in shared and len(set(stand_keys(own))) > len(set(keys_of([own["id"]]))):
        raise InputError(tr("Stand ids repeat between farms. Add the farm to {file}.", file=table[1].name))
    return [stands[0].columns[name].name for name in shared], [table[0].columns[name].name for name in shared]


def _partner(stands: Side, table: Side, ours: str, theirs: str) -> str:
    """The table's column for a key: the one named, the namesake, or the one that holds the same variable."""
    if not theirs and not find_column(table[1], ours):
        for variable, column in stands[0].columns.items():
            if column.name == ours and variable in table[0].columns:
                return table[0].columns[variable].name
    return require_column(table[1], theirs or ours)


def _latest(job: Job, table: Side, keys: np.ndarray, labels: list[np.ndarray]) -> np.ndarray:
    """The keys, blanked on every row that a later measurement of its stand replaces."""
    readings, sheet = table
    rows = np.flatnonzero(repeated(keys))
    if not len(rows):
        return keys
    group = pd.factorize(keys[rows])[0]
    dated = pd.Series(~np.isnan(readings["measured"][rows])).groupby(group).transform("all")
    when = pd.Series(np.where(dated, readings["measured"][rows], readings["age"][rows]))
    newest = (when == when.groupby(group).transform("max")) | when.isna().groupby(group).transform("any")
    tied = (newest.groupby(group).transform("sum") > 1).to_numpy()
    if tied.any():
        message = tr(
            "{file} has several rows for {ids}, and no date or age tells which is the latest. Remove the extra rows, "
            "add a key with --join, or use the plots command if they are plots.",
            file=sheet.name,
            ids=some(labels_of(labels, rows[tied])),
        )
        raise InputError(message)
    job.say(tr("Measured more than once; the latest is used: {ids}.", ids=some(labels_of(labels, rows))))
    kept = keys.copy()
    kept[rows[~newest.to_numpy()]] = None
    return kept


def _merge(job: Job, own: Readings, extra: Readings, unmatched: np.ndarray) -> Readings:
    both = [name for name in extra.values if name in own.values and name not in ("id", "farm")]
    if both:
        job.say(tr("In both the map and the table; the table's values come first: {names}.", names=both))
    for name, values in extra.values.items():
        if name in own.values and name not in both:
            continue
        # An age or a total volume is not converted yet, so its two columns may be in different units.
        fills = name in own.values and (
            name not in ("age", "volume") or own.columns[name].unit == extra.columns[name].unit
        )
        faults = extra.faults.get(name, Notes(own.size))
        if fills:
            gaps = pd.isna(values) & ~extra.rejected(name) if name in _LASTING else unmatched
            values = np.where(gaps, own[name], values)
            faults.items += [note.only(gaps[note.rows]) for note in own.faults.get(name, Notes(0)).items]
        own.values[name], own.faults[name], own.columns[name] = values, faults, extra.columns[name]
    return own


def _widen(layer: Layer, sheet: Layer, source: np.ndarray, keys: list[str]) -> tuple[Layer, dict[str, str]]:
    renamed = {}
    columns = {name: layer.table[name] for name in layer.table.columns}
    for name in sheet.table.columns:
        if name not in keys:
            taken = {column.lower() for column in columns}
            column = sheet.table[name].astype("Int64") if sheet.table[name].dtype.kind == "i" else sheet.table[name]
            if name.lower() in taken:
                renamed[name] = free_name(name, taken, "_tab")
            columns[renamed.get(name, name)] = column.reindex(source).reset_index(drop=True)
    return replace(layer, table=table_of(columns)), renamed
