"""Joins an inventory table to the stand map."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...ground.errors import InputError
from ...ground.language import some, tr
from ...ground.notes import Notes
from ...ground.remarks import Remarked, Remarks
from ...ground.text import free_name
from ...ground.variables import AMOUNTS, LAND_VARIABLES
from ...tables.arrays import pick, table_of
from ...tables.columns import find_column, require_column
from ...tables.keys import keys_of, labels_of, match, repeated
from ...tables.layer import Layer
from ...tables.texts import read_texts
from .columns import Column
from .readings import Readings
from .shape.groups import STAND_KEY, groups_of, same_stands, sizes, split_by, varies
from .shape.labels import shared_key
from .shape.shape import Earlier, ShapedTable
from .shape.stand_rows import StandRows, sort_out, visits_line
from .shape.unknown_columns import conflict

# The map fills the table's gaps in these alone: its measures may be from another year.
_LASTING = ("species", "clone", "area", "planted", "spacing", "site", "density", "cut", *LAND_VARIABLES)


class Joined(NamedTuple):
    """The stands' rows, with those of a joined table if there is one."""

    table: ShapedTable
    # The table row that each stand took, or -1.
    source: np.ndarray | None
    # Numbers the stands that have a row for each species; -1 for the rest.
    mixture: np.ndarray
    notes: Notes
    # The name of the table that holds the measures.
    figures_from: str

    @classmethod
    def alone(cls, table: ShapedTable, mixture: np.ndarray) -> "Joined":
        return cls(table, None, mixture, Notes(len(table.layer)), table.layer.name)

    def same_figures(self) -> np.ndarray | None:
        """Numbers the rows that share one set of figures, where their ids do not tell."""
        readings, mixed = self.table.readings, self.mixture >= 0
        shape = self.table.shape
        if shape.is_unique or (not shape.latest_only and shape.visits > 1):
            return np.arange(readings.size)
        if self.source is not None or not (mixed.any() or "plot" in readings.values):
            return self.source
        stand = split_by(groups_of(readings, STAND_KEY), readings["plot"])
        by_species = split_by(split_by(stand, readings["species"]), readings["clone"])
        return np.where(mixed, by_species + readings.size, stand)


def join_table(
    stands: ShapedTable, table: ShapedTable, keys: Sequence[str] = (), keeps_visits: bool = False
) -> Remarked[Joined]:
    """`keys` are the user's join columns, each NAME or MAP=TABLE. The result has the joined table's shape."""
    on_map, in_table, map_names, table_names = _key_columns(stands, table, keys)
    map_keys, table_keys = keys_of(on_map), keys_of(in_table)
    with Remarks() as remarks:
        found = _latest(table, table_keys, in_table)
        if found.older.any():
            remarks.say(visits_line(some(labels_of(in_table, np.flatnonzero(found.older))), keeps_visits))
        rows, source = _pairs(map_keys, pick(table_keys, np.where(found.older, -1, np.arange(len(table_keys)))))
        if len(source) and (source < 0).all():
            message = tr(
                "No id of {table} ({theirs}) matches one of {file} ({ours}). Name the key columns with --join.",
                table=table.layer.name,
                theirs=some(labels_of(in_table, np.arange(len(table_keys))), 3),
                file=stands.layer.name,
                ours=some(labels_of(on_map, np.arange(len(map_keys))), 3),
            )
            raise InputError(message)
    count = len(map_keys) - int((source < 0).sum())
    remarks.say(tr("Joined on {columns}: {count} of {all} rows.", columns=map_names, count=count, all=len(map_keys)))
    if missing := labels_of(on_map, rows[source < 0]):
        remarks.warn(tr("On the map but not in the table: {ids}.", ids=some(missing, 200)))
    if unused := labels_of(in_table, np.flatnonzero(match(table_keys, map_keys) < 0)):
        remarks.warn(tr("In the table but not on the map: {ids}.", ids=some(unused, 200)))
    stands, notes = stands.take(rows), Notes(len(source))
    notes.add("not_in_table", source < 0)
    if not keeps_visits:
        notes.add("latest_measurement", (source >= 0) & (match(table_keys, table_keys[found.older]) >= 0)[source])
    layer, renamed = _widen(stands.layer, table.layer, source, table_names)
    extra = table.readings.spread(source)
    extra.columns = {
        name: column._replace(kept_as=renamed.get(column.name, "")) for name, column in extra.columns.items()
    }
    readings = _merge(stands.readings.copy(), extra, source < 0, remarks)
    taken = np.where(sizes(rows) == 1, source, -1)
    earlier = _earlier(stands, table, taken, pd.factorize(table_keys)[0], found.older) if keeps_visits else ()
    joined = ShapedTable(layer, readings, replace(table.shape, visits=found.visits), tuple(earlier))
    return remarks.on(Joined(joined, source, np.where(sizes(rows) > 1, rows, -1), notes, table.layer.name))


