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
from ...ground.variables import LAND_VARIABLES
from ...tables.arrays import blank
from ..catalogue.library import Catalogue
from ..inventory.age import convert_ages
from ..inventory.factors import with_factors
from ..inventory.forest_types import SpeciesChoices, identify_species
from ..inventory.inventory import Inventory, Trees
from ..inventory.plausibility import checked, within_ranges
from ..inventory.readings import Readings
from ..inventory.shape.conflicts import lone_trees
from ..inventory.shape.groups import by_group, sizes
from ..textbook.mensuration import quadratic_diameter, tree_basal_area
from .conditions import classify
from .field_sheet import FieldSheet
from .groups import mean_by
from .heights import HeightFit, dominant_heights, fill_heights, only_thick_measured
from .native_plots import as_vegetation
from .placement import Placement

MEASURES = ("n", "dap", "dg", "ht", "hdom", "ba", "volume")
# A sheet may give these for each stem, or once for its plot.
_OWN_OR_SHARED = ("density", "dug")
_OF_A_STEM = ("dap", "cap", "ht", "tree_volume", "tree", "count", "expansion")


@dataclass(frozen=True)
class FieldMethod:
    """How the plots were measured, where the sheet does not say."""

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
    for name in ("species", "clone", *LAND_VARIABLES):
        if name in readings.values:
            readings.values[name] = np.where(pd.isna(readings[name]), sheet.by_plot(name)[sheet.plot], readings[name])
    located = placement.regions_of_plots()[sheet.plot]
    rows = identify_species(readings, located, catalogue, choices)
    rows = as_vegetation(rows, sheet.plot, located, catalogue, choices) if sheet.shape.of_trees else rows
    return convert_ages(rows, age_unit, lag=placement.age_lag)


def tally(sheet: FieldSheet, rows: Inventory, stand: np.ndarray, method: FieldMethod) -> Remarked[Tally]:
    """`rows` is the sheet's inventory; `stand` is each plot's stand, or -1."""
    with Remarks() as remarks:
        if not sheet.shape.of_trees:
            return remarks.on(_from_plots(sheet, checked(rows)))
        readings = within_ranges(rows.readings, skip=("area", "age") if rows.age_doubt else ("area",))
        sheet, rows = replace(sheet, readings=readings), replace(rows, readings=readings)
        return remarks.on(_from_trees(sheet, rows, stand, method, remarks))


def _from_plots(sheet: FieldSheet, rows: Inventory) -> Tally:
    """A plot may have a row for each species."""
    sheet, readings = replace(sheet, readings=rows.readings), rows.readings
    is_mixed = sizes(sheet.plot) > 1
    if not is_mixed.any():
        return Tally(sheet, rows, rows, sheet.plot, readings["plot_area"])
    rows = rows.copy()
    rows.notes.add("mixed_species", is_mixed)
    weights = np.where(readings["n"] > 0, readings["n"], 1)
    measures = {name: mean_by(sheet.plot, readings[name], weights, sheet.plots) for name in MEASURES}
    return Tally(sheet, rows, rows, sheet.plot, sheet.by_plot("plot_area"), measures)


def _weights(sheet: FieldSheet, dap: np.ndarray, baf: float | None) -> tuple[np.ndarray, np.ndarray]:
    """The trees per hectare that each row stands for, and each plot's area."""
    readings = sheet.readings
    own = np.where(readings["plot_area"] > 0, readings["plot_area"], np.nan)
    # Of concentric circles, the plot is the largest.
    area = blank(sheet.plots) if baf else by_group(sheet.plot, own, "max")[sheet.first_rows()]
    if baf:
        each = baf / tree_basal_area(np.where(dap > 0, dap, np.nan))
    elif sheet.shape.weight == "expansion":
        each = np.where(np.isnan(readings["expansion"]), 1e4 / own, readings["expansion"])
    elif (area > 0).any():
        each = 1e4 / (own if sheet.shape.weight == "concentric" else area[sheet.plot])
    else:
        message = tr(
            "{file} gives no plot area in m². Add the column, or give --plot-area or --baf to the plots command.",
            file=sheet.layer.name,
        )
        raise InputError(message)
    # An empty cell in a table of classes is a class with no tree.
    uncounted = np.where(readings.rejected("count"), np.nan, 0 if sheet.shape.rows == "classes" else 1)
    return each * np.where(
        np.isnan(readings["count"]), uncounted if "count" in readings.values else 1, readings["count"]
    ), area


