"""A stand layer in, and the same layer out with its results."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...files.write import Content
from ...forestry.catalogue.library import Catalogue
from ...forestry.inventory.columns import recorded_mapping
from ...forestry.inventory.factors import fixed_factors
from ...forestry.inventory.join import Joined, join_table
from ...forestry.inventory.land import status_columns
from ...forestry.inventory.shape.prove import as_stands, described, is_sample
from ...forestry.inventory.shape.row_kind import has_outlines
from ...forestry.inventory.shape.shape import ShapeChoices, ShapedTable
from ...forestry.inventory.shape.stand_rows import one_row_an_outline, prove_stands
from ...forestry.inventory.shape.unknown_columns import refuse_plots_of_no_stand
from ...forestry.inventory.stands import StandMap, Stands, map_earlier, map_stands, mapping_of, take_inventory
from ...forestry.stock.method_notes import with_dates_doubted
from ...forestry.stock.totals import Totals, split_figures
from ...forestry.stock.trace import fingerprint
from ...ground.errors import InputError
from ...ground.language import tr
from ...ground.text import fold
from ...presenting.shape_lines import recorded_shapes
from ...tables.layer import Layer, Record
from ..declarations.typed import FillingOptions, ProjectOptions, StandOptions
from ..job import Job, Outcome
from .layers import named_columns, open_layer, read_table, say_shapes, shape_choices
from .models import species_choices
from .record import OfStands, new_record

_OF_A_CUT = re.compile("corte|colheita|abate|harvest|felled|felling")
_FIRST_YEAR = 1900
_OF_A_PLANTING_YEAR = re.compile("(ano|year).*pla?n?t|plant.*(ano|year)")


class Tables(NamedTuple):
    """A run's stand layer, and the table to join to it."""

    stands: ShapedTable
    other: ShapedTable | None
    choices: ShapeChoices

    @property
    def figures(self) -> ShapedTable:
        return self.other or self.stands

    @property
    def is_sample(self) -> bool:
        return is_sample(self.figures, self.choices, has_map=self.other is not None)


def read_tables(job: Job, layer: Layer, options: StandOptions, only_reports: bool = False) -> Tables:
    other = None if options.table is None else open_layer(job, options.table, "table", options)
    choices = shape_choices(options, named_columns(options.field, options.set, layer, other))
    keeps_visits = isinstance(options, FillingOptions) and options.looks_at_dates
    choices = replace(choices, only_reports=only_reports, keeps_visits=keeps_visits)
    if other is None:
        table = read_table(job, layer, choices, options)
        if has_outlines(layer) and table.shape.rows != "stands":
            return Tables(one_row_an_outline(table), replace(table, layer=replace(table.layer, geometry=None)), choices)
        return Tables(table, None, choices)
    stands = read_table(job, layer, replace(choices, rows="stands"), options)
    return Tables(stands, read_table(job, other, choices, options), choices)


