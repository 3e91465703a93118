"""From the rows of a field sheet to the inventory of its plots."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TypedDict

import numpy as np
import pandas as pd

from ...ground.codes import FAILED, severity
from ...ground.errors import InputError
from ...ground.language import tr
from ...ground.notes import Notes
from ...ground.remarks import Remarked, Remarks
from ...tables.arrays import blank
from ..catalogue.library import Catalogue
from ..inventory.age import convert_ages
from ..inventory.areas import is_total_volume
from ..inventory.factors import with_factors
from ..inventory.forest_types import SpeciesChoices, identify_species
from ..inventory.inventory import Inventory, Trees
from ..inventory.plausibility import checked, within_ranges
from ..inventory.readings import Readings
from ..textbook.mensuration import quadratic_diameter, tree_basal_area
from .conditions import classify
from .field_sheet import FieldSheet
from .groups import mean_by
from .heights import HeightFit, dominant_heights, fill_heights
from .placement import Placement

MEASURES = ("n", "dap", "dg", "ht", "hdom", "ba", "volume")
_OF_A_STEM = ("dap", "cap", "ht", "tree_volume")


@dataclass(frozen=True)
class FieldMethod:
    """How the plots were measured, where the sheet does not say."""

    plot_area: float | None = None
    # The Bitterlich factor, in m²/ha.
    baf: float | None = None
    min_dap: float | None = None
    # From a condition code to its meaning.
    codes: Mapping[str, str] = field(default_factory=dict)


class FilledHeights(TypedDict):
    stems: int
    filled: int
    fits: list[HeightFit]


@dataclass(frozen=True)
class Tally:
    """A plot with several species is in several parts, each with its own model; their stocks add up."""

    # The sheet, and the same rows as an inventory, after their checks.
    sheet: FieldSheet
    rows: Inventory
    parts: Inventory
    # Each part's plot.
    plot: np.ndarray
    plot_area: np.ndarray
    measures: dict[str, np.ndarray] = field(default_factory=dict)
    heights: FilledHeights | None = None


def sheet_inventory(
    sheet: FieldSheet,
    placement: Placement,
    catalogue: Catalogue,
    choices: SpeciesChoices,
    factors: Mapping[str, float],
    age_unit: str | None,
) -> Remarked[Inventory]:
    """The sheet's rows with their species and ages."""
    readings = with_factors(sheet.readings, factors)
    for name in ("species", "clone"):
        if name in readings.values:
            readings.values[name] = np.where(pd.isna(readings[name]), sheet.by_plot(name)[sheet.plot], readings[name])
    rows = identify_species(readings, placement.regions_of_plots()[sheet.plot], catalogue, choices)
    return convert_ages(rows, age_unit)


def tally(sheet: FieldSheet, rows: Inventory, stand: np.ndarray, method: FieldMethod) -> Remarked[Tally]:
    """`rows` is the sheet's inventory; `stand` is each plot's stand, or -1."""
    readings = rows.readings.copy()
    if method.plot_area:
        readings.values["plot_area"] = np.where(
            np.isnan(readings["plot_area"]), method.plot_area, readings["plot_area"]
        )
    with Remarks() as remarks:
        if not sheet.of_trees:
            return remarks.on(_from_plots(sheet, replace(rows, readings=readings), remarks))
        readings = within_ranges(readings, skip=("area", "age") if rows.age_doubt else ("area",))
        sheet, rows = replace(sheet, readings=readings), replace(rows, readings=readings)
        return remarks.on(_from_trees(sheet, rows, stand, method, remarks))


def _from_plots(sheet: FieldSheet, rows: Inventory, remarks: Remarks) -> Tally:
    readings = rows.readings
    # In a table of plots, a volume in plain m³ is the plot's.
    if is_total_volume(readings):
        readings.values["tree_volume"] = readings.values.pop("volume")
    if "tree_volume" in readings.values and "volume" not in readings.values:
        _require_areas(sheet, readings["plot_area"])
        readings.values["volume"] = readings["tree_volume"] * 1e4 / readings["plot_area"]
        remarks.say(tr("The volume is taken as each plot's own, and divided by the plot's area."))
    rows = checked(rows)
    return Tally(replace(sheet, readings=rows.readings), rows, rows, sheet.plot, rows.readings["plot_area"])


def _require_areas(sheet: FieldSheet, areas: np.ndarray) -> None:
    if not (areas > 0).any():
        message = tr(
            "{file} gives no plot area in m². Add the column, or give --plot-area or --baf.", file=sheet.layer.name
        )
        raise InputError(message)


