"""Joins an inventory table to the stand map."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...ground.errors import InputError
from ...ground.language import some, tr
from ...ground.notes import Notes
from ...ground.remarks import Remarked, Remarks
from ...ground.text import free_name
from ...tables.arrays import table_of
from ...tables.columns import find_column, require_column
from ...tables.keys import keys_of, labels_of, match, repeated
from ...tables.layer import Layer
from ...tables.texts import read_texts
from .areas import stand_keys
from .read_variables import ReadTable
from .readings import Readings

# The map fills the table's gaps in these alone: its measures may be from another year.
_LASTING = ("species", "clone", "area", "planted", "spacing", "site", "density")


class Joined(NamedTuple):
    table: ReadTable
    # The table row that each stand took, or -1.
    source: np.ndarray
    notes: Notes


def join_table(stands: ReadTable, table: ReadTable, keys: Sequence[str] = ()) -> Remarked[Joined]:
    """`keys` are the user's join columns, each NAME or MAP=TABLE."""
    map_names, table_names = _key_columns(stands, table, keys)
    on_map = [read_texts(stands.layer.table[name]) for name in map_names]
    in_table = [read_texts(table.layer.table[name]) for name in table_names]
    map_keys, table_keys = keys_of(on_map), keys_of(in_table)
    with Remarks() as remarks:
        source = match(map_keys, _latest(table, table_keys, in_table, remarks))
        if len(source) and (source < 0).all():
            message = tr(
                "No id of {table} ({theirs}) matches one of {file} ({ours}). Name the key columns with --join.",
                table=table.layer.name,
                theirs=some(labels_of(in_table, np.arange(len(table_keys))), 3),
                file=stands.layer.name,
                ours=some(labels_of(on_map, np.arange(len(map_keys))), 3),
            )
            raise InputError(message)
    count = int((source >= 0).sum())
    remarks.say(tr("Joined on {columns}: {count} of {all} rows.", columns=map_names, count=count, all=len(source)))
    if missing := labels_of(on_map, np.flatnonzero(source < 0)):
        remarks.warn(tr("On the map but not in the table: {ids}.", ids=some(missing, 200)))
    if unused := labels_of(in_table, np.flatnonzero(match(table_keys, map_keys) < 0)):
        remarks.warn(tr("In the table but not on the map: {ids}.", ids=some(unused, 200)))
    notes = Notes(len(source))
    notes.add("not_in_table", source < 0)
    notes.add("latest_measurement", (source >= 0) & repeated(table_keys)[source])
    layer, renamed = _widen(stands.layer, table.layer, source, table_names)
    extra = table.readings.spread(source)
    extra.columns = {
        name: column._replace(kept_as=renamed.get(column.name, "")) for name, column in extra.columns.items()
    }
    readings = _merge(stands.readings.copy(), extra, source < 0, remarks)
    return remarks.on(Joined(ReadTable(readings, layer), source, notes))


def _key_columns(stands: ReadTable, table: ReadTable, keys: Sequence[str]) -> tuple[list[str], list[str]]:
    if keys:
        pairs = [part.partition("=") for text in keys for part in text.replace(";", ",").split(",")]
        left = [require_column(stands.layer, name.strip()) for name, _, _ in pairs]
        return left, [_partner(stands, table, ours, pair[2].strip()) for ours, pair in zip(left, pairs, strict=True)]
    for readings, layer in (stands, table):
        if "id" not in readings.columns:
            message = tr("{file} has no id column to join on. Name the key columns with --join.", file=layer.name)
            raise InputError(message)
    own, theirs = stands.readings, table.readings
    shared = [name for name in ("farm", "id") if name in own.columns and name in theirs.columns]
    if "farm" in own.columns and "farm" not in shared and len(set(stand_keys(own))) > len(set(keys_of([own["id"]]))):
        raise InputError(tr("Stand ids repeat between farms. Add the farm to {file}.", file=table.layer.name))
    return [own.columns[name].name for name in shared], [theirs.columns[name].name for name in shared]


def _partner(stands: ReadTable, table: ReadTable, ours: str, theirs: str) -> str:
    """The table's column for a key: the one named, the namesake, or the one that holds the same variable."""
    if not theirs and not find_column(table.layer, ours):
        for variable, column in stands.readings.columns.items():
            if column.name == ours and variable in table.readings.columns:
                return table.readings.columns[variable].name
    return require_column(table.layer, theirs or ours)


def _latest(table: ReadTable, keys: np.ndarray, labels: list[np.ndarray], remarks: Remarks) -> np.ndarray:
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
    remarks.say(tr("Measured more than once; the latest is used: {ids}.", ids=some(labels_of(labels, rows))))
    kept = keys.copy()
    kept[rows[~newest.to_numpy()]] = None
    return kept


def _merge(own: Readings, extra: Readings, unmatched: np.ndarray, remarks: Remarks) -> Readings:
    both = [name for name in extra.values if name in own.values and name not in ("id", "farm")]
    if both:
        remarks.say(tr("In both the map and the table; the table's values come first: {names}.", names=both))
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
