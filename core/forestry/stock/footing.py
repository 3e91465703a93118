"""What each figure rests on. Its notes tell, so a result that has no `c_basis` can be judged too."""

from typing import NamedTuple

import numpy as np

from ...ground.notes import Notes
from ..inventory.inventory import Inventory
from ..inventory.land import land_classes

# A later one overrides an earlier.
_TELLING = {
    "projected": ("grown", "between_visits"),
    "modelled": ("filled", "from_age", "last_resort", "start_modelled", "regrown"),
    "default": ("intact_stock", "own_stock"),
    "no_trees": ("no_trees",),
}
TELLING_CODES = {code for codes in _TELLING.values() for code in codes}


class Setting(NamedTuple):
    """What a result says of each row beside its stock."""

    # Days since 1970, or NaN.
    day: np.ndarray
    # One of LAND_CLASSES, or None.
    land: np.ndarray
    # The basis where the notes tell of no other.
    basis: np.ndarray | str = "measured"

    @classmethod
    def of(cls, inventory: Inventory) -> "Setting":
        return cls(inventory.days(), land_classes(inventory))


def footings(notes: Notes, is_known: np.ndarray, usual: np.ndarray | str = "measured") -> np.ndarray:
    """One of FOOTINGS; None for a row that has no figure."""
    found = np.empty(notes.size, dtype=object)
    found[:] = usual
    for basis, codes in _TELLING.items():
        for note in notes.items:
            if note.code in codes:
                found[note.rows] = basis
    found[~is_known] = None
    return found
