"""Which variables each stand's model came to use, and the notes that follow from that."""

import numpy as np

from ...ground.codes import FAILED, severity
from ...ground.errors import InputError
from ...ground.notes import Notes
from ..catalogue.library import Catalogue
from ..catalogue.model import Model
from ..catalogue.species import Species
from ..inventory.inventory import ForestType, Inventory
from .inputs import Inputs

# These judge a result, and say nothing true of one that was computed from a placeholder.
_OF_A_RESULT = ("not_physical", "held_at_limit", "high_factor", "out_of_range")


class UsedInputs:
    def __init__(self, inventory: Inventory, catalogue: Catalogue) -> None:
        self._inventory, self._catalogue = inventory, catalogue
        self._faults = {name: notes for name, notes in inventory.readings.faults.items() if notes.items}
        self._rejected = {name: notes.failed() for name, notes in self._faults.items() if name != "species"}
        self._used = {name: np.zeros(len(inventory), dtype=bool) for name in (*self._faults, "age", "species")}

    def inputs(self, rows: np.ndarray, species: Species | None) -> Inputs:
        return Inputs(self._inventory, rows, species, self._catalogue, self._rejected)

    def need_species(self, rows: np.ndarray) -> None:
        self._used["species"][rows] = True

    def close(self, inputs: Inputs, notes: Notes) -> None:
        inputs.write_notes(notes)
        for name, where in inputs.used.items():
            if name in self._used:
                self._used[name][inputs.rows[where]] = True

    def note_faults(self, notes: Notes, skip: tuple[str, ...] = ()) -> None:
        if self._inventory.age_doubt and self._used["age"].any():
            raise InputError(self._inventory.age_doubt)
        spoilt = np.zeros(notes.size, dtype=bool)
        for name, rejected in self._rejected.items():
            spoilt |= rejected & self._used[name]
        if spoilt.any():
            notes.items = notes.without(spoilt, _OF_A_RESULT).items
        for name, faults in self._faults.items():
            for note in () if name in skip else faults.items:
                used = self._used[name][note.rows]
                notes.add(*note.only(used))
                if severity(note.code) == FAILED and name != "species":
                    notes.add("ignored_value", *note.only(~used)[1:])
                elif note.code == "doubtful_zero":
                    notes.add(*note.only(~used))


def note_misfit(notes: Notes, rows: np.ndarray, model: Model, forest_type: ForestType) -> None:
    species = forest_type.species
    if species and species.lender and model.is_borrowed_by(species):
        notes.add("other_species", rows, f"{model.id}: {species.lender.key}")
    elif species and not model.covers(species):
        notes.add("other_species", rows, model.id)
    if model.region and forest_type.region and model.region != forest_type.region:
        notes.add("other_region", rows, model.region)


def lacking_details(gaps: list[tuple[str, str, np.ndarray]], left: np.ndarray) -> np.ndarray:
    """Details such as `soares2002: ht, n | bef: volume`: any one model's list would do."""
    patterns, which = np.unique(np.array([gap[left] for _, _, gap in gaps]).T, axis=0, return_inverse=True)
    texts = []
    for pattern in patterns:
        by_model: dict[str, list[str]] = {}
        for (model, name, _), lacks in zip(gaps, pattern, strict=True):
            if lacks:
                by_model.setdefault(model, []).append(name)
        # A later model that lacks the very same is no other way out.
        first = {tuple(names): model for model, names in reversed(by_model.items())}
        texts.append(
            " | ".join(f"{m}: {', '.join(names)}" for m, names in by_model.items() if first[tuple(names)] == m)
        )
    return np.array(texts, dtype=object)[which.ravel()]
