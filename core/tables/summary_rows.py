"""Finds the rows that add up or average other rows. Arithmetic proves one; a word only says how much proof it needs."""

import re
from collections import Counter
from collections.abc import Iterator
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..ground.language import tr
from ..ground.remarks import Remarked, Remarks
from ..ground.text import phrase
from ..ground.variables import VARIABLES
from .arrays import last_filled
from .headers import variable_of
from .layer import Layer
from .numbers import distinct_cells, read_numbers
from .texts import read_texts

# The labels of a row, from the widest to the finest.
_LABELS = ("project", "farm", "stratum", "id", "transect", "plot", "tree")
_SUMS = r"(grand |sub ?)?(total|totais|totales|totals|soma|suma|sum|somatorio)"
_OTHERS = r"medias?|promedio|mean|average|desvio|desv|desviacion|dp|sd|cv|variancia|variance|min|minimo|max|maximo"
_SUM_WORD = re.compile(rf"{_SUMS}( |$)|.* total$")
_ANY_WORD = re.compile(rf"({_SUMS}|{_OTHERS})( |$)|.* total$")
_WORDS_ALONE = re.compile(rf"({_SUMS}|{_OTHERS})( (geral|general|ponderada|padrao|final))*")
_MAY_BE_WORD = re.compile(r"^\W*(grand|sub|tot|som|sum|m[eéiíaá]|prom|ave|des|dp|sd|cv|var)|total$", re.IGNORECASE)
# In a longer table, only rows with an odd label, and the first and last few, are tried.
_FEW_ROWS, _ENDS = 300, 3


class _Label(IntEnum):
    """How unlike a stand's, plot's or tree's a row's label is."""

    NUMBERED = 0
    NAMED = 1
    # A name among numbers, or a word for a total in another cell.
    ODD = 2
    EMPTY = 3
    WORD = 4


class _Proof(NamedTuple):
    """Of a row's numbers: those that sum a block, those that describe it otherwise, and those that do neither."""

    sums: int = 0
    means: int = 0
    spreads: int = 0
    # The same as all the block's, which proves nothing.
    constants: int = 0
    unexplained: int = 0


def without_summary_rows(layer: Layer) -> Remarked[Layer]:
    remarks = Remarks()
    if layer.geometry is not None or layer.is_result or len(layer) < 2 or len(layer.table.columns) < 2:
        return remarks.on(layer)
    table = _Table(layer)
    proved = np.zeros(len(layer), dtype=bool)
    # A total may stand above its rows too.
    orders = (np.arange(len(layer)), np.arange(len(layer))[::-1])
    for order in orders:
        table.prove(order, proved)
    # Once a table is known to have subtotals, it takes less to prove the rest.
    table.has_subtotals = bool(proved.any())
    for order in orders if table.has_subtotals else ():
        table.prove(order, proved)
    named = np.zeros(len(layer), dtype=bool)
    for row in np.flatnonzero((table.label == _Label.WORD) & ~proved):
        named[row] = table.is_unlike_the_rest(row, proved)
    if proved.any():
        rows = layer.row_names(np.flatnonzero(proved))
        remarks.say(tr("{file}: left out as totals or means of other rows, rows {rows}.", file=layer.name, rows=rows))
    if named.any():
        rows = layer.row_names(np.flatnonzero(named))
        remarks.warn(
            tr("{file}: left out as totals, though they do not add up, rows {rows}.", file=layer.name, rows=rows)
        )
    return remarks.on(layer.take(np.flatnonzero(~proved & ~named)))


