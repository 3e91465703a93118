"""The one step that every command's table goes through before anything is computed from it."""

from dataclasses import replace

import numpy as np

from ....ground.errors import InputError
from ....ground.fields import FIELDS
from ....ground.remarks import Remarked, Remarks
from ....ground.variables import TABLE_VARIABLES, TREE_VARIABLES
from ....tables.headers import variable_of
from ....tables.layer import Layer
from ....tables.summary_rows import without_summary_rows
from ..read_variables import read_variables
from .diameter_columns import one_row_a_stem, with_class_centres, with_class_diameters
from .groups import PLOT_KEY, STAND_KEY, groups_of, sizes, split_by, varies
from .labels import filled_down, with_labels_settled
from .plot_areas import with_plot_areas
from .row_kind import has_outlines, row_kind
from .shape import Shape, ShapeChoices, ShapedTable
from .tree_columns import with_tree_columns
from .units import with_column_units
from .visits import with_dated_visits

# The extra variables that each kind of row may use. A refusal about any other is no longer of concern.
_OF_STANDS = ("plot", "plot_area", "radius", "visit", "rotation", "regime")
_OF_PLOTS = (*_OF_STANDS, "transect", "stratum", "stratum_area", "tree_volume", "x", "y")
# Where several columns could be one of these, none is used, and the proofs that follow show whether it was needed.
_CLUES = ("tree", "transect", "visit", "rotation", "regime", "x", "y")


def read_shaped(layer: Layer, choices: ShapeChoices, decimal: str | None) -> Remarked[ShapedTable]:
    """The table's variables, with what a row is. Every visit is still there."""
    # A zero among the measures is judged later, and proves nothing here.
    with Remarks() as remarks, np.errstate(divide="ignore", invalid="ignore"):
        layer = remarks.take(without_summary_rows(layer))
        if not has_outlines(layer) and choices.rows not in ("plots", "stands"):
            layer = remarks.take(with_class_centres(layer))
        if _may_list_stems(layer, choices):
            layer = remarks.take(one_row_a_stem(layer, choices.named))
        readings, layer = remarks.take(
            read_variables(layer, TABLE_VARIABLES, choices.named, decimal, choices.units, takes_years=True)
        )
        readings = with_dated_visits(readings)
        if not has_outlines(layer):
            readings = filled_down(with_labels_settled(readings, choices))
            readings = remarks.take(with_class_diameters(readings, layer, choices))
        readings = remarks.take(with_column_units(readings))
        table = ShapedTable(layer, readings, Shape(row_kind(readings, layer, choices)))
        table = remarks.take(_with_own_variables(table))
        table = remarks.take(with_plot_areas(table, choices))
        return remarks.on(remarks.take(with_tree_columns(table, choices)) if table.shape.of_trees else table)


def _may_list_stems(layer: Layer, choices: ShapeChoices) -> bool:
    if choices.rows:
        return choices.rows == "trees"
    variables = {variable_of(name, layer.table.columns) for name in layer.table.columns}
    return choices.is_sample or (
        not has_outlines(layer) and bool(variables & {"plot", "tree"}) and not variables & {"n", "ba"}
    )


def _with_own_variables(table: ShapedTable) -> Remarked[ShapedTable]:
    readings, remarks, shape = table.readings.copy(), Remarks(), table.shape
    if not shape.of_trees:
        # `VWB` and `quantidade` are the row's own, whatever it is.
        if "tree_volume" in readings.values and "volume" not in readings.values:
            column = readings.columns["tree_volume"]
            readings.rename("tree_volume", "volume")
            is_plots = shape.rows == "plots" and (readings["plot_area"] > 0).any() | ("radius" in readings.values)
            readings.columns["volume"] = column._replace(unit=column.unit or ("m3" if is_plots else ""))
        readings.rename("count", "n")
    own = TREE_VARIABLES if shape.of_trees else _OF_PLOTS if shape.rows == "plots" else _OF_STANDS
    readings.drop(
        *(name for name in TREE_VARIABLES if name not in (*own, "stratum")),
        *(() if shape.of_trees else ("tree_volume",)),
    )
    for name, doubt in readings.doubts.items():
        if name in own and (name in _CLUES or shape.rows == "stands"):
            remarks.say(doubt)
        elif name in own:
            raise InputError(doubt)
    return remarks.on(replace(table, readings=readings))


def as_stands(table: ShapedTable) -> ShapedTable:
    """For rows that each get a figure of their own. A plot's name serves where there is no stand's."""
    readings = table.readings.copy()
    if "id" not in readings.values:
        readings.rename("plot", "id")
    readings.drop(*(name for name in TREE_VARIABLES if name not in (*_OF_STANDS, "stratum")))
    return replace(table, readings=readings)


def is_sample(table: ShapedTable, choices: ShapeChoices, has_map: bool = False) -> bool:
    """Its rows must be brought together by stand before anything is added up."""
    readings = table.readings
    if table.shape.rows != "plots" or choices.rows:
        return table.shape.rows != "stands"
    if not {"id", "plot"} <= readings.values.keys() or not (has_map or (readings["area"] > 0).any()):
        return False
    stand = groups_of(readings, STAND_KEY)
    first = np.unique(split_by(stand, readings["plot"]), return_index=True)[1]
    # In Portugal a parcela is also a part of a stand, with an area of its own.
    own_area = (sizes(split_by(stand[first], readings["area"][first])) == 1) & (readings["area"][first] > 0)
    are_parts = not has_map and "plot_area" not in readings.values and own_area.mean() > 0.8
    return bool(varies(stand, readings["plot"]).any() and not are_parts)


def described(table: ShapedTable) -> Shape:
    """With the columns that identify a row, and those that were not used."""
    columns = table.readings.columns
    used = {name for column in columns.values() for name in (column.name, column.kept_as)}
    ours = set(FIELDS) if table.layer.is_result else set()
    unused = tuple(name for name in table.layer.table.columns if name not in used | ours)
    key = tuple(columns[name].name for name in PLOT_KEY if name in columns and name != "stratum")
    return replace(table.shape, key=key, unused=unused)
