"""The `estimate` command."""

from ..forestry.growth.whole_estate import register_of
from ..forestry.stock.result import with_results
from ..forestry.stock.totals import totals
from ..ground.errors import InputError
from ..ground.language import tr
from .declarations.typed import EstimateOptions
from .job import Job, Outcome
from .steps.completing import complete, completed_outcome, estate_choices, with_filling_read
from .steps.models import load_models
from .steps.record import repeating, require_record, set_against
from .steps.simulating import with_draws
from .steps.stands import open_stands, read_stands, read_tables, stand_record


def run(job: Job, options: EstimateOptions) -> Outcome:
    earlier = require_record(options.repeat) if options.repeat else None
    if earlier and earlier.get("command") in ("balance", "calibrate"):
        raise InputError(
            tr(
                "That is a result of {command}, which an estimate cannot repeat. Run it again.",
                command=earlier["command"],
            )
        )
    options = with_draws(repeating(earlier, options) if earlier else options)
    catalogue, options = load_models(job, options, earlier)
    layer, options = open_stands(job, options)
    options = with_filling_read(job, options, catalogue)
    tables = read_tables(job, layer, options)
    if tables.is_sample:
        from .steps.sampled_stands import estimate_from_plots  # Late, since it loads scipy.

        return estimate_from_plots(job, tables, catalogue, options, earlier)
    stands = read_stands(job, tables, catalogue, options)

    register = register_of(stands, catalogue, estate_choices(options).growth)
    done = complete(job, stands, register, catalogue, options)
    del register
    basis = done.basis | {"interval": done.interval, "model_order": catalogue.preferred}
    record = stand_record(job, options, stands, totals(done.columns), basis)
    if earlier:
        set_against(job, record, earlier)
    return completed_outcome(job.log(with_results(stands.layer, done.columns, record)), stands, done, record["totals"])
