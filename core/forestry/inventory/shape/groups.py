"""The rows that share a key."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ....ground.language import some
from ....tables.keys import keys_of, labels_of
from ..readings import Readings

# From the widest to the finest.
STAND_KEY: tuple[str, ...] = ("project", "farm", "id")
PLOT_KEY = ("project", "stratum", "farm", "id", "transect", "plot")


def stand_keys(readings: Readings) -> np.ndarray:
    return keys_of([readings[name] for name in STAND_KEY if name in readings.values or name == "id"])


def groups_of(readings: Readings, names: Sequence[str]) -> np.ndarray:
    """Each row's group, numbered in order of appearance; -1 where its finest label is empty."""
    columns = [readings[name] for name in names if name in readings.values]
    return pd.factorize(keys_of(columns))[0] if columns else np.zeros(readings.size, dtype=int)


def split_by(group: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Finer groups. An empty value is a value too."""
    which = pd.factorize(values)[0] + 1
    finer = pd.Series(group * (which.max(initial=0) + 1) + which).where(group >= 0)
    return pd.factorize(finer)[0]


def sizes(group: np.ndarray) -> np.ndarray:
    """For each row, how many its group has. A row in no group is alone."""
    return np.where(group < 0, 1, np.bincount(group + 1)[group + 1])


def by_group(group: np.ndarray, values: np.ndarray, statistic: str) -> np.ndarray:
    """For each row, a statistic of its group's known values."""
    apart = np.where(group < 0, -1 - np.arange(len(group)), group)
    return pd.Series(values).groupby(apart).transform(statistic).to_numpy(dtype=float)


def varies(group: np.ndarray, values: np.ndarray, tolerance: float = 0.01) -> np.ndarray:
    """The rows of the groups that hold more than one value."""
    if values.dtype == object:
        which = pd.factorize(keys_of([values]))[0]
        values, tolerance = np.where(which < 0, np.nan, which + 1.0), 0
    values = np.where(values > 0, values, np.nan)
    return by_group(group, values, "max") > by_group(group, values, "min") * (1 + tolerance)


def runs_of(group: np.ndarray) -> np.ndarray:
    """Numbers each stretch of neighbouring rows of one group."""
    return np.cumsum(np.diff(group, prepend=-2) != 0) - 1


def typical(values: np.ndarray) -> float:
    """The median of those above zero, or NaN."""
    known = values[np.isfinite(values) & (values > 0)]
    return float(np.median(known)) if len(known) else math.nan


def names_of(readings: Readings, names: Sequence[str], rows: np.ndarray) -> str:
    """For a message."""
    return some(labels_of([readings[name] for name in names if name in readings.values], rows[:2_000]))


def same_stands(one: np.ndarray, other: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every pair of places in the two lists that have the same number. -1 pairs with nothing."""
    left, right = (pd.DataFrame({"group": group, "place": np.arange(len(group))})[group >= 0] for group in (one, other))
    pairs = left.merge(right, on="group")
    return pairs.place_x.to_numpy(), pairs.place_y.to_numpy()