class _Table:
    def __init__(self, layer: Layer) -> None:
        self._cells = layer.table
        self._variables = {name: variable_of(name, layer.table.columns) for name in layer.table.columns}
        by_variable = {variable: name for name, variable in reversed(self._variables.items())}
        self._labels = [by_variable[variable] for variable in _LABELS if variable in by_variable]
        self._finest = self._labels[-1] if self._labels else layer.table.columns[0]
        self._texts = read_texts(layer.table[self._finest])
        self._area = by_variable.get("area")
        self.label = self._judge_labels()
        self.has_subtotals = False

    def _judge_labels(self) -> np.ndarray:
        which, texts = distinct_cells(self._texts)
        numbered = np.array([*(_is_code(text) for text in texts), False])[which]
        empty = which < 0
        label = np.where(numbered | empty, _Label.NUMBERED, _Label.ODD if numbered.mean() >= 0.4 else _Label.NAMED)
        # A label may be written on the first row of its group only.
        if empty.mean() <= 0.5:
            label[empty] = _Label.EMPTY
        else:
            filled = self._cells.notna().sum(axis=1).to_numpy()
            label[empty & (filled < np.median(filled[empty]))] = _Label.EMPTY
        repeats = pd.Series(which).duplicated(keep=False).to_numpy()
        for name in self._cells.columns:
            if self._cells[name].dtype.kind in "OTU" and (worded := _has_word(self._cells[name])).any():
                label[worded & repeats] = np.maximum(label[worded & repeats], _Label.ODD)
                label[worded & (empty | (name == self._finest))] = _Label.WORD
        return label

    @cached_property
    def _numbers(self) -> dict[str, np.ndarray]:
        numbers = {}
        for name in self._cells.columns:
            variable = VARIABLES.get(self._variables[name] or "")
            if variable is None or variable.kind == "number":
                column = _rough_numbers(self._cells[name])
                if not np.isnan(column).all():
                    numbers[name] = column
        return numbers

    @cached_property
    def _groups(self) -> list[np.ndarray]:
        """For each label, the number of the run of rows that share it."""
        groups = []
        for name in self._labels:
            texts = pd.Series(read_texts(self._cells[name]), dtype=object).mask(self.label == _Label.WORD)
            which = pd.factorize(texts)[0]
            which = which[last_filled(which < 0)]
            groups.append(np.cumsum(np.diff(which, prepend=-2) != 0))
        return groups

    def prove(self, order: np.ndarray, proved: np.ndarray) -> None:
        """Marks each row that sums up rows which come before it in this order."""
        tried = self.label[order] >= _Label.ODD
        # An ordinary label, repeated or on a tree, is an ordinary row.
        if self._variables[self._finest] != "tree":
            ordinary = ~pd.Series(self._texts[order], dtype=object).duplicated(keep=False).to_numpy()
            if len(order) > _FEW_ROWS:
                ordinary[:-_ENDS] = False
            tried |= ordinary
        if tried.sum() > max(_FEW_ROWS, len(order) / 2):
            tried &= self.label[order] == _Label.WORD
        for place in np.flatnonzero(tried & ~proved[order]):
            row = order[place]
            if not self._is_inside_a_plot(order, place):
                proved[row] = any(self._is_proved(row, block) for block in self._blocks(order, place, proved))

    def _is_inside_a_plot(self, order: np.ndarray, place: int) -> bool:
        """A stem with no number of its own may be near the mean of those above it by chance."""
        if self.label[order[place]] == _Label.WORD or not 0 < place < len(order) - 1:
            return False
        of_trees = self._variables[self._finest] == "tree"
        if of_trees and len(self._groups) < 2:
            return True
        plots = (
            self._groups[-2] if of_trees else self._groups[-1] if self._texts[order[place]] and self._groups else None
        )
        following = order[place + 1]
        return (
            plots is not None and plots[order[place - 1]] == plots[following] and self.label[following] != _Label.WORD
        )

    def _blocks(self, order: np.ndarray, place: int, proved: np.ndarray) -> Iterator[np.ndarray]:
        """The rows since the last total, those of the same farm, stand or plot, and all of them."""
        before = order[:place]
        is_data = ~proved[before] & (self.label[before] != _Label.WORD)
        places = np.flatnonzero(is_data)
        if not len(places):
            return
        breaks = np.flatnonzero(~is_data[: places[-1]])
        yield before[places[places > (breaks[-1] if len(breaks) else -1)]]
        data = before[places]
        for group in self._groups:
            yield data[group[data] == group[data[-1]]]
        yield data
        # Subtotals that are not proved yet may lie among them.
        odd = np.flatnonzero(self.label[data] >= _Label.ODD)
        if len(odd):
            yield from (rows for rows in (data[odd[-1] + 1 :], np.delete(data, odd)) if len(rows))

    def _is_proved(self, row: int, block: np.ndarray) -> bool:
        label = self.label[row]
        proof = self._proof(row, block, strict=label <= _Label.NAMED)
        telling = proof.sums + proof.means
        if len(block) == 1:
            # The subtotal of a farm with one stand repeats that stand.
            is_stand = (label == _Label.WORD and self._is_called_a_total(row)) or (
                label == _Label.EMPTY and self._variables[self._finest] == "id"
            )
            is_stand = is_stand or (
                label == _Label.ODD and self.has_subtotals and self.label[block[0]] == _Label.NUMBERED
            )
            return bool(is_stand and proof.constants and not proof.unexplained)
        if label == _Label.WORD:
            return telling + proof.spreads > 0 or bool(
                proof.constants and not proof.unexplained and self._is_words_alone(row)
            )
        if label == _Label.EMPTY:
            # The mean of equal rows is none the less a mean, where the row has no label at all.
            is_bare = (
                bool(self._labels) and self._cells.iloc[row][self._labels].isna().all() and self._is_sparser(row, block)
            )
            is_mean = (proof.means > 0 or (is_bare and proof.constants > 0)) and not proof.unexplained + proof.spreads
            return proof.sums > proof.unexplained / 3 or bool(is_mean)
        if proof.unexplained or proof.spreads:
            return False
        if label == _Label.ODD:
            return proof.sums > 0 or proof.means > (self._variables[self._finest] == "id")
        least_rows = 2 if label == _Label.NAMED else 3
        return (
            len(block) >= least_rows
            and bool(proof.sums)
            and telling >= 2
            and bool(proof.means or label == _Label.NAMED)
        )

    def _proof(self, row: int, block: np.ndarray, strict: bool) -> _Proof:
        weights = self._numbers[self._area][block] if self._area in self._numbers else None
        counts: Counter[str] = Counter()
        for column in self._numbers.values():
            if not np.isnan(column[row]):
                counts[_relation(column[row], column[block], weights, strict)] += 1
                if strict and counts["unexplained"]:
                    break
        return _Proof(**counts)

    def _is_sparser(self, row: int, block: np.ndarray) -> bool:
        filled = np.array([~np.isnan(column[[row, block[-1]]]) for column in self._numbers.values()])
        return bool(filled[:, 0].sum() + 1 < filled[:, 1].sum())

    def _is_words_alone(self, row: int) -> bool:
        return any(isinstance(cell, str) and _WORDS_ALONE.fullmatch(phrase(cell)) for cell in self._cells.iloc[row])

    def _is_called_a_total(self, row: int) -> bool:
        texts = (phrase(cell) for cell in self._cells.iloc[row] if isinstance(cell, str))
        return any(map(_SUM_WORD.match, texts)) or self._is_words_alone(row)

    def is_unlike_the_rest(self, row: int, proved: np.ndarray) -> bool:
        """For a row called a total that is none. `Média Encosta` is a stand, and a full row called Soma may be."""
        others = ~proved & (self.label != _Label.WORD)
        if not others.any() or not self._is_called_a_total(row):
            return False
        filled = self._cells.notna().sum(axis=1).to_numpy()
        areas = self._numbers.get(self._area or "")
        is_larger = areas is not None and areas[row] > 1.5 * np.nanmax(areas[others], initial=0)
        return bool(filled[row] < np.median(filled[others]) or is_larger or self._variables[self._finest] != "id")