def _earlier(
    stands: ShapedTable, table: ShapedTable, source: np.ndarray, group: np.ndarray, older: np.ndarray
) -> Iterator[Earlier]:
    """The table's older rows, and the map's own measures where their date is before the table's."""
    owner, rows = same_stands(np.where(source >= 0, group[source], -1), np.where(older, group, -1))
    if len(rows):
        lasting, part = stands.readings.spread(owner), Earlier.of(table, rows, owner).table
        lasting.drop(*(lasting.values.keys() - {*_LASTING, *STAND_KEY} | {"use"}))
        readings = _merge(lasting, part.readings, np.zeros(len(rows), dtype=bool), Remarks())
        yield Earlier(replace(part, readings=readings), owner)
    is_before = stands.readings["measured"] < pick(table.readings["measured"], source)
    if len(rows := np.flatnonzero(is_before & stands.readings.has_measures())):
        yield Earlier.of(stands, rows, rows)._replace(is_same_table=False)


def _pairs(map_keys: np.ndarray, table_keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Rows of the map and of the table, or -1. A polygon is repeated for each species of a mixed stand."""
    if not repeated(table_keys).any():
        return np.arange(len(map_keys)), match(map_keys, table_keys)
    places: dict[str, list[int]] = {}
    for place, key in enumerate(table_keys):
        places.setdefault(key, []).append(place)
    pairs = [(row, place) for row, key in enumerate(map_keys) for place in (key and places.get(key)) or [-1]]
    rows, source = np.array(pairs).T
    return rows, source


class _Keys(NamedTuple):
    on_map: list[np.ndarray]
    in_table: list[np.ndarray]
    map_names: list[str]
    table_names: list[str]


def _key_columns(stands: ShapedTable, table: ShapedTable, keys: Sequence[str]) -> _Keys:
    if keys:
        pairs = [part.partition("=") for text in keys for part in text.replace(";", ",").split(",")]
        ours = [require_column(stands.layer, name.strip()) for name, _, _ in pairs]
        theirs = [_partner(stands, table, name, pair[2].strip()) for name, pair in zip(ours, pairs, strict=True)]
    else:
        for side in (stands, table):
            if "id" not in side.readings.columns:
                message = tr(
                    "{file} has no id column to join on. Name the key columns with --join.", file=side.layer.name
                )
                raise InputError(message)
        shared = shared_key(stands.readings, table.readings, (stands.layer.name, table.layer.name))
        ours, theirs = ([side.readings.columns[name].name for name in shared] for side in (stands, table))
    return _Keys([_labels(stands, name) for name in ours], [_labels(table, name) for name in theirs], ours, theirs)


def _labels(table: ShapedTable, column: str) -> np.ndarray:
    """As they were read, since a label may be written on the first row of its group only."""
    variable = next((name for name in STAND_KEY if table.readings.columns.get(name, Column("")).name == column), None)
    return table.readings[variable] if variable else read_texts(table.layer.table[column])


def _partner(stands: ShapedTable, table: ShapedTable, ours: str, theirs: str) -> str:
    """The table's column for a key: the one named, the namesake, or the one that holds the same variable."""
    if not theirs and not find_column(table.layer, ours):
        for variable, column in stands.readings.columns.items():
            if column.name == ours and variable in table.readings.columns:
                return table.readings.columns[variable].name
    return require_column(table.layer, theirs or ours)


def _latest(table: ShapedTable, keys: np.ndarray, labels: list[np.ndarray]) -> StandRows:
    stand = pd.factorize(keys)[0]
    found = sort_out(table.readings, stand)
    # Rows with areas of their own are parts of the stand, which the map does not draw.
    parts = (found.mixture >= 0) & varies(found.mixture, table.readings["area"])
    if (found.tied | parts).any():
        ids = some(labels_of(labels, np.flatnonzero(found.tied | parts)))
        problem = tr("there are several rows for {ids}, and no date or age tells which is the latest.", ids=ids)
        remedy = tr("Otherwise remove the extra rows, add a key with --join, or set --rows plots if they are plots.")
        raise conflict(table, problem, stand, None, remedy)
    return found


def _merge(own: Readings, extra: Readings, unmatched: np.ndarray, remarks: Remarks) -> Readings:
    both = [name for name in extra.values if name in own.values and name not in STAND_KEY]
    if both:
        remarks.say(tr("In both the map and the table; the table's values come first: {names}.", names=both))
    for name, values in extra.values.items():
        if name in own.values and name not in both:
            continue
        # An age or a total is not converted yet, so its two columns may be in different units.
        fills = name in own.values and (
            name not in ("age", *AMOUNTS) or own.columns[name].unit == extra.columns[name].unit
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
