"""A stock put together from rows of others."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ...ground.codes import INFO, parse_notes, severity
from ...ground.notes import Notes
from ...tables.arrays import blank
from ...tables.layer import Layer
from ...tables.numbers import read_numbers
from ...tables.texts import read_texts
from .evaluate import PER_HECTARE, Stock


def rows_of(stock: Stock, source: np.ndarray) -> Stock:
    """A new stock whose row i copies row `source[i]`."""
    applied = []
    for use in stock.applied:
        place = np.full(stock.notes.size, -1)
        place[use.rows] = np.arange(len(use.rows))
        rows = np.flatnonzero(place[source] >= 0)
        inputs = {name: values[place[source[rows]]] for name, values in use.inputs.items()}
        applied += [replace(use, rows=rows, inputs=inputs)] if len(rows) else []
    values = {name: column[source] for name, column in stock.values.items()}
    ids = None if stock.stored_ids is None else stock.stored_ids[source]
    return Stock(stock.pools, stock.notes.spread(source), values, applied, stock.volume_models, ids)


def joined(size: int, parts: Sequence[tuple[Stock, np.ndarray]]) -> Stock:
    """Each part with the rows of the whole that it holds."""
    whole = Stock(parts[0][0].pools, Notes(size), {name: blank(size) for name in PER_HECTARE})
    whole.stored_ids = np.full(size, None, dtype=object)
    for part, rows in parts:
        whole.notes.absorb(part.notes, rows)
        whole.applied += [replace(use, rows=rows[use.rows]) for use in part.applied]
        whole.volume_models += part.volume_models
        whole.stored_ids[rows] = part.model_ids()
        for name, column in whole.values.items():
            column[rows] = part.values[name]
    return whole


def stock_of_result(layer: Layer, pools: str) -> Stock:
    values = {
        name: read_numbers(layer.table[name]).values if name in layer.table else blank(len(layer))
        for name in PER_HECTARE
    }
    notes = Notes(len(layer))
    which, texts = pd.factorize(read_texts(layer.table["c_notes"]) if "c_notes" in layer.table else blank(len(layer)))
    for index, rows in pd.Series(which).groupby(which).indices.items():
        for code, detail in parse_notes(texts[index] if index >= 0 else None):
            if severity(code) > INFO:
                notes.add(code, rows, detail)
    notes.add("missing_input", np.isnan(values["c_tha"]) & ~notes.failed(), "c_tha")
    return Stock(pools, notes, values, stored_ids=read_texts(layer.table["c_model"]))
