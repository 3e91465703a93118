"""How far each stand is projected, and how old it is then, harvests included."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from ...ground.errors import number_between, wrong_value
from ...ground.language import tr
from ...ground.limits import PROJECTION_YEARS, refuse_over
from ...ground.notes import values_of
from ...ground.option_names import option_name
from ...ground.text import as_number
from ...ground.variables import VARIABLES
from ...tables.arrays import blank
from ...tables.columns import require_column
from ...tables.dates import DAYS_IN_YEAR, to_days
from ...tables.headers import stated_unit
from ...tables.layer import Layer
from ...tables.numbers import read_numbers
from .curves import Curves

_INSTANT = 1e-9
_HARVEST_AGES = (1, 300)


@dataclass(frozen=True)
class Target:
    """Where a projection ends: an age, a number of years on, or a day counted from 1970. One of the three is set."""

    age: float | None = None
    years: float | None = None
    day: float | None = None
    # In years, or the name of a column.
    harvest_age: str | None = None


class Timeline:
    """Notes the stands that cannot reach the target on their curves, and takes those curves away."""

    def __init__(self, curves: Curves, layer: Layer, target: Target) -> None:
        readings, notes = curves.inventory.readings, curves.notes
        self.age, self.end = curves.age, target.day
        # A stand that was cut starts again on the day that it was found bare, not on that of its old planting.
        from_planting = np.where(self.age > 0, readings["planted"] + self.age * DAYS_IN_YEAR, np.nan)
        self.start = np.where(np.isnan(readings["measured"]), from_planting, readings["measured"])
        growing = curves.curve >= 0
        if target.day is not None:
            self.span = (target.day - self.start) / DAYS_IN_YEAR
            notes.add("missing_input", growing & np.isnan(self.span), "measured")
        elif target.age:
            self.span = target.age - self.age
        else:
            self.span = np.full(len(self.age), target.years, dtype=float)
        longest = np.nanmax(self.span[growing], initial=0)
        refuse_over(PROJECTION_YEARS, round(longest), tr("Years projected"), tr("Choose a nearer target."))
        self.span[np.abs(self.span) < _INSTANT] = 0
        notes.add("not_physical", growing & (self.age + self.span <= 0) & (self.span < 0), "age<=0")
        notes.add("backwards", growing & (self.span < 0))
        self.harvest = _harvest_ages(target.harvest_age, layer, curves) if target.harvest_age else blank(len(self.age))
        notes.add("overdue", growing & (self.age > self.harvest + _INSTANT))
        curves.curve[notes.failed()] = -1

    def cuts(self, stands: np.ndarray, elapsed: np.ndarray) -> np.ndarray:
        """A stand at its harvest age is still standing; it is cut the instant after."""
        first = np.maximum(self.harvest[stands] - self.age[stands], 0)
        return np.nan_to_num(np.maximum(np.ceil((elapsed - first - _INSTANT) / self.harvest[stands]), 0))

    def ages(self, stands: np.ndarray, elapsed: np.ndarray) -> np.ndarray:
        cuts, harvest, age = self.cuts(stands, elapsed), self.harvest[stands], self.age[stands]
        return np.where(cuts > 0, np.minimum(age, harvest) + elapsed - cuts * harvest, age + elapsed)

    def start_years(self, stands: np.ndarray) -> np.ndarray:
        """An undated stand starts in the year of the latest dated one, else in this year."""
        dated = self.start[~np.isnan(self.start)]
        return year_of(np.nan_to_num(self.start[stands], nan=dated.max() if len(dated) else to_days(date.today())))


def year_of(days: np.ndarray) -> np.ndarray:
    return np.round(days).astype("datetime64[D]").astype("datetime64[Y]").astype(int) + 1970


def _harvest_ages(given: str, layer: Layer, curves: Curves) -> np.ndarray:
    low, high = _HARVEST_AGES
    fixed = as_number(given)
    if fixed is not None:
        if not low <= fixed <= high:
            raise wrong_value(option_name("harvest_age"), number_between(low, high))
        return np.full(len(layer), fixed)
    column = require_column(layer, given)
    numbers = read_numbers(layer.table[column])
    numbers.blank_missing()
    ages = numbers.values * VARIABLES["age"].units.get(stated_unit(column, "age"), 1.0)
    curves.notes.add("unreadable", numbers.unreadable, column)
    wrong = (ages < low) | (ages > high)
    curves.notes.add("implausible", wrong, values_of(column, ages[wrong]))
    # Years are expected; 84 for a eucalyptus is months.
    months = curves.inventory.is_fast_growing() & (ages >= 48) & ~wrong
    curves.notes.add("wrong_unit", months, values_of(column, ages[months], " months?"))
    return ages
