"""Catches values that no forest has, and names the likely cause."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ...ground.notes import values_of
from ...ground.variables import VARIABLES
from ..textbook.mensuration import basal_area
from .inventory import Inventory
from .readings import Readings

STOCKING = ("n", "ba", "volume")
_DIAMETERS = ("dap", "dg", "dug", "cap")
# The unit that a value was probably in, with the factor that would bring it back.
_LIKELY = {
    **dict.fromkeys(_DIAMETERS, (("mm", 0.1), ("m", 100))),
    **dict.fromkeys(("ht", "hdom", "site"), (("dm or cm", 0.1), ("cm", 0.01))),
    **dict.fromkeys(("carbon_fraction", "root_ratio", "form_factor"), (("%", 0.01),)),
}
_SPACING = re.compile(r"(\d+(?:[.,]\d+)?)\s*m?\s*(?:[x×*]|por)\s*(\d+(?:[.,]\d+)?)\s*m?", re.IGNORECASE)
# Centimetres of diameter to a metre of height.
_STOUTEST, _STOUTEST_PLANTATION, _THINNEST = 15, 4, 0.2


def within_ranges(readings: Readings, skip: tuple[str, ...] = ()) -> Readings:
    """The readings with impossible cells rejected.

    Zeros pass: they are judged together, since one may mean a bare stand or a missing value.
    """
    readings = readings.copy()
    for name in [name for name in readings.values if VARIABLES[name].kind == "number" and name not in skip]:
        values, (low, high) = readings[name], VARIABLES[name].plausible
        outside = np.flatnonzero(((values < low) | (values > high)) & (values != 0))
        for unit, factor in _LIKELY.get(name, ()):
            fits = (values[outside] * factor >= low) & (values[outside] * factor <= high)
            _reject(readings, name, "wrong_unit", outside[fits], f" {unit}?")
            outside = outside[~fits]
        if name == "volume":
            _reject(readings, name, "stand_total", outside[values[outside] > high])
        _reject(readings, name, "implausible", outside[~np.isnan(readings[name][outside])])
    return readings


def _reject(readings: Readings, name: str, code: str, rows: np.ndarray, ending: str = "") -> None:
    if name in readings.values:
        readings.reject(name, code, rows, values_of(name, readings[name][rows], ending))


def checked(inventory: Inventory) -> Inventory:
    """The inventory with each stand's measures held against their ranges and against each other."""
    readings = within_ranges(inventory.readings, skip=("area", "age") if inventory.age_doubt else ("area",))
    inventory = replace(inventory, readings=readings, notes=inventory.notes.copy())
    _judge_zeros(inventory)
    _check_diameters(inventory)
    _check_volume(readings)
    diameter = readings.dg_or_dap()
    ratio = basal_area(readings["n"], diameter) / readings["ba"]
    for name in ("n", "ba"):
        readings.flag(name, "inconsistent", (ratio < 0.7) | (ratio > 1.2), "n, dap, ba")
    readings.flag("ht", "inconsistent", readings["ht"] > 1.15 * readings["hdom"], "ht>hdom")
    _read_spacing(readings)
    return inventory


def _judge_zeros(inventory: Inventory) -> None:
    readings = inventory.readings
    zero = {name: readings[name] == 0 for name in readings.values if VARIABLES[name].kind == "number"}
    counted = np.any([(readings[name] > 0) | readings.rejected(name) for name in STOCKING], axis=0)
    bare = np.any([readings[name] == 0 for name in STOCKING], axis=0) & ~counted
    sized = np.any([readings[name] > 0 for name in (*_DIAMETERS, "ht", "hdom")], axis=0)
    inventory.notes.add("no_trees", bare)
    for name, rows in zero.items():
        if name in ("root_ratio", "area", "x", "y", "tree_volume"):
            continue
        if name in STOCKING:
            inventory.notes.add("doubtful_zero", rows & (sized | counted), f"{name}=0")
        else:
            readings.flag(name, "doubtful_zero", rows & ~bare, f"{name}=0")
        readings.empty_cells(name, rows)


def _check_diameters(inventory: Inventory) -> None:
    readings = inventory.readings
    height = np.where(np.isnan(readings["ht"]), readings["hdom"], readings["ht"])
    stoutest = np.where(inventory.is_fast_growing() & (height > 4), _STOUTEST_PLANTATION, _STOUTEST)
    for name in [name for name in _DIAMETERS if name in readings.values]:
        diameter = readings[name] / (np.pi if name == "cap" else 1)
        crowded = basal_area(readings["n"], diameter) > VARIABLES["ba"].plausible[1]
        thin = (diameter / height < _THINNEST) & (diameter < 2)
        _reject(readings, name, "wrong_unit", crowded | (diameter / height > stoutest), " mm?")
        _reject(readings, name, "wrong_unit", thin, " m?")


def _check_volume(readings: Readings) -> None:
    """A stem holds less than the cylinder of its basal area and height, and seldom under a fifth of it."""
    if "volume" not in readings.values:
        return
    diameter = readings.dg_or_dap()
    # Where the two basal areas disagree, that is reported of them and not of the volume.
    derived = basal_area(readings["n"], diameter)
    ba = np.where(np.isnan(readings["ba"]) | (derived > 2 * readings["ba"]), derived, readings["ba"])
    height = np.fmax(readings["ht"], readings["hdom"])
    form = readings["volume"] / (ba * height)
    # Below a few metres much of the stem is under breast height, and the cylinder is no limit.
    too_much = ((form > 1.2) & (height > 5)) | (readings["volume"] > 45 * height)
    readings.flag("volume", "inconsistent", (form < 0.15) | ((form > 0.8) & (height > 8) & ~too_much), "volume, ba, ht")
    _reject(readings, "volume", "stand_total", too_much)


def _read_spacing(readings: Readings) -> None:
    """Replaces the text with the trees per hectare that it gives."""
    if "spacing" not in readings.values:
        return
    texts = readings["spacing"]
    which, distinct = pd.factorize(texts)
    stocking = np.array([*map(_stocking, distinct), np.nan])[which]
    readings.values["spacing"] = stocking
    unread = np.isnan(stocking) & (which >= 0)
    # It is the last resort for N, so a wrong one matters only to a stand that has nothing else.
    unread &= np.isnan(readings["n"]) & np.isnan(readings["ba"])
    readings.flag("spacing", "unreadable", unread, [f"spacing={text}" for text in texts[unread]])


def _stocking(text: str) -> float:
    found = _SPACING.fullmatch(text)
    sides = [float(side.replace(",", ".")) for side in found.groups()] if found else [0]
    return 10_000 / (sides[0] * sides[1]) if all(0.3 <= side <= 50 for side in sides) else np.nan
