"""The tables that a fit starts from, and yield tables: every visit counts."""

from dataclasses import replace

from ...forestry.inventory.measurements import MEASURED_VARIABLES
from ...forestry.inventory.read_variables import read_variables
from ...forestry.inventory.shape.bases import per_hectare
from ...forestry.inventory.shape.groups import PLOT_KEY, groups_of
from ...forestry.inventory.shape.prove import described
from ...forestry.inventory.shape.shape import Shape, ShapeChoices, ShapedTable
from ...forestry.inventory.shape.units import with_column_units
from ...forestry.inventory.shape.visits import find_visits
from ...ground.errors import InputError
from ...ground.language import tr
from ...presenting.stock_lines import columns_line
from ...tables.layer import Layer
from ...tables.summary_rows import without_summary_rows
from ..declarations.typed import ReadingOptions
from ..job import Job
from .layers import read_table, say_shapes


def read_plot_rows(job: Job, layer: Layer, choices: ShapeChoices, options: ReadingOptions) -> ShapedTable:
    """A row for each visit to a plot, with its figures per hectare."""
    table = read_table(job, layer, replace(choices, is_sample=True), options)
    if table.shape.of_trees:
        message = tr(
            "{file} lists trees, and this needs a row for each plot and visit. If it has that, set --rows plots.",
            file=layer.name,
        )
        raise InputError(message)
    hectares = {"plot": table.readings["plot_area"] / 1e4} if "plot_area" in table.readings.values else {}
    readings, per = job.log(per_hectare(layer.name, table.readings, hectares, choices.per))
    visits = find_visits(readings, groups_of(readings, PLOT_KEY)).most
    table = replace(table, readings=readings).with_shape(per=per, visits=visits, latest_only=False)
    say_shapes(job, {layer.name: described(table)})
    return table


def read_single_rows(job: Job, layer: Layer, choices: ShapeChoices, options: ReadingOptions) -> ShapedTable:
    """Felled trees, or points of a curve: no row is added to another, so only totals and units are in question."""
    layer = job.log(without_summary_rows(layer))
    readings, layer = job.log(read_variables(layer, MEASURED_VARIABLES, choices.named, options.decimal, choices.units))
    for name in readings.doubts.keys() & {"tree_volume"}:
        raise InputError(readings.doubts[name])
    table = ShapedTable(layer, job.log(with_column_units(readings)), Shape(choices.rows or "trees"))
    job.say(columns_line(layer.name, table.readings))
    say_shapes(job, {layer.name: described(table)})
    return table