def _from_trees(sheet: FieldSheet, rows: Inventory, stand: np.ndarray, method: FieldMethod, remarks: Remarks) -> Tally:
    readings = rows.readings
    dap = readings.diameters()
    state = remarks.take(classify(readings["condition"], dap, method.codes))
    row_weights, area = _weights(sheet, dap, method.baf)
    standing = (state != "dead") & (state != "gap") & (row_weights != 0)
    spoilt = standing & (readings.rejected("dap") | readings.rejected("cap"))
    live = standing & (dap > 0) & (dap >= (method.min_dap or 0))
    # Only live stems decide a plot's parts; the other rows go with its first part.
    kind = np.where(
        live, rows.type_of_row, rows.type_of_row[np.maximum(sheet.first_rows(live), sheet.first_rows())][sheet.plot]
    )
    _, first, part = np.unique(sheet.plot * len(rows.forest_types) + kind, return_index=True, return_inverse=True)
    stems = np.flatnonzero(live)[np.argsort(part[live], kind="stable")]
    weights = row_weights[stems]
    ht = np.where(readings["ht"] > 0, readings["ht"], np.nan)[stems]
    by_plot = Trees(sheet.plot[stems], weights, dap[stems], ht)
    sound = state[stems] != "broken"
    hdom = dominant_heights(by_plot, state[stems] == "dominant", sound, sheet.plots)
    hdom = np.where(sheet.by_plot("hdom") > 0, sheet.by_plot("hdom"), hdom)
    predicted, fits = fill_heights(by_plot, hdom[by_plot.plot], sound, kind[stems], stand[by_plot.plot])
    filled = ~np.isnan(predicted)
    by_plot.ht = np.where(filled, predicted, ht)
    hdom = np.where(np.isnan(hdom), dominant_heights(by_plot, state[stems] == "dominant", sound, sheet.plots), hdom)
    trees = Trees(
        part[stems], weights, by_plot.dap, by_plot.ht, {name: readings[name][stems] for name in _OWN_OR_SHARED}
    )

    plot, notes = sheet.plot[first], Notes(len(first))
    parts = _part_readings(sheet, readings, part, first, live | spoilt)
    parts.values |= _measures(trees, readings["tree_volume"][stems], len(first)) | {"hdom": hdom[plot]}
    if "dug" in parts.values:
        parts.values["dug"] = np.sqrt(mean_by(trees.plot, trees.own["dug"] ** 2, weights, len(first)))
    notes.gather(rows.notes, np.where(live, part, -1))
    for name in ("dap", "cap", "count", "expansion"):
        notes.gather(readings.faults.get(name, Notes(0)), np.where(standing, part, -1))
    needs_area = np.isnan(area[plot]) & (sheet.shape.weight not in ("baf", "expansion"))
    notes.add("missing_input", np.union1d(np.flatnonzero(needs_area), part[live & np.isnan(row_weights)]), "plot_area")
    is_there = ~pd.isna(state) | (readings["ht"] > 1.3)
    unknown, unmeasured = live & (state == "unknown"), standing & is_there & np.isnan(dap) & ~spoilt
    notes.add("lone_tree", np.unique(part[live & lone_trees(sheet.plot) & (not method.baf)]))
    notes.add("unknown_code", *_first_in_part(part, unknown, readings["condition"]))
    notes.add("no_diameter", np.unique(part[unmeasured]))
    notes.add("ignored_value", np.unique(part[live & readings.rejected("ht")]), "ht")
    share = mean_by(trees.plot, filled.astype(float), np.ones(len(filled)), len(first))
    notes.add("heights_filled", share > 0, [f"{100 * value:.0f}%" for value in share[share > 0]])
    notes.add(
        "dominant_heights", np.unique(trees.plot[filled & only_thick_measured(by_plot, ~filled & sound, kind[stems])])
    )
    notes.add("mixed_species", np.bincount(plot)[plot] > 1)
    inventory = checked(Inventory(parts, rows.forest_types, kind[first], notes, trees, rows.age_doubt))
    inventory.share = _shares(trees, parts["volume"], plot)
    measures = _measures(by_plot, readings["tree_volume"][stems], sheet.plots) | {"hdom": hdom}
    heights = FilledHeights(stems=len(stems), filled=int(filled.sum()), fits=fits)
    return Tally(sheet, rows, inventory, plot, area, measures, heights)


def _shares(trees: Trees, volume: np.ndarray, plot: np.ndarray) -> np.ndarray:
    """Of each part in its plot: by volume, else by the trees' cylinders, else by basal area."""
    each, share = tree_basal_area(trees.dap), np.ones(len(plot))
    for amount in (trees.total(each, len(plot)), trees.total(each * trees.ht, len(plot)), volume):
        with np.errstate(invalid="ignore"):
            own = amount / np.bincount(plot, amount)[plot]
        share = np.where(own > 0, own, share)
    return share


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
