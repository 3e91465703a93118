"""Age in years, from a column in either unit or from two dates."""

import re
from dataclasses import replace

import numpy as np

from ...ground.errors import wrong_value
from ...ground.language import tr
from ...ground.notes import Notes, values_of
from ...ground.option_names import option_name
from ...ground.remarks import Remarked, Remarks
from ...ground.text import fold
from ...ground.variables import VARIABLES
from ...tables.dates import DAYS_IN_YEAR, years_of
from .inventory import Inventory

# Metres a year, for a species that states none.
_ANY_GROWTH = (0.05, 10.0)
_UNIT_FACTORS = {"years": 1.0, "months": 1 / 12}
_LAST_YEAR = 2200


def convert_ages(
    inventory: Inventory, unit: str | None = None, hint: str | None = None, lag: np.ndarray | None = None
) -> Remarked[Inventory]:
    """The inventory with its ages in years, and their gaps filled from dates.

    `unit` is the user's word for the column. `hint` is other evidence, used only where height over age leaves doubt.
    `lag` is the years from the column's day to each row's; NaN where the column no longer holds.
    """
    inventory, remarks = inventory.copy(), Remarks()
    readings = inventory.readings
    if "age" in readings.columns and (readings["age"] > 0).any():
        _convert_column(inventory, unit, hint, remarks)
        if lag is not None and not inventory.age_doubt:
            readings.values["age"] = np.where(readings["age"] + lag > 0, readings["age"] + lag, np.nan)
    if readings.faults.keys() & {"planted", "measured"}:
        _note_years(inventory)
    if {"planted", "measured"} <= readings.values.keys():
        _fill_from_dates(inventory)
    return remarks.on(inventory)


def _note_years(inventory: Inventory) -> None:
    """Of dates that are only a year. A stand that has its age and its visit's date has no need of a rough planting."""
    readings = inventory.readings
    planted, measured = (
        readings.faults.get(name, Notes(readings.size)).has("year_only") for name in ("planted", "measured")
    )
    if (is_needless := planted & (readings["age"] > 0) & ~np.isnan(readings["measured"])).any():
        readings.empty_cells("planted", is_needless)
    inventory.notes.add("year_only", planted & ~is_needless, "planted")
    inventory.notes.add("year_only", measured, "measured")


def _convert_column(inventory: Inventory, given: str | None, hint: str | None, remarks: Remarks) -> None:
    readings = inventory.readings
    column = readings.columns["age"]
    stated = VARIABLES["age"].units.get(column.unit)
    unit = given
    if not given and not stated:
        unit = _from_dates(inventory) or _from_growth(inventory, hint)
    factor = _UNIT_FACTORS[unit] if unit else stated
    if factor is None:
        inventory.age_doubt = tr(
            "The column '{column}' could be in years or in months. Set --age-unit to years or months.",
            column=column.name,
        )
        return
    readings.values["age"] = readings["age"] * factor
    inventory.age_unit = unit
    if unit and not given:
        names = {"years": tr("years"), "months": tr("months")}
        remarks.say(tr("The values of '{column}' show that it is in {unit}.", column=column.name, unit=names[unit]))
    elif stated and factor != stated:
        remarks.warn(tr("The name '{column}' states another unit than --age-unit, which is used.", column=column.name))


def without_doubtful_ages(inventory: Inventory) -> Remarked[Inventory]:
    """For a check, which reports what an estimate would refuse."""
    remarks = Remarks()
    if not inventory.age_doubt:
        return remarks.on(inventory)
    remarks.warn(inventory.age_doubt)
    readings = inventory.readings.copy()
    readings.reject("age", "wrong_unit", readings["age"] > 0, "age: years or months?")
    return remarks.on(replace(inventory, readings=readings, age_doubt=None))