def _from_trees(sheet: FieldSheet, rows: Inventory, stand: np.ndarray, method: FieldMethod, remarks: Remarks) -> Tally:
    readings = rows.readings
    dap = readings.diameters()
    state = remarks.take(classify(readings["condition"], dap, method.codes))
    standing = (state != "dead") & (state != "gap")
    spoilt = standing & (readings.rejected("dap") | readings.rejected("cap"))
    live = standing & (dap > 0) & (dap >= (method.min_dap or 0))
    area = blank(sheet.plots) if method.baf else sheet.by_plot("plot_area")
    if not method.baf:
        _require_areas(sheet, area)
        area[~(area > 0)] = np.nan
    # Only live stems decide a plot's parts; the other rows go with its first part.
    kind = np.where(
        live, rows.type_of_row, rows.type_of_row[np.maximum(sheet.first_rows(live), sheet.first_rows())][sheet.plot]
    )
    _, first, part = np.unique(sheet.plot * len(rows.forest_types) + kind, return_index=True, return_inverse=True)
    stems = np.flatnonzero(live)[np.argsort(part[live], kind="stable")]
    weights = method.baf / tree_basal_area(dap[stems]) if method.baf else 1e4 / area[sheet.plot[stems]]
    ht = np.where(readings["ht"] > 0, readings["ht"], np.nan)[stems]
    by_plot = Trees(sheet.plot[stems], weights, dap[stems], ht)
    sound = state[stems] != "broken"
    hdom = dominant_heights(by_plot, state[stems] == "dominant", sound, sheet.plots)
    hdom = np.where(sheet.by_plot("hdom") > 0, sheet.by_plot("hdom"), hdom)
    predicted, fits = fill_heights(by_plot, hdom[by_plot.plot], sound, kind[stems], stand[by_plot.plot])
    filled = ~np.isnan(predicted)
    by_plot.ht = np.where(filled, predicted, ht)
    hdom = np.where(np.isnan(hdom), dominant_heights(by_plot, state[stems] == "dominant", sound, sheet.plots), hdom)
    trees = Trees(part[stems], weights, by_plot.dap, by_plot.ht, readings["density"][stems])

    plot, notes = sheet.plot[first], Notes(len(first))
    parts = _part_readings(sheet, readings, part, first, live | spoilt)
    parts.values |= _measures(trees, readings["tree_volume"][stems], len(first)) | {"hdom": hdom[plot]}
    notes.gather(rows.notes, np.where(live, part, -1))
    for name in ("dap", "cap"):
        notes.gather(readings.faults.get(name, Notes(0)), np.where(standing, part, -1))
    notes.add("missing_input", np.isnan(area[plot]) & (not method.baf), "plot_area")
    unknown, unmeasured = live & (state == "unknown"), standing & ~pd.isna(state) & np.isnan(dap) & ~spoilt
    notes.add("unknown_code", *_first_in_part(part, unknown, readings["condition"]))
    notes.add("no_diameter", np.unique(part[unmeasured]))
    notes.add("ignored_value", np.unique(part[live & readings.rejected("ht")]), "ht")
    share = mean_by(trees.plot, filled.astype(float), np.ones(len(filled)), len(first))
    notes.add("heights_filled", share > 0, [f"{100 * value:.0f}%" for value in share[share > 0]])
    notes.add("mixed_species", np.bincount(plot)[plot] > 1)
    inventory = checked(Inventory(parts, rows.forest_types, kind[first], notes, trees, rows.age_doubt))
    measures = _measures(by_plot, readings["tree_volume"][stems], sheet.plots) | {"hdom": hdom}
    heights = FilledHeights(stems=len(stems), filled=int(filled.sum()), fits=fits)
    return Tally(sheet, rows, inventory, plot, area, measures, heights)


def _first_in_part(part: np.ndarray, where: np.ndarray, texts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    parts, first = np.unique(part[where], return_index=True)
    return parts, texts[where][first]


def _part_readings(
    sheet: FieldSheet, readings: Readings, part: np.ndarray, first: np.ndarray, counted: np.ndarray
) -> Readings:
    """What the rows say of their whole plot, with the faults of those cells."""
    shared = [name for name in readings.values if name not in (*_OF_A_STEM, "spacing", "condition")]
    parts = Readings(
        len(first), {name: sheet.by_plot(name)[sheet.plot[first]] for name in shared}, {}, readings.columns
    )
    if "density" in shared:
        parts.values["density"] = mean_by(part, readings["density"], counted.astype(float), len(first))
    for name in set(readings.faults) & {*shared, "species"}:
        parts.faults[name] = Notes(len(first))
        parts.faults[name].gather(readings.faults[name], np.where(counted, part, -1))
        if name != "species" and any(severity(note.code) == FAILED for note in parts.faults[name].items):
            parts.empty_cells(name, parts.rejected(name))
    return parts


def _measures(trees: Trees, volumes: np.ndarray, size: int) -> dict[str, np.ndarray]:
    """A sum is NaN if any stem lacks its value. An empty plot has zeros."""
    n, ba = trees.total(np.ones(len(trees.dap)), size), trees.total(tree_basal_area(trees.dap), size)
    with np.errstate(invalid="ignore"):
        means = {"dap": trees.total(trees.dap, size) / n, "ht": trees.total(trees.ht, size) / n}
        return {
            "n": n,
            "ba": ba,
            "volume": trees.total(volumes, size),
            "dg": quadratic_diameter(ba, n),
            **means,
        }
