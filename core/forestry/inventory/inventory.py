"""Stands, or plots, ready for the models."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ...ground.notes import Notes
from ..catalogue.species import Species
from .readings import Readings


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

    def is_fast_growing(self) -> np.ndarray:
        """The Brazilian plantation species, whose shape and rotation have narrower limits than other trees'."""
        return np.array(
            [bool(forest_type.species and forest_type.species.region == "brazil") for forest_type in self.forest_types]
        )[self.type_of_row]

    def species_names(self) -> np.ndarray:
        names = [each.species.name if each.species else None for each in self.forest_types]
        return np.array(names, dtype=object)[self.type_of_row]

    def label(self, row: int) -> str:
        return label_of(self.readings, row)


def label_of(readings: Readings, row: int) -> str:
    """A stand's or a plot's name in a message."""
    parts = [
        readings.values[name][row] for name in ("project", "farm", "id", "transect", "plot") if name in readings.values
    ]
    named = any(readings.values[name][row] is not None for name in readings.values.keys() & {"id", "plot"})
    return " / ".join(filter(None, parts)) if named else f"#{row + 1}"
