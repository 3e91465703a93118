"""The `plots` command."""

from ..forestry.inventory.factors import fixed_factors
from ..forestry.inventory.stands import map_stands, mapping_of
from ..forestry.sampling.errors import Sampling, errors_layer, estate_figures, sampling_errors
from ..forestry.sampling.field_sheet import SHEET_VARIABLES, FieldSheet, find_plots, one_row_a_stem
from ..forestry.sampling.intervals import PlotDraws
from ..forestry.sampling.layers import plot_layer, stand_layer, stands_from_plots
from ..forestry.sampling.placement import Placement, place_plots
from ..forestry.sampling.plot_stock import Plots, estimate_plots
from ..forestry.sampling.statistics import Design
from ..forestry.sampling.strata import species_on_map, stratify
from ..forestry.sampling.tally import FieldMethod, Tally, sheet_inventory, tally
from ..forestry.stock.totals import totals
from ..forestry.stock.trace import fingerprint, trace
from ..forestry.stock.uncertainty import Interval
from ..ground.errors import InputError
from ..ground.language import tr
from ..ground.variables import STAND_VARIABLES
from ..presenting.sampling_lines import sample_lines
from ..presenting.stock_lines import interval_lines, totals_lines
from ..tables.layer import Record
from .declarations.typed import PlotsOptions
from .job import Job, Outcome
from .steps.layers import named_columns, open_layer, read_columns
from .steps.models import load_models, species_choices
from .steps.record import new_record
from .steps.simulating import confidence_of, interval_figures, simulation_settings, with_draws


def run(job: Job, options: PlotsOptions) -> Outcome:
    catalogue, options = load_models(job, with_draws(options))
    choices = species_choices(options)
    sheet, placement = _read_plots(job, options)

    rows = job.log(sheet_inventory(sheet, placement, catalogue, choices, fixed_factors(options.set), options.age_unit))
    method = FieldMethod(options.plot_area, options.baf, options.min_dap, options.code)
    counted = job.log(tally(sheet, rows, placement.stand_of_plot, method))
    plots = estimate_plots(counted, catalogue, options.pools, options.zone)
    mapped_species = species_on_map(placement, catalogue, choices)
    strata = job.log(stratify(counted.sheet, placement, plots.described["species"], mapped_species, plots.usable))
    errors = sampling_errors(plots, placement, strata, Design(confidence_of(options), options.sampling == "forester"))

    settings = simulation_settings(options)
    draws = PlotDraws(plots.stock, counted.plot, sheet.plots, settings, job.stage(0.5, 0.65)) if settings else None
    sampled = stands_from_plots(plots, placement, strata, errors, draws)
    interval = sampled.interval if sampled else draws.of_strata(strata, plots.values["c_tha"]) if draws else None

    record = new_record(job, options, _basis(counted, plots, errors.sampling, interval))
    outputs = {"summary": errors_layer(errors)}
    numbers: dict[str, object] = {**estate_figures(errors.sampling)}
    lines = sample_lines(plots, counted.heights, errors.sampling)
    if sampled:
        outputs["stands_output"] = job.log(stand_layer(sampled, placement, record))
        numbers |= totals(sampled.columns)
        lines += totals_lines(totals(sampled.columns))
    outputs["output"] = plot_layer(plots, placement, draws, record)
    numbers |= interval_figures(interval)
    lines += interval_lines(interval) if interval else []
    some_failed = not plots.usable.all() or bool(numbers.get("stands_failed"))
    return Outcome(outputs, numbers, lines, not plots.usable.any(), some_failed)


def _read_plots(job: Job, options: PlotsOptions) -> tuple[FieldSheet, Placement]:
    layer = open_layer(job, options.input, "input", options)
    stands = None if options.stands is None else open_layer(job, options.stands, "stands", options)
    named = named_columns(options.field, options.set, layer, stands)
    layer = job.log(one_row_a_stem(layer, named))
    sheet = job.log(find_plots(read_columns(job, layer, SHEET_VARIABLES, named, options), named))
    stand_map = None
    if stands is not None:
        table = read_columns(job, stands, (*STAND_VARIABLES, "stratum"), named, options)
        stand_map = job.log(map_stands(table, None, job.stage(0.15, 0.5)))
    sheet, placement = job.log(place_plots(sheet, stand_map, lambda: job.door.crs("EPSG:4326")))
    if placement.stands is None and isinstance(options.stands_output, str):
        raise InputError(tr("There are no stands to write. Give --stands, or a stand id in the sheet."))
    return sheet, placement


def _basis(counted: Tally, plots: Plots, sampling: Sampling, interval: Interval | None) -> Record:
    """What the figures rest on, for the run record."""
    basis: Record = {
        "source_mapping": mapping_of(counted.sheet.readings.columns, counted.rows.age_unit),
        "fingerprint": fingerprint(counted.rows),
        **trace(plots.stock, counted.parts),
        "heights": counted.heights,
        "sampling": sampling,
    }
    if basis["worked"]:
        # The example is a plot, and the area on its row is its stand's.
        basis["worked"]["area"] = None
    return basis | {"interval": interval} if interval else basis
