"""Diameters that are not one number in a column of a known name: classes, or a tree's stems side by side."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ....ground.errors import InputError
from ....ground.language import tr
from ....ground.remarks import Remarked, Remarks
from ....ground.text import squash
from ....tables.arrays import ColumnValues, cells, table_of
from ....tables.headers import variable_of
from ....tables.layer import Layer
from ....tables.numbers import distinct_cells, read_numbers
from ...textbook.mensuration import quadratic_diameter
from ..columns import Column
from ..readings import Readings
from .shape import ShapeChoices

_STEM_COLUMN = re.compile(r"(dap|cap|dbh)([1-9]|1[0-2])(cm)?")
_CLASS = re.compile(
    r"[\[(\]]?\s*(\d+(?:[.,]\d+)?)\s*(?:\|?[-–—;]+\|?|a|to)\s*<?\s*(\d+(?:[.,]\d+)?)\s*[\])\[]?(?: ?cm)?"
)


def with_class_centres(layer: Layer) -> Remarked[Layer]:
    """`10-15` becomes 12.5."""
    remarks = Remarks()
    for name in layer.table.columns:
        if layer.table[name].dtype.kind not in "OTU" or variable_of(name, layer.table.columns) not in ("dap", "cap"):
            continue
        which, cells = distinct_cells(layer.table[name])
        found = [_CLASS.fullmatch(cell.strip()) if isinstance(cell, str) else None for cell in cells]
        if 2 * sum(map(bool, found)) > len(found):
            centres = [_centre(limits) if limits else cell for limits, cell in zip(found, cells, strict=True)]
            column = np.array([*centres, None], dtype=object)[which]
            layer = replace(layer, table=table_of({**dict(layer.table.items()), name: column}))
            remarks.say(tr("'{column}' holds diameter classes, and each is taken at its centre.", column=name))
    return remarks.on(layer)


def _centre(limits: re.Match[str]) -> float:
    return sum(float(limit.replace(",", ".")) for limit in limits.groups()) / 2


def with_class_diameters(readings: Readings, layer: Layer, choices: ShapeChoices) -> Remarked[Readings]:
    """A column of any name holds the classes' centres if its round numbers give the basal area back from N."""
    remarks, has = Remarks(), readings.values.keys()
    if has & {"dap", "cap", "dg"} or not {"n", "ba"} <= has or "dap" in choices.named or layer.is_result:
        return remarks.on(readings)
    for name in readings.unused(layer.table.columns):
        centres = read_numbers(layer.table[name]).values
        with np.errstate(divide="ignore", invalid="ignore"):
            fits = np.abs(quadratic_diameter(readings["ba"], readings["n"]) / centres - 1) < 0.12
        if fits.mean() >= 0.75 and len(np.unique(centres[fits])) >= 3 and not (centres[fits] % 0.5).any():
            readings = readings.copy()
            readings.values["dap"], readings.columns["dap"] = centres, Column(name)
            remarks.say(tr("'{column}' holds diameter classes, and each is taken at its centre.", column=name))
            break
    return remarks.on(readings)


def one_row_a_stem(layer: Layer, named: Mapping[str, str]) -> Remarked[Layer]:
    """A sheet with the columns dap1, dap2... has a tree's stems side by side."""
    remarks = Remarks()
    stems = [] if {"dap", "cap"} & named.keys() else _stem_columns(layer)
    if not stems:
        return remarks.on(layer)
    values = [read_numbers(layer.table[name]).values for name in stems]
    filled = [~(each <= 0) & layer.table[name].notna().to_numpy() for name, each in zip(stems, values, strict=True)]
    if len(stems) > 1 and _are_readings_of_one_stem(values[0], values[1]):
        message = tr(
            "{file}: {columns} could be a tree's stems, two readings of one, or two years. Name one with "
            "--field {variable}=COLUMN, or give each stem its own row.",
            file=layer.name,
            columns=stems,
            variable="cap" if squash(stems[0]).startswith("cap") else "dap",
        )
        raise InputError(message)
    filled[0] = np.ones(len(layer), dtype=bool)
    rows, stem = np.nonzero(np.column_stack(filled))
    longer = layer.take(rows)
    columns: dict[str, ColumnValues] = {name: column for name, column in longer.table.items() if name not in stems}
    for name in columns:
        # A tree's volume counts once.
        if variable_of(name, layer.table.columns) in ("volume", "tree_volume"):
            columns[name] = np.where(stem == 0, cells(longer.table[name]), 0.0)
    columns[squash(stems[0])[:3]] = np.column_stack([cells(layer.table[name]) for name in stems])[rows, stem]
    remarks.say(tr("The columns {columns} are taken as the stems of one tree.", columns=stems))
    return remarks.on(replace(longer, table=table_of(columns)))


def _stem_columns(layer: Layer) -> list[str]:
    names = layer.table.columns
    numbered = [name for name in names if _STEM_COLUMN.fullmatch(squash(name))]
    if not numbered:
        return []
    stems = [name for name in numbered if (read_numbers(layer.table[name]).values > 0).any()]
    plain = [name for name in names if variable_of(name, names) in ("dap", "cap") and layer.table[name].notna().any()]
    plain = [name for name in plain if name not in numbered]
    if not plain:
        return stems if len(numbered) > 1 else []
    # A plain column is the tree's diameter, unless a few forked trees go on in dap2.
    goes_on = stems and squash(stems[0])[3] == "2" and squash(plain[0])[:3] == squash(stems[0])[:3]
    return [plain[0], *stems] if goes_on and (read_numbers(layer.table[stems[0]]).values > 0).mean() < 0.5 else []


def _are_readings_of_one_stem(first: np.ndarray, second: np.ndarray) -> bool:
    """A second stem is the exception, and as a rule the thinner."""
    both = (first > 0) & (second > 0)
    share = both.sum() / max((first > 0).sum(), 1)
    return bool(share > 0.9 or (share > 0.5 and (second[both] >= first[both]).mean() > 0.9))
