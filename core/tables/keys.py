"""Ids that match however they were typed: 01, 1 and 1.0 are one stand."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..ground.text import fold

_WHOLE = re.compile(r"0*(\d+)(?:[.,]0)?", re.ASCII)
_NEEDS_WORK = re.compile(r"\n0|[^\n\w/-]")


def key_of(text: str) -> str:
    """Only a whole number loses its zeros: 1.1 and 1.10 may be two stands."""
    whole = _WHOLE.fullmatch(text.removesuffix("0") if text.endswith((".00", ",00")) else text)
    return whole[1] if whole else fold(text)


def _all_keys(texts: list[str]) -> list[str]:
    """Most id columns need only lower case, which one pass over them all can show."""
    joined = "\n" + "\n".join(texts)
    plain = joined.isascii() and not _NEEDS_WORK.search(joined) and joined.count("\n") == len(texts)
    return joined.lower().split("\n")[1:] if plain else [key_of(text) for text in texts]


def _column_keys(column: np.ndarray) -> np.ndarray:
    which, distinct = pd.factorize(column)
    return np.array([*_all_keys(distinct.tolist()), ""], dtype=object)[which]


def keys_of(columns: Sequence[np.ndarray]) -> np.ndarray:
    """One key a row from text columns; None where the last of them, the id itself, is empty."""
    keys = _column_keys(columns[0])
    for column in columns[1:]:
        keys = keys + "\x1f" + _column_keys(column)
    keys[pd.isna(columns[-1])] = None
    return keys


def repeated(keys: np.ndarray) -> np.ndarray:
    return pd.Series(keys, dtype=keys.dtype).duplicated(keep=False).to_numpy() & ~pd.isna(keys)


def match(keys: np.ndarray, unique_keys: np.ndarray) -> np.ndarray:
    """For each key its place among the unique ones, or -1."""
    places = {key: place for place, key in enumerate(unique_keys) if key is not None}
    return np.array([places.get(key, -1) for key in keys], dtype=int)


def labels_of(columns: Sequence[np.ndarray], rows: np.ndarray) -> list[str]:
    """The distinct ids of some rows as the user wrote them, for a message."""
    labels = (" / ".join(str(column[row]) for column in columns if column[row] is not None) for row in rows)
    return list(dict.fromkeys(label or f"#{row + 1}" for label, row in zip(labels, rows, strict=True)))