def read_stands(job: Job, tables: Tables, catalogue: Catalogue, options: StandOptions) -> Stands:
    """Joins the table, and gives each stand its area, species and age."""
    if tables.is_sample:
        message = tr(
            "{file} holds plots or trees, not stands. Run the estimate or the plots command on it, and use that "
            "result. If each row is a stand, set --rows stands.",
            file=tables.figures.layer.name,
        )
        raise InputError(message)
    refuse_plots_of_no_stand(tables.stands, tables.choices)
    is_dated = tables.choices.keeps_visits
    table, mixture = job.log(prove_stands(as_stands(tables.stands), tables.choices))
    shapes = {table.layer.name: described(table)}
    rows = Joined.alone(table, mixture)
    if tables.other is not None:
        rows = job.log(join_table(table, as_stands(tables.other), options.join, is_dated))
        shapes[rows.figures_from] = replace(described(tables.other), visits=rows.table.shape.visits)
    stand_map = job.log(map_stands(rows, tables.choices.per, options.region, job.stage(0.15, 0.5)))
    mixed = len(np.unique(rows.mixture[rows.mixture >= 0]))
    shapes[rows.figures_from] = replace(shapes[rows.figures_from], per=stand_map.per, mixed_stands=mixed)
    shapes = {name: replace(shape, latest_only=False) for name, shape in shapes.items()} if is_dated else shapes
    read = set(status_columns(rows.table.layer))
    shapes = {
        name: replace(shape, unused=tuple(each for each in shape.unused if each not in read))
        for name, shape in shapes.items()
    }
    say_shapes(job, shapes)
    _name_unused_dates(job, [name for shape in shapes.values() for name in shape.unused], stand_map, is_dated)
    factors = fixed_factors(options.set)
    choices = species_choices(options)
    stands = job.log(take_inventory(stand_map, catalogue, choices, factors, options.age_unit, is_dated))
    inventory, earlier = stands.inventory, []
    for part in rows.table.earlier:
        unit = (options.age_unit or inventory.age_unit) if part.is_same_table else None
        visits = take_inventory(map_earlier(part, stand_map), catalogue, choices, factors, unit, True).value
        earlier.append((visits.inventory, part.stand))
    if not is_dated and not (isinstance(options, ProjectOptions) and options.to_date):
        inventory = replace(inventory, notes=with_dates_doubted(inventory))
    return replace(stands, inventory=inventory, shapes=shapes, earlier=earlier)


def _name_unused_dates(job: Job, unused: list[str], stand_map: StandMap, is_dated: bool) -> None:
    for name in unused:
        if is_dated and _OF_A_CUT.search(fold(name)):
            message = tr(
                "The column '{column}' is not used. If it holds cutting dates, name it with --field cut=COLUMN.",
                column=name,
            )
            job.warn(message)
        elif _OF_A_PLANTING_YEAR.search(fold(name)) and not {"age", "planted"} & stand_map.readings.values.keys():
            message = tr(
                "The column '{column}' is not used. To count ages from 1 July of its years, name it with "
                "--field planted=COLUMN.",
                column=name,
            )
            (job.warn if is_dated else job.say)(message)
    has_years = stand_map.visit is not None and (stand_map.visit > _FIRST_YEAR).any()
    if is_dated and has_years and "measured" not in stand_map.readings.values:
        job.say(tr("To date the visits at 1 July of their years, name that column with --field measured=COLUMN."))


def open_stands(job: Job, options: OfStands) -> tuple[Layer, OfStands]:
    """The layer, and the options with its age unit if it is a result: that is the unit that its own run found."""
    layer = open_layer(job, options.input, "input", options)
    return layer, with_recorded_age_unit(options, layer)


def with_recorded_age_unit(options: OfStands, layer: Layer) -> OfStands:
    if options.age_unit or options.table is not None or "age" in options.field:
        return options
    return replace(options, age_unit=recorded_mapping(layer).get("age_unit"))


def stand_record(
    job: Job, options: StandOptions, stands: Stands, figures: Mapping[str, object], parts: Record
) -> Record:
    inventory = stands.inventory
    mapping = mapping_of(inventory.readings.columns, inventory.age_unit)
    basis = {"mapping": mapping, "shapes": recorded_shapes(stands.shapes), "fingerprint": fingerprint(inventory)}
    return new_record(job, options, {**basis, "totals": figures, **parts})


def stock_outcome(
    outputs: Mapping[str, Content | None],
    figures: Totals,
    lines: Sequence[str],
    more: Mapping[str, object] | None = None,
) -> Outcome:
    """`more` are the command's own figures, beside the totals."""
    return Outcome(
        outputs,
        {**figures, **split_figures(figures), **(more or {})},
        lines,
        nothing_estimated=figures["stands_failed"] == figures["stands"],
        some_failed=figures["stands_failed"] > 0,
    )
