"""Opens a run's inputs, and reads their columns."""

from collections.abc import Mapping

from ...files.read import Wanted, read_file, refuse_wide
from ...forestry.inventory.factors import factor_columns
from ...forestry.inventory.shape.prove import read_shaped
from ...forestry.inventory.shape.shape import Shape, ShapeChoices, ShapedTable
from ...ground.errors import InputError, wrong_value
from ...ground.language import tr
from ...ground.option_names import option_name
from ...ground.text import squash
from ...ground.variables import BASES, UNIT_CHOICES
from ...presenting.growth_lines import COULD_FIT
from ...presenting.shape_lines import shape_lines
from ...presenting.stock_lines import columns_line
from ...tables.columns import find_column, no_such_column
from ...tables.layer import Layer
from ..declarations.typed import ReadingOptions, ShapingOptions, Source
from ..job import Job


def open_layer(job: Job, source: Source, role: str, options: ReadingOptions, may_be_empty: bool = False) -> Layer:
    """The layer that an option names, noted for the run record. `role` is that option's name."""
    if isinstance(source, Layer):
        layer = source
    else:
        wanted = Wanted(options.layer if role == "input" else None, options.sheet, options.reads_other_tables)
        layer = job.log(read_file(source, job.door, wanted))
    refuse_wide(len(layer.table.columns), layer.name)
    if role != "zones":
        _refuse_by_product(layer)
    if not len(layer) and not may_be_empty:
        raise InputError(tr("{file} has no rows. Check the file, the filter and the selection.", file=layer.name))
    path = str(layer.path.resolve()) if layer.path else None
    job.inputs.append({"role": role, "name": layer.name, "path": path, "rows": len(layer)})
    job.inputs[-1] |= {"is_selection": True} if layer.is_selection else {}
    job.inputs[-1] |= {"sheet": layer.sheet} if layer.sheet else {}
    job.reporter.opened(role, list(layer.table.columns))
    return layer


def _refuse_by_product(layer: Layer) -> None:
    """Its areas and volumes would be taken for those of stands."""
    if layer.is_problem_list:
        message = tr("{file} is the list of problems that a check made. Choose the stands instead.", file=layer.name)
        raise InputError(message)
    if layer.is_summary:
        raise InputError(tr("{file} is a table of totals, not of stands. Choose the stands instead.", file=layer.name))


def named_columns(
    variables: Mapping[str, str], factors: Mapping[str, str | float], *layers: Layer | None
) -> dict[str, str]:
    """The columns that the user named, for variables and for factors. Each must be in one of the layers."""
    given = [layer for layer in layers if layer is not None]
    named = {name: str(column or "") for name, column in {**variables, **factor_columns(factors)}.items()}
    for column in filter(None, named.values()):
        if not any(find_column(layer, column) for layer in given):
            raise no_such_column(column, *given)
    return named


def shape_choices(options: ShapingOptions, named: Mapping[str, str]) -> ShapeChoices:
    per = {name: str(basis).strip().lower() for name, basis in options.per.items()}
    for name, basis in per.items():
        allowed = BASES if name == "volume" else BASES[1:]
        if basis not in allowed:
            raise wrong_value(option_name("per", name, basis), allowed)
    return ShapeChoices(options.rows, per, named, stated_units(options.units))


def stated_units(asked: Mapping[str, str]) -> dict[str, str]:
    units = {name: squash(unit) for name, unit in asked.items()}
    for name, unit in units.items():
        if unit not in UNIT_CHOICES[name]:
            raise wrong_value(option_name("units", name, unit), UNIT_CHOICES[name])
    return units


def read_table(job: Job, layer: Layer, choices: ShapeChoices, options: ReadingOptions) -> ShapedTable:
    table = job.log(read_shaped(layer, choices, options.decimal))
    job.say(columns_line(layer.name, table.readings))
    return table


def say_shapes(job: Job, shapes: Mapping[str, Shape]) -> None:
    for file, shape in shapes.items():
        for line in shape_lines(file, shape):
            job.say(line)
        if shape.visits > 2 and not shape.of_trees and job.command.name in ("estimate", "plots", "check"):
            job.say(tr(COULD_FIT))