def with_years_doubted(inventory: Inventory, visit: np.ndarray) -> Inventory:
    """A register's age is often today's, and then dates the measurement years too late."""
    readings, notes = inventory.readings, inventory.notes.copy()
    year, planted = np.floor(visit), years_of(readings["planted"])
    # A column called `ano` may be the year of the planting.
    is_year = np.isnan(readings["measured"]) & (year > planted) & (year < _LAST_YEAR)
    differs = is_year & (np.abs(years_of(inventory.days()) - (year + 0.5)) > 1)
    notes.add("year_differs", differs, [f"visit={each:.0f}" for each in year[differs]])
    return replace(inventory, notes=notes)


def _dated_ages(inventory: Inventory) -> np.ndarray:
    measured, planted, cut = (inventory.readings[name] for name in ("measured", "planted", "cut"))
    # Trees that were measured after a cut have sprouted since.
    return (measured - np.where((planted < cut) & (cut < measured), cut, planted)) / DAYS_IN_YEAR


def _fill_from_dates(inventory: Inventory) -> None:
    readings, dated = inventory.readings, _dated_ages(inventory)
    gaps = np.isnan(readings["age"]) & ~readings.rejected("age")
    readings.values["age"] = np.where(gaps, dated, readings["age"])
    readings.flag("age", "derived", gaps & (dated > 0), "age: planted, measured")
    readings.reject("age", "implausible", gaps & (dated < 0), "measured<planted")
    for name in ("planted", "measured"):
        readings.reject("age", "unreadable", gaps & readings.rejected(name), name)
    # A coppice is younger than its planting, so only an age above the dates' is doubted.
    older = ~gaps & (readings["age"] > dated + 1) & (inventory.age_doubt is None)
    readings.flag("age", "inconsistent", older, values_of("measured-planted", np.round(dated[older], 1)))


def _from_dates(inventory: Inventory) -> str | None:
    dated = _dated_ages(inventory)
    both = (dated > 0) & (inventory.readings["age"] > 0)
    if not both.any():
        return None
    ratio = np.median(inventory.readings["age"][both] / dated[both])
    return "years" if 0.8 < ratio < 1.2 else "months" if 9.6 < ratio < 14.4 else None


def _from_growth(inventory: Inventory, hint: str | None) -> str | None:
    readings = inventory.readings
    age, height = readings["age"], np.where(readings["hdom"] > 0, readings["hdom"], readings["ht"])
    both = (age > 0) & (height > 0)
    if not both.any():
        # Nobody measures the basal area or volume of stands under a year old; "age" is this program's own name.
        measured = readings.columns["age"].name == "age" or ((readings["ba"] > 0) | (readings["volume"] > 0)).any()
        return "years" if measured and np.nanmax(age) < 12 else hint
    limits = np.array(
        [
            (forest_type.species and forest_type.species.height_growth) or _ANY_GROWTH
            for forest_type in inventory.forest_types
        ]
    )
    low, high = limits[inventory.type_of_row[both]].T
    rate = height[both] / age[both]
    as_years, as_months = ((rate * scale >= low) & (rate * scale <= high) for scale in (1, 12))
    # Only stands that fit one reading alone have a say, and they must agree.
    years, months = (as_years & ~as_months).sum(), (as_months & ~as_years).sum()
    if max(years, months) >= 0.25 * len(rate) and min(years, months) <= 0.25 * max(years, months):
        return "years" if years > months else "months"
    # Too fast even in years is no argument for months.
    return "years" if (rate > high).mean() > 0.5 else hint


def age_option(text: str, option: str) -> float:
    """Years, from "7" or "84 months"."""
    found = re.fullmatch(r"(\d+(?:[.,]\d+)?)\s*(\w*)", fold(text))
    factor = VARIABLES["age"].units.get(found[2] or "years") if found else None
    if not found or not factor or not (years := float(found[1].replace(",", ".")) * factor):
        expected = tr("years, or a number and its unit, such as 64 months")
        raise wrong_value(f"{option_name(option)} {text}", expected)
    return years
