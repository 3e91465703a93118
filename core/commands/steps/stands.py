"""A stand layer in, and the same layer out with its results."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ...files.write import Content
from ...forestry.catalogue.library import Catalogue
from ...forestry.inventory.columns import recorded_mapping
from ...forestry.inventory.factors import fixed_factors
from ...forestry.inventory.join import join_table
from ...forestry.inventory.stands import Stands, map_stands, mapping_of, take_inventory
from ...forestry.stock.totals import Totals
from ...forestry.stock.trace import fingerprint
from ...ground.variables import STAND_VARIABLES
from ...tables.layer import Layer, Record
from ..declarations.typed import StandOptions
from ..job import Job, Outcome
from .layers import named_columns, open_layer, read_columns
from .models import species_choices
from .record import OfStands, new_record


def read_stands(job: Job, layer: Layer, catalogue: Catalogue, options: StandOptions) -> Stands:
    """Reads the columns, joins the table, and gives each stand its area, species and age."""
    other = None if options.table is None else open_layer(job, options.table, "table", options)
    named = named_columns(options.field, options.set, layer, other)
    table = read_columns(job, layer, STAND_VARIABLES, named, options)
    joined = None
    if other is not None:
        joined = job.log(join_table(table, read_columns(job, other, STAND_VARIABLES, named, options), options.join))
    stand_map = job.log(map_stands(table, joined, job.stage(0.15, 0.5)))
    factors = fixed_factors(options.set)
    return job.log(take_inventory(stand_map, catalogue, species_choices(options), factors, options.age_unit))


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
    return new_record(
        job, options, {"mapping": mapping, "fingerprint": fingerprint(inventory), "totals": figures, **parts}
    )


def stock_outcome(
    outputs: Mapping[str, Content | None],
    figures: Totals,
    lines: Sequence[str],
    more: Mapping[str, object] | None = None,
) -> Outcome:
    """`more` are the command's own figures, beside the totals."""
    return Outcome(
        outputs,
        {**figures, **(more or {})},
        lines,
        nothing_estimated=figures["stands_failed"] == figures["stands"],
        some_failed=figures["stands_failed"] > 0,
    )
