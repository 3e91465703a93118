"""The `plots` command."""

from dataclasses import replace

from ..forestry.inventory.shape.shape import ShapeChoices, ShapedTable
from ..forestry.inventory.shape.two_visits import two_visits
from ..forestry.sampling.pairs import paired_change
from ..ground.errors import InputError
from ..ground.language import tr
from .declarations.typed import PlotsOptions
from .job import Job, Outcome
from .steps.layers import named_columns, open_layer, read_table, shape_choices
from .steps.models import load_models
from .steps.sample import design_of, estimate_sample, sample_outcome
from .steps.simulating import with_draws
from .steps.stands import Tables


def run(job: Job, options: PlotsOptions) -> Outcome:
    catalogue, options = load_models(job, with_draws(options))
    tables = _read(job, options)
    earlier, later = _visits(job, tables, options)
    sample = estimate_sample(job, _with_sheet(tables, later), catalogue, options)
    if sample.stands is None and isinstance(options.stands_output, str):
        raise InputError(tr("There are no stands to write. Give --stands, or a stand id in the sheet."))
    if earlier is None:
        if any(shape.visits > 1 for shape in sample.shapes.values()):
            job.say(tr("For the change between two visits, with its error, give --visits last."))
        return sample_outcome(job, sample, options)
    quiet = Job(job.command, job.door)
    first = estimate_sample(quiet, _with_sheet(tables, earlier), catalogue, replace(options, draws=None))
    for warning in (each for each in quiet.warnings if each not in job.warnings):
        job.warn(f"{tr('Earlier visit')}: {warning}")
    paired = paired_change(first.plots, sample.plots, sample.placement, sample.strata, design_of(options))
    return sample_outcome(job, sample, options, job.log(paired))


def _visits(job: Job, tables: Tables, options: PlotsOptions) -> tuple[ShapedTable | None, ShapedTable]:
    if options.visits and options.earlier is not None:
        raise InputError(tr("Give --visits or --earlier, not both."))
    if options.earlier is not None:
        layer = open_layer(job, options.earlier, "earlier", options)
        return read_table(job, layer, tables.choices, options), tables.figures
    return two_visits(tables.figures, options.visits) if options.visits else (None, tables.figures)


def _with_sheet(tables: Tables, sheet: ShapedTable) -> Tables:
    return tables._replace(other=sheet) if tables.other else tables._replace(stands=sheet)


def _read(job: Job, options: PlotsOptions) -> Tables:
    layer = open_layer(job, options.input, "input", options)
    stands = None if options.stands is None else open_layer(job, options.stands, "stands", options)
    choices = shape_choices(options, named_columns(options.field, options.set, layer, stands))
    choices = replace(choices, plot_area=options.plot_area, baf=options.baf, is_sample=True)
    sheet = read_table(job, layer, choices, options)
    if stands is None:
        return Tables(sheet, None, choices)
    return Tables(
        read_table(job, stands, ShapeChoices("stands", named=choices.named, units=choices.units), options),
        sheet,
        choices,
    )
