"""In a tree list, N, g and volume are not a hectare's, and a flag may mark the dead."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from ....ground.errors import InputError
from ....ground.language import tr
from ....ground.remarks import Remarked, Remarks
from ....ground.text import NO, YES, squash
from ....ground.variables import TREES_PER_HECTARE
from ....tables.arrays import pick
from ....tables.keys import key_of
from ....tables.layer import Layer
from ....tables.numbers import distinct_cells
from ....tables.texts import read_texts
from ...textbook.mensuration import basal_area, tree_basal_area
from ..columns import Column
from ..readings import Readings
from .bases import undecided
from .condition_words import MEANINGS
from .groups import PLOT_KEY, by_group, groups_of, split_by, typical, varies
from .row_kind import FORM_OF_A_TREE, guessed_heights, numbers_trees
from .shape import ShapeChoices, ShapedTable

_DEAD = {"morta", "morto", "mortas", "arvoremorta", "mortaempe", "dead", "deadtree", "muerto", "muerta"}
_USUAL_BASAL_AREA = (2, 100)


def with_tree_columns(table: ShapedTable, choices: ShapeChoices) -> Remarked[ShapedTable]:
    """With `count`, `expansion`, `tree_volume` and `condition` in the place of the sheet's own ways to say them."""
    readings, remarks = table.readings.copy(), Remarks()
    if not (readings.diameters() > 0).any() and not readings.rejected("dap").any():
        message = tr(
            "{file} lists trees, but has no diameters. Name their column with --field dap=COLUMN.",
            file=table.layer.name,
        )
        raise InputError(message)
    if "n" in readings.values and (role := _role_of_n(table, choices)):
        if role == "tree":
            readings.values["n"] = read_texts(pd.Series(readings["n"]))
        readings.rename("n", role)
    if "count" in readings.values and readings.columns["count"].unit in TREES_PER_HECTARE:
        readings.rename("count", "expansion")
    _read_flags(readings)
    _read_dead_in_names(readings, table.layer, remarks)
    per = _read_volume(readings, choices, remarks)
    readings.drop("n", "ba", "dg")
    weight = "baf" if choices.baf else "expansion" if "expansion" in readings.values else table.shape.weight
    rows = "classes" if (readings["count"] > 1).any() else "trees" if "tree" in readings.values else table.shape.rows
    return remarks.on(ShapedTable(table.layer, readings, replace(table.shape, rows=rows, weight=weight, per=per)))


def _role_of_n(table: ShapedTable, choices: ShapeChoices) -> str | None:
    """It numbers the trees, counts those of a class, gives them per hectare, or is the whole plot's and not needed."""
    readings, unit = table.readings, table.readings.columns["n"].unit
    if readings.values.keys() & {"count", "expansion"}:
        return None
    if said := choices.per.get("n"):
        return "expansion" if said == "hectare" else "count"
    if choices.rows != "classes" and numbers_trees(readings):
        return "tree"
    plot = split_by(split_by(groups_of(readings, PLOT_KEY), readings["visit"]), readings["age"])
    plot = split_by(plot, np.floor(readings["measured"] / 30))
    if_per_hectare = typical(by_group(plot, basal_area(readings["n"], readings.diameters()), "sum"))
    area = typical(readings["plot_area"])
    if_counted = (
        typical(by_group(plot, readings["n"], "sum")) * choices.baf if choices.baf else if_per_hectare * 1e4 / area
    )
    per_hectare, counted = (_USUAL_BASAL_AREA[0] < ba < _USUAL_BASAL_AREA[1] for ba in (if_per_hectare, if_counted))
    if table.shape.rows == "trees":
        is_weighed = area > 0 or choices.baf
        return "expansion" if per_hectare and not is_weighed and (unit or varies(plot, readings["n"]).any()) else None
    if unit:
        return "expansion" if unit in TREES_PER_HECTARE else "count"
    if per_hectare and counted and not 0.99 < if_counted / if_per_hectare < 1.01 and not (readings["n"] % 1 > 0).any():
        raise undecided(table.layer.name, readings, "n", ("hectare", "plot"))
    return "expansion" if per_hectare else "count"