def _is_code(text: str) -> bool:
    return len(text) <= 2 or (not text.isalpha() and any(map(str.isdigit, text)))


def _has_word(column: pd.Series) -> np.ndarray:
    which, distinct = distinct_cells(column)
    found = [
        isinstance(cell, str) and bool(_MAY_BE_WORD.search(cell) and _ANY_WORD.match(phrase(cell))) for cell in distinct
    ]
    return np.array([*found, False])[which]


def _rough_numbers(column: pd.Series) -> np.ndarray:
    """With 1.250 taken as whichever is nearer in size to the column's other numbers."""
    numbers = read_numbers(column)
    sure = np.delete(numbers.values, np.concatenate([np.empty(0, dtype=int), *numbers.either.values()]))
    large = bool((sure >= 50).any())
    numbers.decide_marks(lambda values: (values >= 1000) == large, None)
    numbers.blank_missing()
    return numbers.values


def _relation(value: float, column: np.ndarray, weights: np.ndarray | None, strict: bool) -> str:
    """Which of `_Proof`'s counts a number adds to."""
    known = ~np.isnan(column)
    values = column[known]
    # A total is often rounded, and so are its parts.
    decimals = next((places for places in range(4) if round(value, places) == value), 4)
    slack = 0.002 * abs(value) + (0 if strict else min(0.5 * 10**-decimals, 0.02 * abs(value)))

    def is_near(*figures: float) -> bool:
        return any(abs(value - figure) <= slack for figure in figures)

    if not len(values) or not np.isfinite(value + values.sum()):
        return "unexplained"
    if np.ptp(values) == 0 and is_near(values[0]):
        return "constants"
    if np.count_nonzero(values) > 1 and is_near(values.sum()):
        return "sums"
    means = [values.mean(), values[values != 0].mean() if values.any() else 0]
    if weights is not None and np.nansum(weights[known]) > 0:
        means.append(np.nansum(values * weights[known]) / np.nansum(weights[known]))
    if is_near(*means):
        return "means"
    deviation = values.std(ddof=1) if len(values) > 1 else np.nan
    spreads = (values.min(), values.max(), len(values), deviation, deviation**2, 100 * deviation / (means[0] or np.nan))
    return "spreads" if not strict and is_near(*spreads) else "unexplained"
