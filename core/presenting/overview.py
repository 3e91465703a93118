"""What a check found, as plain data for a door that lets the user change it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from ..forestry.inventory.inventory import Inventory, label_of
from ..forestry.inventory.land import land_classes
from ..forestry.inventory.readings import Readings
from ..forestry.stock.evaluate import Stock
from ..ground.codes import FAILED, INFO, severity
from ..ground.notes import Notes
from ..tables.layer import Layer
from .document import shown
from .plain_notes import plain_note

_SAMPLES, _MOST_SPECIES, _MOST_LISTED = 3, 60, 300


class ReadColumn(NamedTuple):
    variable: str
    column: str
    # As a header states it; empty for the variable's own.
    unit: str
    samples: list[str]


class ReadSpecies(NamedTuple):
    # As the file has it; empty for the rows that name none.
    text: str
    rows: int
    species: str | None
    models: list[str]


class Troubled(NamedTuple):
    stand: str
    text: str
    # West, south, east and north, in the layer's CRS.
    bounds: tuple[float, ...] | None


class Trouble(NamedTuple):
    code: str
    count_of_stands: int
    stands: list[Troubled]

    @property
    def is_failure(self) -> bool:
        return severity(self.code) == FAILED


@dataclass(frozen=True)
class Overview:
    sentences: list[str]
    columns: list[ReadColumn]
    species: list[ReadSpecies]
    troubles: list[Trouble]
    # What an estimate would give, and what would give more.
    lines: list[str]
    is_sample: bool


def read_columns(layer: Layer, readings: Readings, age_unit: str | None) -> list[ReadColumn]:
    found = []
    for name, column in readings.columns.items():
        source = layer.table.get(column.kept_as or column.name, pd.Series([], dtype=object))
        samples = [shown(cell, None) for cell in source.dropna()[:200].drop_duplicates()[:_SAMPLES]]
        found.append(ReadColumn(name, column.name, (age_unit if name == "age" else "") or column.unit, samples))
    return found


def read_species(inventory: Inventory, stock: Stock) -> list[ReadSpecies]:
    readings = inventory.readings
    texts = np.where(pd.isna(readings["species"]), readings["clone"], readings["species"])
    table = pd.DataFrame(
        {"text": texts, "species": inventory.species_names(), "model": stock.model_ids()}, dtype=object
    )
    table = table[~pd.isna(texts) | ~(stock.notes.has("no_trees") | (land_classes(inventory) == "native"))]
    groups = sorted(table.groupby(table.text.fillna("")), key=lambda group: -len(group[1]))
    return [
        ReadSpecies(
            str(text), len(rows), next(iter(rows.species.dropna()), None), list(rows.model.value_counts().index)
        )
        for text, rows in groups[:_MOST_SPECIES]
    ]


def troubles(layer: Layer, readings: Readings, notes: Notes) -> list[Trouble]:
    """The failures first. A stand that failed is not listed under its warnings."""
    failed, found = notes.failed(), []
    bounds = shapely.bounds(layer.geometry.shapes()) if layer.geometry else np.full((len(layer), 4), np.nan)
    for code in sorted({note.code for note in notes.items if severity(note.code) > INFO}):
        is_failure = severity(code) == FAILED
        rows = np.flatnonzero(notes.has(code) & (is_failure | ~failed))
        stands = [
            Troubled(
                label_of(readings, row),
                plain_note(code, notes.detail(code, row)),
                None if np.isnan(bounds[row, 0]) else tuple(bounds[row].tolist()),
            )
            for row in rows[:_MOST_LISTED]
        ]
        found += [Trouble(code, len(rows), stands)] if stands else []
    return sorted(found, key=lambda trouble: (not trouble.is_failure, -trouble.count_of_stands))
