"""From the rows of a field sheet to the inventory of its plots."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ...commands.job import Job
from ...ground.codes import FAILED, severity
from ...ground.errors import InputError
from ...ground.language import tr
from ...ground.notes import Notes
from ...ground.variables import PER_STAND, VARIABLES
from ...tables.arrays import blank
from ..inventory.inventory import Inventory, Trees
from ..inventory.plausibility import check_ranges, check_stands, read_spacing
from ..inventory.readings import Readings
from ..textbook.mensuration import quadratic_diameter, tree_basal_area
from .conditions import classify
from .field_sheet import FieldSheet
from .groups import mean_by
from .heights import dominant_heights, fill_heights

MEASURES = ("n", "dap", "dg", "ht", "hdom", "ba", "volume")
_OF_A_STEM = ("dap", "cap", "ht", "tree_volume")


@dataclass
class Tally:
    """A plot with several species is in several parts, each with its own model; their stocks add up."""

    parts: Inventory
    plot: np.ndarray
    plot_area: np.ndarray
    measures: dict[str, np.ndarray] = field(default_factory=dict)
    heights: dict[str, Any] | None = None


def tally(job: Job, sheet: FieldSheet, rows: Inventory, stand: np.ndarray) -> Tally:
    """`rows` is the sheet with its species and ages settled; `stand` is each plot's stand, or -1."""
    readings = rows.readings
    if job["plot_area"]:
        readings.values["plot_area"] = np.where(
            np.isnan(readings["plot_area"]), job["plot_area"], readings["plot_area"]
        )
    if sheet.of_trees:
        check_ranges(readings, skip=("area", "age") if rows.age_doubt else ("area",))
        return _from_trees(job, sheet, rows, stand)
    # In a table of plots, a volume in plain m³ is the plot's.
    if "volume" in readings.columns and VARIABLES["volume"].units.get(readings.columns["volume"].unit) == PER_STAND:
        readings.values["tree_volume"] = readings.values.pop("volume")
    if "tree_volume" in readings.values and "volume" not in readings.values:
        _require_areas(sheet, readings["plot_area"])
        readings.values["volume"] = readings["tree_volume"] * 1e4 / readings["plot_area"]
        job.say(tr("The volume is taken as each plot's own, and divided by the plot's area."))
    check_stands(rows)
    read_spacing(readings)
    return Tally(rows, sheet.plot, readings["plot_area"])


def _require_areas(sheet: FieldSheet, areas: np.ndarray) -> None:
    if not (areas > 0).any():
        message = tr(
            "{file} gives no plot area in m². Add the column, or give --plot-area or --baf.", file=sheet.layer.name
        )
        raise InputError(message)


def _from_trees(job: Job, sheet: FieldSheet, rows: Inventory, stand: np.ndarray) -> Tally:
    readings = rows.readings
    dap = readings.diameters()
    state = classify(job, readings["condition"], dap)
    standing = (state != "dead") & (state != "gap")
    spoilt = standing & (readings.rejected("dap") | readings.rejected("cap"))
    live = standing & (dap > 0) & (dap >= (job["min_dap"] or 0))
    area = blank(sheet.plots) if job["baf"] else sheet.by_plot("plot_area")
    if not job["baf"]:
        _require_areas(sheet, area)
        area[~(area > 0)] = np.nan
    # Only live stems decide a plot's parts; the other rows go with its first part.
    kind = np.where(
        live, rows.type_of_row, rows.type_of_row[np.maximum(sheet.first_rows(live), sheet.first_rows())][sheet.plot]
    )
    _, first, part = np.unique(sheet.plot * len(rows.forest_types) + kind, return_index=True, return_inverse=True)
    stems = np.flatnonzero(live)[np.argsort(part[live], kind="stable")]
    weights = job["baf"] / tree_basal_area(dap[stems]) if job["baf"] else 1e4 / area[sheet.plot[stems]]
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
    notes.add("missing_input", np.isnan(area[plot]) & (not job["baf"]), "plot_area")
    unknown, unmeasured = live & (state == "unknown"), standing & ~pd.isna(state) & np.isnan(dap) & ~spoilt
    notes.add("unknown_code", *_first_in_part(part, unknown, readings["condition"]))
    notes.add("no_diameter", np.unique(part[unmeasured]))
    notes.add("ignored_value", np.unique(part[live & readings.rejected("ht")]), "ht")
    share = mean_by(trees.plot, filled.astype(float), np.ones(len(filled)), len(first))
    notes.add("heights_filled", share > 0, [f"{100 * value:.0f}%" for value in share[share > 0]])
    notes.add("mixed_species", np.bincount(plot)[plot] > 1)
    inventory = Inventory(parts, rows.forest_types, kind[first], notes, trees, rows.age_doubt)
    check_stands(inventory)
    measures = _measures(by_plot, readings["tree_volume"][stems], sheet.plots) | {"hdom": hdom}
    return Tally(inventory, plot, area, measures, {"stems": len(stems), "filled": int(filled.sum()), "fits": fits})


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
            parts.values[name][parts.rejected(name)] = np.nan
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