def _read_flags(readings: Readings) -> None:
    for name, gone, word in (("dead", YES, "morta"), ("fallen", YES, "falha"), ("alive", NO, "morta")):
        if name not in readings.values:
            continue
        which, texts = pd.factorize(readings[name])
        # Any other text is a condition code, to be recognised or reported like the rest.
        codes = [word if squash(text) in gone else None if squash(text) in YES | NO else text for text in texts]
        marks = np.array([*codes, None], dtype=object)[which]
        overrides = (marks == word) | pd.isna(readings["condition"])
        readings.values["condition"] = np.where(overrides, marks, readings["condition"])
        del readings.values[name]


def _read_dead_in_names(readings: Readings, layer: Layer, remarks: Remarks) -> None:
    """Field crews write `morta` in the place of the species, or in a column of notes."""
    read = {
        readings.columns[name].name for name in ("condition", "dead", "fallen", "alive") if name in readings.columns
    }
    for name in (name for name in layer.table.columns if name not in read and layer.table[name].dtype.kind in "OTU"):
        which, texts = distinct_cells(layer.table[name])
        dead = np.array([*(isinstance(text, str) and squash(text) in _DEAD for text in texts), False])[which]
        meanings = [MEANINGS.get(key_of(str(text))) for text in texts]
        # A column of any name is the condition if every value is a word for one.
        if is_condition := all(meanings) and "live" in meanings:
            dead = np.array([*(meaning in ("dead", "gap") for meaning in meanings), False])[which]
        if dead.any() and not dead.all():
            if readings.columns.get("species", Column("")).name == name:
                readings.values["species"] = pick(readings["species"], np.where(dead, -1, np.arange(readings.size)))
            elif is_condition and "condition" not in readings.values:
                readings.columns["condition"] = Column(name)
                readings.values["condition"] = read_texts(layer.table[name])
                continue
            readings.values["condition"] = np.where(dead, "morta", readings["condition"])
            remarks.say(tr("Trees that '{column}' calls dead: {count}.", column=name, count=int(dead.sum())))


def _read_volume(readings: Readings, choices: ShapeChoices, remarks: Remarks) -> dict[str, str]:
    """Leaves each tree's own in `tree_volume`, and returns what the column was per."""
    readings.rename("volume", "tree_volume")
    if "tree_volume" not in readings.values:
        return {}
    column, given = readings.columns["tree_volume"], readings["tree_volume"]
    count = np.where(np.isnan(readings["count"]), 1, readings["count"])
    weight = np.where(np.isnan(readings["expansion"]), 1e4 / readings["plot_area"], readings["expansion"])
    with np.errstate(divide="ignore", invalid="ignore"):
        own = {"tree": given, "plot": given / count, "hectare": given / count / weight}
        cylinder = tree_basal_area(readings.diameters()) * guessed_heights(readings)
        forms = {basis: typical(volumes / cylinder) for basis, volumes in own.items()}
    low, high = FORM_OF_A_TREE if (readings["ht"] > 0).any() else (0.1, 2)
    fitting = [basis for basis, form in forms.items() if low < form < high]
    basis = choices.per.get("volume") or min(fitting, key=lambda each: abs(math.log(forms[each] / 0.5)), default=None)
    if basis not in own:
        readings.drop("tree_volume")
        if (given > 0).any():
            message = tr(
                "'{column}' is not used: it does not fit the trees' sizes as their volume in m³. If it is that, set "
                "--per volume=tree.",
                column=column.name,
            )
            remarks.warn(message)
        return {}
    readings.values["tree_volume"] = np.where(count == 0, 0, own[basis])
    return {"volume": basis}
