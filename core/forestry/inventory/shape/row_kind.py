"""What a row is: a tree, a diameter class, a plot or a stand."""

import math

import numpy as np
import pandas as pd

from ....ground.text import squash
from ....ground.variables import AMOUNTS, TREES_PER_HECTARE
from ....tables.layer import Layer
from ...textbook.mensuration import basal_area, tree_basal_area
from ..readings import Readings
from .groups import PLOT_KEY, by_group, groups_of, sizes, split_by, typical, varies
from .shape import ShapeChoices

# A plot of fewer rows than this could as well be a few visits or species.
_CROWD = 3
# Over basal area times height.
FORM_OF_A_TREE = (0.2, 1.0)
_DENSEST = 100


def row_kind(readings: Readings, layer: Layer, choices: ShapeChoices) -> str:
    has = {name for name, values in readings.values.items() if not pd.isna(values).all()}
    is_plot = choices.is_sample or "plot" in has or ("plot_area" in has and "id" not in has)
    summaries = "plots" if is_plot else "stands"
    if choices.rows:
        return "plots" if choices.rows == "stands" and choices.is_sample else choices.rows
    if not choices.is_sample and (has_outlines(layer) or layer.is_result):
        return "stands"
    if not has & {"dap", "cap", "ht", "tree_volume", "tree"}:
        return summaries
    trees = "classes" if "count" in has and (readings["count"] > 1).any() else "trees"
    if is_own_basal_area(readings):
        return trees
    is_labelled = bool(has & {"id", "plot"})
    is_field_sheet = choices.is_sample or bool(has & {"plot", "plot_area", "tree", "expansion"})
    stocking = hectare_figures(readings)
    plot = groups_of(readings, PLOT_KEY)
    if not stocking and has & {"dap", "cap"}:
        several = sizes(plot).mean() >= (2 if "count" in has else _CROWD)
        if "count" in has and not several:
            return summaries
        return (
            trees
            if (several and (is_field_sheet or is_labelled or "count" in has)) or choices.is_sample or "tree" in has
            else summaries
        )
    visit = split_by(split_by(split_by(plot, readings["visit"]), np.floor(readings["measured"] / 30)), readings["age"])
    if (sizes(visit) >= _CROWD).mean() <= 0.5 or not (is_field_sheet or is_labelled or names_classes(readings)):
        return summaries
    if not has & {"dap", "cap"}:
        return trees if not stocking and ("tree" in has or "plot" in has) else summaries
    if "n" in stocking and _counts_classes(readings, visit):
        return "classes"
    # A plot's own figures may be repeated on each of its trees.
    are_repeated = not any(varies(visit, readings[name]).mean() > 0.5 for name in stocking)
    differ = varies(visit, readings.diameters()).mean() > 0.5
    is_numbered = "tree" in has and varies(visit, readings["tree"]).mean() > 0.5
    has_weights = "expansion" in has or ("count" in has and "n" not in stocking)
    return trees if differ and (is_numbered or has_weights or (are_repeated and is_field_sheet)) else summaries


def has_outlines(layer: Layer) -> bool:
    return layer.geometry is not None and "point" not in layer.geometry.type_name.lower()


def hectare_figures(readings: Readings) -> set[str]:
    """Those that describe many trees together, as far as their values show."""
    filled = {name for name in (*AMOUNTS, "dg") if name in readings.values and not np.isnan(readings[name]).all()}
    return filled - _trees_own(readings) - ({"ba"} if is_own_basal_area(readings) else set())


def _trees_own(readings: Readings) -> set[str]:
    """Of n, ba and volume, those that number or measure single trees."""
    own = {"n"} if numbers_trees(readings) else set()
    form = typical(readings["volume"] / (tree_basal_area(readings.diameters()) * guessed_heights(readings)))
    # Up to a class's whole volume; a hectare has hundreds of trees.
    return own | {"volume"} if form < 30 or (math.isnan(form) and typical(readings["volume"]) < 2) else own


def guessed_heights(readings: Readings) -> np.ndarray:
    """Good enough to tell a tree's volume from a hectare's."""
    return np.where(readings["ht"] > 0, readings["ht"], np.minimum(readings.diameters(), 25))


def is_own_basal_area(readings: Readings) -> bool:
    ratio = typical(readings["ba"] / tree_basal_area(readings.diameters()))
    return 0.85 < ratio < 1.2


def numbers_trees(readings: Readings) -> bool:
    """As `N` and `Nº árvore` do: 1, 2, 3, with a few repeats and gaps."""
    numbers = readings["n"][readings["n"] > 0]
    if len(numbers) < _CROWD or (numbers % 1).any() or readings.columns["n"].unit:
        return False
    steps = np.diff(numbers)
    if (steps == 1).sum() >= max(0.6 * (steps != 0).sum(), 2):
        return True
    # Sorted by something else, they still take nearly every number once.
    plot = groups_of(readings, PLOT_KEY)
    once, highest = sizes(split_by(plot, readings["n"])) == 1, by_group(plot, readings["n"], "max")
    return bool(once.mean() > 0.9 and sizes(plot).mean() >= 5 and (highest <= 1.2 * sizes(plot)).mean() > 0.8)


def names_classes(readings: Readings) -> bool:
    return any("clas" in squash(readings.columns[name].name) for name in ("dap", "cap") if name in readings.columns)


def _counts_classes(readings: Readings, visit: np.ndarray) -> bool:
    """Each row then holds a small part of a plot's basal area, and the parts are uneven."""
    n, dap = readings["n"], readings.diameters()
    ba = basal_area(n, dap)
    if names_classes(readings) or (readings.columns["n"].unit in TREES_PER_HECTARE and typical(ba) < 1.5):
        return True
    if readings.values.keys() & {"hdom", "dg"} and typical(ba) > 1.5:
        return False
    uneven = typical(by_group(visit, n, "std") / by_group(visit, n, "mean")) > 0.2
    steps = np.diff(np.unique(dap[dap > 0]))
    on_a_grid = len(steps) > 1 and steps.min() >= 1 and np.allclose(steps / steps.min(), np.round(steps / steps.min()))
    spread = typical(by_group(visit, dap, "max") / by_group(visit, dap, "min")) > 1.25
    fits_one_hectare = typical(by_group(visit, ba, "sum")) < _DENSEST
    return bool(fits_one_hectare and ((uneven and (on_a_grid or spread)) or typical(n) < 15))
