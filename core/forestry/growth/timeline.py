"""How far each stand is projected, and how old it is then, harvests included."""

from datetime import date

import numpy as np

from ...commands.job import Job
from ...ground.errors import InputError, number_between, wrong_value
from ...ground.language import tr
from ...ground.limits import PROJECTION_YEARS, refuse_over
from ...ground.notes import values_of
from ...ground.option_names import option_name
from ...ground.text import as_number
from ...ground.variables import VARIABLES
from ...tables.arrays import blank
from ...tables.columns import require_column
from ...tables.dates import DAYS_IN_YEAR, date_option, to_days
from ...tables.headers import stated_unit
from ...tables.layer import Layer
from ...tables.numbers import read_numbers
from .curves import Curves

_INSTANT = 1e-9
_HARVEST_AGES = (1, 300)


def refuse_unclear_target(job: Job) -> None:
    if sum(job[name] is not None for name in ("to_age", "years", "to_date")) != 1 or job["to_age"] == 0:
        raise InputError(tr("Give one target: --to-age, --years or --to-date."))


class Timeline:
    def __init__(self, job: Job, curves: Curves, layer: Layer) -> None:
        readings, notes, self.age = curves.inventory.readings, curves.notes, curves.age
        self.start = np.where(
            np.isnan(readings["measured"]), readings["planted"] + self.age * DAYS_IN_YEAR, readings["measured"]
        )
        self.end = date_option(job["to_date"], "to_date") if job["to_date"] else None
        growing = curves.curve >= 0
        if self.end is not None:
            self.span = (self.end - self.start) / DAYS_IN_YEAR
            notes.add("missing_input", growing & np.isnan(self.span), "measured")
        else:
            self.span = job["to_age"] - self.age if job["to_age"] else np.full(len(self.age), job["years"], dtype=float)
        longest = np.nanmax(self.span[growing], initial=0)
        refuse_over(PROJECTION_YEARS, round(longest), tr("Years projected"), tr("Choose a nearer target."))
        self.span[np.abs(self.span) < _INSTANT] = 0
        notes.add("not_physical", growing & (self.age + self.span <= 0), "age<=0")
        notes.add("backwards", growing & (self.span < 0))
        self.harvest = _harvest_ages(job, layer, curves) if job["harvest_age"] else blank(len(self.age))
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


def _harvest_ages(job: Job, layer: Layer, curves: Curves) -> np.ndarray:
    (low, high), fixed = _HARVEST_AGES, as_number(job["harvest_age"])
    if fixed is not None:
        if not low <= fixed <= high:
            raise wrong_value(option_name("harvest_age"), number_between(low, high))
        return np.full(len(layer), fixed)
    column = require_column(layer, job["harvest_age"])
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
