"""The `project` command."""

from dataclasses import replace

import numpy as np

from ..files.write import Content
from ..forestry.catalogue.library import Catalogue
from ..forestry.growth.curve import GrowthChoices
from ..forestry.growth.intervals import with_interval
from ..forestry.growth.projection import Projection, YearByYear, project_stands, year_by_year
from ..forestry.growth.series import yearly_layer
from ..forestry.growth.timeline import Target
from ..forestry.growth.yield_table import one_row_a_site, yield_table_model
from ..forestry.inventory.age import age_option
from ..forestry.inventory.measurements import as_measurements
from ..forestry.inventory.shape.shape import ShapeChoices
from ..forestry.stock.result import with_results
from ..forestry.stock.totals import totals
from ..ground.errors import InputError
from ..ground.language import tr
from ..presenting.growth_lines import curve_advice, projection_lines
from ..presenting.stock_lines import interval_lines, stock_summary
from ..tables.arrays import table_of
from ..tables.dates import date_option
from ..tables.layer import Layer, Record
from .declarations.typed import ProjectOptions
from .job import Job, Outcome
from .steps.layers import open_layer
from .steps.measurements import read_single_rows
from .steps.models import load_models
from .steps.resuming import resuming, starting_from
from .steps.simulating import interval_figures, simulation_settings, with_draws
from .steps.stands import read_stands, read_tables, stand_record, stock_outcome, with_recorded_age_unit

# The yearly totals go into the record unasked only while they cost little.
_CHEAP_ROWS = 200_000


def run(job: Job, options: ProjectOptions) -> Outcome:
    target = _target(options)
    catalogue, options = load_models(job, with_draws(options))
    layer = open_layer(job, options.input, "input", options)
    options, earlier = resuming(job, layer, catalogue, _with_growth_models(job, catalogue, options))
    options = with_recorded_age_unit(options, layer)
    stands = read_stands(job, read_tables(job, layer, options), catalogue, options)
    if earlier:
        stands, earlier = starting_from(stands, earlier, catalogue, options)

    projection = project_stands(stands, catalogue, _growth_choices(options), target, earlier)
    visits = max(shape.visits for shape in stands.shapes.values())
    for warning in curve_advice(projection, visits):
        job.warn(warning)
    interval = None
    if settings := simulation_settings(options):
        projection, interval = with_interval(projection, settings, job.stage(0.5, 0.55))
    job.reporter.progress(0.55)
    years = year_by_year(projection) if _wants_years(options, projection) else None
    figures, change = totals(projection.columns), projection.totals()

    basis: Record = {"projection": years.figures if years else {}, "interval": interval, **projection.trace()}
    if earlier:
        basis |= {part: [*(layer.record or {}).get(part, []), *basis[part]] for part in ("models", "factors")}
    record = stand_record(job, options, stands, {**figures, **change}, basis)
    outputs = _yearly_outputs(years, stands.layer, options) if years else {}
    outputs["output"] = job.log(with_results(stands.layer, projection.columns, record))
    lines = stock_summary(projection.notes, stands.inventory.label, figures) + projection_lines(change)
    lines += interval_lines(interval) if interval else []
    return stock_outcome(outputs, figures, lines, {**change, **interval_figures(interval)})


def _target(options: ProjectOptions) -> Target:
    given = [each for each in (options.to_age, options.years, options.to_date) if each is not None]
    if len(given) != 1 or options.to_age == 0:
        raise InputError(tr("Give one target: --to-age, --years or --to-date."))
    day = date_option(options.to_date, "to_date") if options.to_date else None
    return Target(options.to_age, options.years, day, options.harvest_age)


def _with_growth_models(job: Job, catalogue: Catalogue, options: ProjectOptions) -> ProjectOptions:
    """With its growth and site models as ids of the catalogue."""
    growth, site = options.growth_model, options.site_model
    if options.yield_table is not None:
        if growth:
            raise InputError(tr("Give a growth model or a yield table, not both."))
        layer = one_row_a_site(open_layer(job, options.yield_table, "yield_table", options))
        # The stands' own column names do not apply to the table, and its age unit is theirs only as a last resort.
        table = read_single_rows(job, layer, ShapeChoices("stands"), options)
        data = job.log(as_measurements(table, catalogue, options.species, None, options.age_unit))
        growth = catalogue.add(yield_table_model(data), data.name).id
        options = replace(options, start=options.start or "measured")
    return replace(
        options,
        growth_model=growth and catalogue.resolve(growth, "growth").id,
        site_model=site and catalogue.resolve(site, "site").id,
    )


def _growth_choices(options: ProjectOptions) -> GrowthChoices:
    site_age = age_option(options.site_age, "site_age") if options.site_age else None
    return GrowthChoices(options.growth_model, options.site_model, site_age, options.pools, options.zone, options.start)


def _wants_years(options: ProjectOptions, projection: Projection) -> bool:
    span = projection.timeline.span
    return bool(options.series or options.yearly or options.chart or np.nansum(np.abs(span)) + len(span) < _CHEAP_ROWS)


def _yearly_outputs(years: YearByYear, stands: Layer, options: ProjectOptions) -> dict[str, Content]:
    outputs: dict[str, Content] = {"yearly": yearly_layer(years.figures["yearly"])}
    if options.series:
        geometry = stands.geometry.take(years.stands) if stands.geometry else None
        outputs["series"] = Layer("series", table_of(years.series), geometry)
    if options.chart:
        from ..presenting.charts import projection_chart  # Late, since matplotlib is slow to load.

        outputs["chart"] = projection_chart(years.figures)
    return outputs
