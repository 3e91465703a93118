"""A stand with a row for each species: each row gets its share of the area, so that no hectare counts twice."""

import numpy as np

from ....ground.notes import Notes
from ....ground.variables import AMOUNTS
from ...textbook.mensuration import basal_area
from ..readings import Readings
from .groups import by_group, sizes


def as_shares(readings: Readings, mixture: np.ndarray) -> tuple[Readings, Notes]:
    """Its figures per hectare are raised to match, which leaves its totals as they were."""
    notes, mixed = Notes(readings.size), mixture >= 0
    if not mixed.any():
        return readings, notes
    readings, share = readings.copy(), 1 / sizes(mixture)
    derived = basal_area(readings["n"], np.fmax(readings["dg"], readings.diameters()))
    # The last that every row of the stand has decides.
    for amount in (readings["n"], readings["volume"], derived, readings["ba"]):
        known = mixed & (by_group(mixture, (amount > 0).astype(float), "min") > 0)
        share[known] = (amount / by_group(mixture, amount, "sum"))[known]
    readings.values["area"] = readings["area"] * share
    for name in readings.values.keys() & set(AMOUNTS):
        readings.values[name] = readings[name] / share
    notes.add("mixed_stand", mixed, [f"{100 * each:.0f}%" for each in share[mixed]])
    return readings, notes
