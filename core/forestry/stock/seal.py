"""Sums of a result's inputs and figures, which show a later edit in whatever format it was saved."""

import math
import zlib
from dataclasses import replace

import numpy as np
import pandas as pd

from ...ground.fields import BALANCE
from ...ground.variables import VARIABLES
from ...tables.dates import read_dates
from ...tables.keys import key_of
from ...tables.layer import Layer
from ...tables.numbers import read_numbers
from ...tables.short_names import full_names
from ...tables.texts import read_texts
from ..inventory.columns import recorded_mapping

_FIGURES = (
    "c_area_ha",
    "c_tha",
    "c_t",
    "co2e_tha",
    "co2e_t",
    "dc_tha",
    "dc_t",
    "dco2e_t",
    *(field.name for field in BALANCE),
)
# These only name a row, and move no total.
_UNSEALED = ("id", "plot", "transect")


def sealed(layer: Layer) -> Layer:
    if layer.record is None or not layer.is_result:
        return layer
    return replace(layer, record=layer.record | {"seal": {"rows": len(layer), "sums": _sums(layer)}})


def edited_columns(layer: Layer) -> list[str] | None:
    """None if rows were added or taken away. A result with no seal has only its total to go by."""
    record = layer.record or {}
    if seal := record.get("seal"):
        now = _sums(layer)
        changed = [
            name for name, sums in seal["sums"].items() if name in now and not np.allclose(sums, now[name], 1e-10, 1e-6)
        ]
        return changed if seal["rows"] == len(layer) else None
    if not (recorded := record.get("totals")) or "c_t" not in layer.table:
        return []
    is_same = math.isclose(recorded["total_c_t"] or 0, np.nansum(read_numbers(layer.table["c_t"]).values), rel_tol=1e-6)
    return None if recorded["stands"] != len(layer) else [] if is_same else ["c_t"]


def _sums(layer: Layer) -> dict[str, list[float]]:
    """By column, its plain sum and its sum by area, which shows two cells that changed places."""
    kinds = dict.fromkeys(_FIGURES, "number")
    for variable, entry in recorded_mapping(layer).get("columns", {}).items():
        if variable not in _UNSEALED:
            kinds[entry.get("kept_as") or entry["column"]] = VARIABLES[variable].kind
    columns = {full: short for short, full in full_names(layer).items()}
    area = np.nan_to_num(_as_numbers(layer.table["c_area_ha"], "number")) if "c_area_ha" in layer.table else 0.0
    sums = {}
    for name, kind in kinds.items():
        if columns.get(name, name) in layer.table:
            values = np.nan_to_num(_as_numbers(layer.table[columns.get(name, name)], kind), posinf=0, neginf=0)
            sums[name] = [float(values.sum()), float((values * area).sum())]
    return sums


def _as_numbers(column: pd.Series, kind: str) -> np.ndarray:
    if kind == "number":
        return read_numbers(column).values
    if kind == "date":
        return read_dates(column)[0]
    which, texts = pd.factorize(read_texts(column))
    return np.array([*(zlib.crc32(key_of(text).encode(errors="replace")) % 997 + 1.0 for text in texts), 0.0])[which]
