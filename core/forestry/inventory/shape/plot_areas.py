"""The area on which a plot's trees were counted."""

from dataclasses import replace

import numpy as np

from ....ground.errors import InputError
from ....ground.language import tr
from ....ground.remarks import Remarked, Remarks
from ....ground.text import words
from ....ground.variables import TREES_PER_HECTARE
from ...textbook.mensuration import tree_basal_area
from ..columns import Column
from ..readings import Readings
from .groups import PLOT_KEY, STAND_KEY, by_group, groups_of, split_by, typical, varies
from .row_kind import has_outlines
from .shape import ShapeChoices, ShapedTable

# In m²: the sizes of ordinary plots, which would be very large stands in hectares.
_PLOT_SIZES = (200, 2_500)
_BASAL_AREAS = (1, 120)
# In m²: classes that add up to more are those of a hectare, or of a whole stand.
_DENSER_THAN_A_PLOT = 5


def with_plot_areas(table: ShapedTable, choices: ShapeChoices) -> Remarked[ShapedTable]:
    """From its own column, a radius, the user's figure, or a column that is merely called `area`."""
    readings, remarks, shape = table.readings.copy(), Remarks(), table.shape
    if "radius" in readings.values and "plot_area" not in readings.values:
        readings.values["radius"] = np.pi * readings["radius"] ** 2
        readings.rename("radius", "plot_area")
        readings.columns["radius"] = readings.columns.pop("plot_area")
    if "area" in readings.values and not has_outlines(table.layer) and not table.layer.is_result:
        meaning = _meaning_of_area(replace(table, readings=readings), choices)
        column = readings.columns["area"]
        if meaning == "census":
            readings.values["plot_area"] = readings["area"] * 1e4
            shape = replace(shape, weight="census")
        elif meaning:
            readings.values["area"] = readings["area"] * (1 if meaning == "m2" and not column.unit else 1e4)
            readings.rename("area", "plot_area")
            remarks.warn(tr("'{column}' is taken as the area of each plot, not of its stand.", column=column.name))
            readings.drop("area")
    if choices.plot_area:
        readings.values["plot_area"] = np.where(
            np.isnan(readings["plot_area"]), choices.plot_area, readings["plot_area"]
        )
    known = readings["plot_area"][readings["plot_area"] > 0]
    if len(known) and not choices.baf:
        shape = replace(shape, plot_areas=(float(known.min()), float(known.max())))
    return remarks.on(ShapedTable(table.layer, readings, shape))


def _meaning_of_area(table: ShapedTable, choices: ShapeChoices) -> str | None:
    """A plot's m2 or ha, a census's whole stand, or None for the stand's hectares."""
    readings = table.readings
    area, column = readings["area"][readings["area"] > 0], readings.columns["area"]
    if not len(area):
        return None
    is_weighed = bool(choices.baf or choices.plot_area or readings.values.keys() & {"plot_area", "expansion"})
    is_plain = "area" not in choices.named and set(words(column.name)) <= {"area", "superficie", "ha", "m2", "m"}
    if is_plain and "plot_area" in readings.values and 0.99 < typical(readings["plot_area"] / readings["area"]) < 1.01:
        return "m2"
    if table.shape.of_trees and not is_weighed and readings.columns.get("n", Column("")).unit not in TREES_PER_HECTARE:
        return _meaning_for_trees(readings, is_plain, table.shape.rows == "classes")
    if not is_plain or "plot_area" in readings.values or choices.baf:
        return None
    of_plots = table.shape.rows != "stands"
    if column.unit or area.max() <= 0.25:
        return "ha" if of_plots and area.max() <= 0.25 else None
    if choices.plot_area:
        return "m2" if np.allclose(area, choices.plot_area, rtol=0.1) else None
    if area.min() < 50 or area.max() > 10_000:
        return None
    changes = "id" in readings.values and varies(groups_of(readings, STAND_KEY), readings["area"], 0).any()
    alike = area.max() < 1.15 * area.min()
    if of_plots and alike and (changes or np.ptp(area) > 0 or groups_of(readings, STAND_KEY).max() > 0):
        return "m2"
    are_plot_sizes = _PLOT_SIZES[0] <= area.min() and area.max() <= _PLOT_SIZES[1]
    if are_plot_sizes and (changes or not (area % 10).any() or alike if of_plots else alike and changes):
        message = tr(
            "{file}: '{column}' could be the plots' m² or the stands' hectares. Name it with --field plot_area=COLUMN "
            "or --field area=COLUMN.",
            file=table.layer.name,
            column=column.name,
        )
        raise InputError(message)
    return None


def _meaning_for_trees(readings: Readings, is_plain: bool, of_classes: bool) -> str | None:
    """The one that gives a basal area which a forest can have."""
    plot = split_by(groups_of(readings, PLOT_KEY), readings["visit"])
    count = readings["n" if of_classes and "count" not in readings.values else "count"]
    counted = tree_basal_area(readings.diameters()) * np.where(np.isnan(count), 1, count)
    if of_classes and typical(by_group(plot, counted, "sum")) > _DENSER_THAN_A_PLOT and typical(readings["area"]) > 1:
        return None if typical(by_group(plot, counted, "sum")) < _BASAL_AREAS[1] else "census"
    ba = typical(by_group(plot, counted, "sum") / by_group(plot, readings["area"], "max"))
    if _BASAL_AREAS[0] < ba < _BASAL_AREAS[1]:
        is_small = typical(readings["area"]) <= 0.25
        if "plot" not in readings.values:
            return "ha" if is_plain and is_small and "id" not in readings.values else "census"
        return "ha" if is_plain and typical(readings["area"]) <= 2 else None
    in_square_metres = is_plain and not readings.columns["area"].unit and _BASAL_AREAS[0] < ba * 1e4 < _BASAL_AREAS[1]
    return "m2" if in_square_metres else None
