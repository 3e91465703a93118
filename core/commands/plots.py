"""The `plots` command."""

from dataclasses import replace

from ..forestry.inventory.shape.shape import ShapeChoices
from ..ground.errors import InputError
from ..ground.language import tr
from .declarations.typed import PlotsOptions
from .job import Job, Outcome
from .steps.layers import named_columns, open_layer, read_table, shape_choices
from .steps.models import load_models
from .steps.sample import estimate_sample, sample_outcome
from .steps.simulating import with_draws
from .steps.stands import Tables


def run(job: Job, options: PlotsOptions) -> Outcome:
    catalogue, options = load_models(job, with_draws(options))
    sample = estimate_sample(job, _read(job, options), catalogue, options)
    if sample.stands is None and isinstance(options.stands_output, str):
        raise InputError(tr("There are no stands to write. Give --stands, or a stand id in the sheet."))
    return sample_outcome(job, sample, options)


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
