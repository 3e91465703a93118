"""Stands, or plots, ready for the models."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...ground.notes import Notes
from ...tables.arrays import blank
from ...tables.dates import DAYS_IN_YEAR
from ..catalogue.species import Species
from .readings import Readings

_LABEL_PARTS = ("project", "farm", "id", "transect", "plot")


class ForestType(NamedTuple):
    """What decides the models that a stand may take."""

    species: Species | None
    region: str | None = None
    # From the species table, or the user's choice for the whole run.
    model: str | None = None


@dataclass
class Trees:
    """The live stems of plots, sorted by plot."""

    plot: np.ndarray
    per_hectare: np.ndarray
    dap: np.ndarray
    ht: np.ndarray
    # The other variables that each stem may have of its own, NaN where it takes its plot's.
    own: Mapping[str, np.ndarray] = field(default_factory=dict)

    def of(self, plots: np.ndarray) -> "Trees":
        """The stems of these plots, given in rising order, with the plots numbered afresh."""
        keep = np.isin(self.plot, plots)
        own = {name: values[keep] for name, values in self.own.items()}
        return Trees(
            np.searchsorted(plots, self.plot[keep]), self.per_hectare[keep], self.dap[keep], self.ht[keep], own
        )

    def total(self, values: np.ndarray, plots: int) -> np.ndarray:
        """Per hectare for each plot. The last axis is the stems, so that a simulation can pass all its draws."""
        weighted = values * self.per_hectare
        totals = np.zeros((*weighted.shape[:-1], plots))
        stocked, starts = np.unique(self.plot, return_index=True)
        if len(starts):
            totals[..., stocked] = np.add.reduceat(weighted, starts, axis=-1)
        return totals


@dataclass
class Inventory:
    readings: Readings
    forest_types: list[ForestType]
    # An index into `forest_types`.
    type_of_row: np.ndarray
    notes: Notes
    trees: Trees | None = None
    # The refusal to raise if a model needs the age column, whose unit is in doubt.
    age_doubt: str | None = None
    # The age column's unit, where its name did not state it.
    age_unit: str | None = None
    # Where a row is one species of a mixed plot: its part of the plot's volume.
    share: np.ndarray | None = None
    # Of stands: what `use_of` made of each one's land use.
    use: np.ndarray | None = None

    def __len__(self) -> int:
        return self.readings.size

    def copy(self) -> "Inventory":
        """For a step to change, leaving its argument as it was."""
        return replace(self, readings=self.readings.copy(), notes=self.notes.copy())

    def groups(self) -> Iterator[tuple[ForestType, np.ndarray]]:
        # Short integers are sorted in one pass.
        order = np.argsort(
            self.type_of_row.astype(np.int16 if len(self.forest_types) < 2**15 else np.int64), kind="stable"
        )
        ends = np.cumsum(np.bincount(self.type_of_row, minlength=len(self.forest_types)))
        for forest_type, rows in zip(self.forest_types, np.split(order, ends[:-1]), strict=False):
            if len(rows):
                yield forest_type, rows

    def of_species(self, test: Callable[[Species], bool]) -> np.ndarray:
        """The rows whose species is known and passes the test."""
        return np.array([bool(each.species and test(each.species)) for each in self.forest_types])[self.type_of_row]

    def is_fast_growing(self) -> np.ndarray:
        """The Brazilian plantation species, whose shape and rotation have narrower limits than other trees'."""
        return self.of_species(lambda species: species.region == "brazil")

    def uses(self) -> np.ndarray:
        return np.full(len(self), None) if self.use is None else self.use

    def days(self) -> np.ndarray:
        """When each row was measured: its date, else its planting date and age."""
        readings = self.readings
        ages = np.where((readings["age"] > 0) & (self.age_doubt is None), readings["age"], np.nan)
        return np.where(
            np.isnan(readings["measured"]), np.round(readings["planted"] + ages * DAYS_IN_YEAR), readings["measured"]
        )

    def take(self, rows: np.ndarray) -> "Inventory":
        """Of stands."""
        readings, notes = self.readings.spread(rows), self.notes.spread(rows)
        return replace(self, readings=readings, type_of_row=self.type_of_row[rows], notes=notes, use=self.uses()[rows])

    def species_names(self) -> np.ndarray:
        names = [each.species.name if each.species else None for each in self.forest_types]
        return np.array(names, dtype=object)[self.type_of_row]

    def label(self, row: int) -> str:
        return label_of(self.readings, row)


def stacked(inventories: Sequence[Inventory]) -> Inventory:
    """The rows of several inventories of stands, one after another."""
    if len(inventories) == 1:
        return inventories[0]
    starts = np.cumsum([0, *map(len, inventories)])
    names = dict.fromkeys(name for each in inventories for name in each.readings.values)
    values = {
        name: np.concatenate([each.readings[name] for each in inventories]) for name in names if name != "spacing"
    }
    if "spacing" in names:
        values["spacing"] = np.concatenate(
            [each.readings.values.get("spacing", blank(len(each))) for each in inventories]
        )
    readings, notes = Readings(int(starts[-1]), values, {}, inventories[0].readings.columns), Notes(int(starts[-1]))
    kinds = list(dict.fromkeys(kind for each in inventories for kind in each.forest_types))
    for start, each in zip(starts, inventories, strict=False):
        notes.absorb(each.notes, start + np.arange(len(each)))
        for name, faults in each.readings.faults.items():
            readings.faults.setdefault(name, Notes(readings.size)).absorb(faults, start + np.arange(len(each)))
    type_of_row = [np.array([*map(kinds.index, each.forest_types)])[each.type_of_row] for each in inventories]
    doubt = next(filter(None, (each.age_doubt for each in inventories)), None)
    use = np.concatenate([each.uses() for each in inventories])
    return Inventory(readings, kinds, np.concatenate(type_of_row), notes, None, doubt, inventories[0].age_unit, use=use)


def label_of(readings: Readings, row: int) -> str:
    """A stand's or a plot's name in a message."""
    parts = [readings.values[name][row] for name in _LABEL_PARTS if name in readings.values]
    named = any(readings.values[name][row] is not None for name in readings.values.keys() & {"id", "plot"})
    return " / ".join(filter(None, parts)) if named else f"#{row + 1}"


def all_labels(readings: Readings) -> np.ndarray:
    """`label_of` every row. Most tables have all the parts on all their rows, and are joined as whole columns."""
    columns = [readings.values[name] for name in _LABEL_PARTS if name in readings.values]
    is_whole = np.all([~pd.isna(column) for column in (*columns, readings["id"])], axis=0)
    labels = np.empty(readings.size, dtype=object)
    if is_whole.any():
        labels[is_whole] = reduce(lambda one, other: one + " / " + other, (column[is_whole] for column in columns))
    labels[~is_whole] = [label_of(readings, row) for row in np.flatnonzero(~is_whole)]
    return labels
