"""From a field sheet to the stock of its plots and stands: the work of `plots`, and of `estimate` on such a sheet."""

from dataclasses import fields, replace
from typing import NamedTuple

from ...forestry.catalogue.library import Catalogue
from ...forestry.inventory.factors import fixed_factors
from ...forestry.inventory.join import Joined
from ...forestry.inventory.shape.prove import as_stands
from ...forestry.inventory.shape.shape import Shape
from ...forestry.inventory.shape.stand_rows import prove_stands
from ...forestry.inventory.stands import map_stands, mapping_of
from ...forestry.sampling.errors import SamplingErrors, errors_layer, estate_figures, sampling_errors
from ...forestry.sampling.field_sheet import FieldSheet, find_plots
from ...forestry.sampling.intervals import PlotDraws
from ...forestry.sampling.layers import SampledStands, plot_layer, stand_layer, stands_from_plots
from ...forestry.sampling.pairs import Paired, change_figures
from ...forestry.sampling.placement import Placement, place_plots
from ...forestry.sampling.plot_stock import Plots, estimate_plots
from ...forestry.sampling.statistics import Design
from ...forestry.sampling.strata import Strata, land_on_map, stratify
from ...forestry.sampling.tally import FieldMethod, Tally, sheet_inventory, tally
from ...forestry.stock.result import stock_columns
from ...forestry.stock.totals import Totals, totals
from ...forestry.stock.trace import fingerprint, trace
from ...forestry.stock.uncertainty import Interval
from ...ground.errors import InputError
from ...ground.language import tr
from ...ground.variables import AMOUNTS
from ...presenting.sampling_lines import paired_lines, sample_lines
from ...presenting.shape_lines import recorded_shapes
from ...presenting.stock_lines import interval_lines, totals_lines
from ...tables.arrays import blank
from ...tables.layer import Record
from ..declarations.typed import Options, PlotsOptions, StandOptions
from ..job import Job, Outcome
from .layers import say_shapes
from .models import species_choices
from .record import new_record
from .simulating import confidence_of, interval_figures, simulation_settings
from .stands import Tables


class EstimatedSample(NamedTuple):
    counted: Tally
    plots: Plots
    placement: Placement
    strata: Strata
    errors: SamplingErrors
    draws: PlotDraws | None
    stands: SampledStands | None
    interval: Interval | None

    @property
    def shapes(self) -> dict[str, Shape]:
        return {self.counted.sheet.layer.name: self.counted.sheet.shape}


def estimate_sample(job: Job, tables: Tables, catalogue: Catalogue, options: PlotsOptions) -> EstimatedSample:
    choices = species_choices(options)
    sheet, placement = _place(job, tables, options)
    rows = job.log(sheet_inventory(sheet, placement, catalogue, choices, fixed_factors(options.set), options.age_unit))
    counted = job.log(
        tally(sheet, rows, placement.stand_of_plot, FieldMethod(options.baf, options.min_dap, options.code))
    )
    plots = estimate_plots(counted, catalogue, options.pools, options.zone)
    on_map = land_on_map(placement.stands, catalogue, choices)
    strata = job.log(
        stratify(counted.sheet, placement, plots.described, on_map, plots.usable, tables.choices.keeps_visits)
    )
    errors = sampling_errors(plots, placement, strata, design_of(options))

    settings = simulation_settings(options)
    draws = PlotDraws(plots.stock, counted.plot, sheet.plots, settings, job.stage(0.5, 0.65)) if settings else None
    stands = stands_from_plots(plots, placement, strata, errors, draws, on_map)
    interval = stands.interval if stands else draws.of_strata(strata, plots.values["c_tha"]) if draws else None
    return EstimatedSample(counted, plots, placement, strata, errors, draws, stands, interval)


def design_of(options: PlotsOptions) -> Design:
    return Design(confidence_of(options), options.sampling == "forester")


def _place(job: Job, tables: Tables, options: PlotsOptions) -> tuple[FieldSheet, Placement]:
    sheet = job.log(find_plots(tables.figures, tables.choices))
    say_shapes(job, {sheet.layer.name: sheet.shape})
    stand_map = None
    if tables.other is not None:
        table, mixture = job.log(prove_stands(as_stands(tables.stands), replace(tables.choices, rows=None)))
        # The map's own measures are not used, so nothing is asked of them.
        per = dict.fromkeys(AMOUNTS, "hectare")
        stand_map = job.log(map_stands(Joined.alone(table, mixture), per, options.region, job.stage(0.15, 0.5)))
    return job.log(place_plots(sheet, stand_map, lambda: job.door.crs("EPSG:4326")))


def as_plots_options(options: StandOptions) -> PlotsOptions:
    """For a command that was given a field sheet in the place of stands."""
    if options.join:
        raise InputError(tr("Plots go to stands by id. Name it with --field id=COLUMN in the place of --join."))
    shared = (each.name for each in fields(PlotsOptions) if hasattr(options, each.name))
    return PlotsOptions(**{name: getattr(options, name) for name in shared})


def sample_outcome(job: Job, sample: EstimatedSample, options: Options, paired: Paired | None = None) -> Outcome:
    """With the outputs of `plots`."""
    plots, errors, stands = sample.plots, sample.errors, sample.stands
    record = new_record(job, options, _basis(sample) | ({"plot_change": paired.change} if paired else {}))
    outputs = {"summary": errors_layer([*errors.rows, *(paired.change["rows"] if paired else ())])}
    numbers: dict[str, object] = {**estate_figures(errors.sampling)}
    lines = sample_lines(plots, sample.counted.heights, errors.sampling)
    if stands:
        outputs["stands_output"] = job.log(stand_layer(stands, sample.placement, record))
        numbers |= totals(stands.columns)
        lines += totals_lines(totals(stands.columns))
    outputs["output"] = plot_layer(plots, sample.placement, sample.draws, record)
    numbers |= interval_figures(sample.interval)
    lines += interval_lines(sample.interval) if sample.interval else []
    if paired:
        outputs["output"] = outputs["output"].with_columns(paired.columns)[0]
        numbers, lines = numbers | change_figures(paired.change), [*lines, "", *paired_lines(paired.change)]
    some_failed = not plots.usable.all() or bool(numbers.get("stands_failed"))
    return Outcome(outputs, numbers, lines, not plots.usable.any(), some_failed)


def sample_totals(sample: EstimatedSample) -> Totals:
    """The stands', or with no stands those of the plots as rows of no area."""
    plots = sample.plots
    if sample.stands:
        return totals(sample.stands.columns)
    return totals(stock_columns(plots.values, blank(plots.notes.size), plots.models, plots.notes, plots.setting))


def _basis(sample: EstimatedSample) -> Record:
    """What the figures rest on, for the run record."""
    counted, plots, interval = sample.counted, sample.plots, sample.interval
    basis: Record = {
        "source_mapping": mapping_of(counted.sheet.readings.columns, counted.rows.age_unit),
        "shapes": recorded_shapes(sample.shapes),
        "fingerprint": fingerprint(counted.rows),
        **trace(plots.stock, counted.parts),
        "heights": counted.heights,
        "sampling": sample.errors.sampling,
    }
    if basis["worked"]:
        # The example is a plot, and the area on its row is its stand's.
        basis["worked"]["area"] = None
    return basis | {"interval": interval} if interval else basis
