"""Problems and assumptions of single stands, kept as row numbers until they are written."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from .codes import FAILED, STATUS_NAMES, parse_notes, severity

Detail = str | Sequence[str] | np.ndarray
_LONGEST_DETAIL = 90


class Note(NamedTuple):
    code: str
    rows: np.ndarray
    # One text for all the rows, or one for each.
    detail: str | np.ndarray

    def only(self, keep: np.ndarray) -> "Note":
        return Note(self.code, self.rows[keep], self.detail if isinstance(self.detail, str) else self.detail[keep])

    def spread(self, source: np.ndarray, size: int) -> "Note":
        """The note on a new table whose row i copies row `source[i]` of this one (-1 for none)."""
        position = np.full(size + 1, -1)
        position[self.rows] = np.arange(len(self.rows))
        rows = np.flatnonzero(position[source] >= 0)
        detail = self.detail if isinstance(self.detail, str) else self.detail[position[source[rows]]]
        return Note(self.code, rows, detail)


class Notes:
    def __init__(self, size: int, items: Sequence[Note] = ()) -> None:
        self.size = size
        self.items = list(items)

    def add(self, code: str, rows: np.ndarray, detail: Detail = "") -> None:
        """`rows` is a mask or a list of row numbers."""
        rows = np.flatnonzero(rows) if rows.dtype == bool else rows
        if len(rows):
            self.items.append(Note(code, rows, detail if isinstance(detail, str) else np.array(detail, dtype=object)))

    def __add__(self, other: "Notes") -> "Notes":
        return Notes(self.size, [*self.items, *other.items])

    def copy(self) -> "Notes":
        return Notes(self.size, self.items)

    def without(self, rows: np.ndarray, codes: Collection[str] | None = None) -> "Notes":
        """With these codes, or all, taken off the rows of a mask."""
        kept = (note.only(~rows[note.rows]) if codes is None or note.code in codes else note for note in self.items)
        return Notes(len(rows), [note for note in kept if len(note.rows)])

    def spread(self, source: np.ndarray) -> "Notes":
        moved = (note.spread(source, self.size) for note in self.items)
        return Notes(len(source), [note for note in moved if len(note.rows)])

    def absorb(self, other: "Notes", rows: np.ndarray) -> None:
        """Take the notes of a table that holds the given rows of this one."""
        self.items += [Note(note.code, rows[note.rows], note.detail) for note in other.items]

    def gather(self, other: "Notes", target: np.ndarray) -> None:
        """Take the notes of a table whose row i is part of row `target[i]` of this one (-1 for none)."""
        for note in other.items:
            note = note.only(target[note.rows] >= 0)
            rows, first = np.unique(target[note.rows], return_index=True)
            self.add(note.code, rows, note.only(first).detail)

    def has(self, code: str) -> np.ndarray:
        found = np.zeros(self.size, dtype=bool)
        for note in self.items:
            if note.code == code:
                found[note.rows] = True
        return found

    def detail(self, code: str, row: int) -> str:
        for note in self.items:
            if note.code == code and len(places := np.flatnonzero(note.rows == row)):
                return note.detail if isinstance(note.detail, str) else str(note.detail[places[0]])
        return ""

    def severities(self) -> np.ndarray:
        worst = np.zeros(self.size, dtype=np.int8)
        for note in sorted(self.items, key=lambda note: severity(note.code)):
            if severity(note.code):
                worst[note.rows] = severity(note.code)
        return worst

    def failed(self) -> np.ndarray:
        return self.severities() == FAILED

    def statuses(self) -> np.ndarray:
        return np.array(STATUS_NAMES, dtype=object)[self.severities()]

    def texts(self) -> np.ndarray:
        """The `c_notes` column, gravest first so that a shapefile's 254 characters keep the reason."""
        combinations: list[tuple[tuple[int, str], ...]] = [()]
        state = np.zeros(self.size, dtype=np.int64)
        for code, rows, detail in self.items:
            which, details = (0, [detail]) if isinstance(detail, str) else pd.factorize(detail)
            position, keys = pd.factorize(state[rows] * len(details) + which)
            state[rows] = len(combinations) + position
            parts = [(-severity(code), _written(code, text)) for text in details]
            combinations += [(*combinations[key // len(parts)], parts[key % len(parts)]) for key in keys.tolist()]
        position, kept = pd.factorize(state)
        texts = ["; ".join(text for _, text in sorted(set(combinations[key]))) or None for key in kept.tolist()]
        return np.array(texts, dtype=object)[position]


def _written(code: str, detail: str) -> str:
    detail = " ".join(detail.replace(";", ",").split())[:_LONGEST_DETAIL]
    return f"{code}({detail})" if detail else code


def values_of(name: str, values: np.ndarray, ending: str = "") -> list[str]:
    """Details such as `dap=150`, one for each value."""
    return [f"{name}={value:.6g}{ending}" for value in values.tolist()]


def parsed_notes(texts: np.ndarray) -> Notes:
    """A `c_notes` column, read back."""
    notes, (which, distinct) = Notes(len(texts)), pd.factorize(texts)
    for index, rows in pd.Series(which).groupby(which).indices.items():
        for code, detail in parse_notes(distinct[index] if index >= 0 else None):
            notes.add(code, rows, detail)
    return notes
