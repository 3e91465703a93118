"""Whole columns as arrays, with NaN or None where a value is missing."""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

ColumnValues: TypeAlias = np.ndarray | pd.Series | pd.api.extensions.ExtensionArray


def table_of(columns: Mapping[str, ColumnValues]) -> pd.DataFrame:
    """A table that shares its arrays, and keeps text as Python objects in every pandas."""
    series = {
        name: pd.Series(values, dtype=object, copy=False) if getattr(values, "dtype", None) == "O" else values
        for name, values in columns.items()
    }
    return pd.DataFrame(series, copy=False)


def cells(column: pd.Series) -> np.ndarray:
    """Plain Python values, with None for every kind of missing."""
    values = column.to_numpy(dtype=object, copy=True)
    values[column.isna().to_numpy()] = None
    return values


def blank(size: int) -> np.ndarray:
    return np.full(size, np.nan)


def pick(values: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """`values[rows]`, and missing where a row number is -1."""
    return np.append(values, np.array([None], dtype=object) if values.dtype == object else np.nan)[rows]


def last_filled(empty: np.ndarray) -> np.ndarray:
    """For each row, the nearest one at or above it that is not empty; the first row where there is none."""
    return np.maximum.accumulate(np.where(empty, 0, np.arange(len(empty))))


def mapped(values: np.ndarray, function: Callable[[Any], object]) -> np.ndarray:
    """The function of each value, called once for each distinct one. None where the value is missing."""
    which, distinct = pd.factorize(values)
    return np.fromiter([*map(function, distinct), None], dtype=object)[which]


def only(keep: np.ndarray, values: object) -> np.ndarray:
    """Objects, with None where they are not kept."""
    return np.where(keep, np.asarray(values, dtype=object), np.array(None))
