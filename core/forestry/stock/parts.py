"""A stock put together from rows of others."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...ground.codes import INFO, severity
from ...ground.notes import Notes, parsed_notes
from ...tables.arrays import blank, pick
from ...tables.layer import Layer
from ...tables.numbers import read_numbers
from ...tables.texts import read_texts
from .dead_matter import DEAD_POOLS
from .evaluate import PER_HECTARE, Stock
from .footing import TELLING_CODES


def rows_of(stock: Stock, source: np.ndarray) -> Stock:
    """A new stock whose row i copies row `source[i]`. A row of -1 is empty."""
    applied = []
    for use in stock.applied:
        place = np.full(stock.notes.size + 1, -1)
        place[use.rows] = np.arange(len(use.rows))
        rows = np.flatnonzero(place[source] >= 0)
        inputs = {name: values[place[source[rows]]] for name, values in use.inputs.items()}
        applied += [replace(use, rows=rows, inputs=inputs)] if len(rows) else []
    values = {name: pick(column, source) for name, column in stock.values.items()}
    ids = None if stock.stored_ids is None else pick(stock.stored_ids, source)
    return Stock(stock.pools, stock.notes.spread(source), values, applied, stock.volume_models, ids)


def empty_stock(pools: str, size: int) -> Stock:
    values = {name: blank(size) for name in (*PER_HECTARE, *DEAD_POOLS)}
    return Stock(pools, Notes(size), values, stored_ids=np.full(size, None, dtype=object))


def joined(size: int, parts: Sequence[tuple[Stock, np.ndarray]]) -> Stock:
    """Each part with the rows of the whole that it holds."""
    whole, ids = empty_stock(parts[0][0].pools, size), np.full(size, None, dtype=object)
    for part, rows in parts:
        whole.notes.absorb(part.notes, rows)
        whole.applied += [replace(use, rows=rows[use.rows]) for use in part.applied]
        whole.volume_models += part.volume_models
        ids[rows] = part.model_ids()
        for name, column in whole.values.items():
            column[rows] = part.values.get(name, np.nan)
    return replace(whole, stored_ids=ids)


def stock_of_result(layer: Layer, pools: str) -> Stock:
    values = {
        name: read_numbers(layer.table[name]).values if name in layer.table else blank(len(layer))
        for name in PER_HECTARE
    }
    notes = parsed_notes(read_texts(layer.table["c_notes"]) if "c_notes" in layer.table else blank(len(layer)))
    notes.items = [note for note in notes.items if severity(note.code) > INFO or note.code in TELLING_CODES]
    notes.add("missing_input", np.isnan(values["c_tha"]) & ~notes.failed(), "c_tha")
    return Stock(pools, notes, values, stored_ids=read_texts(layer.table["c_model"]))
