"""The `check` command."""

from dataclasses import replace

from ..files.write import Content
from ..forestry.catalogue.library import Catalogue
from ..forestry.inventory.age import without_doubtful_ages
from ..forestry.inventory.stands import Stands
from ..forestry.stock.evaluate import evaluate
from ..forestry.stock.problems import Problems, find_problems
from ..forestry.stock.result import result_columns
from ..forestry.stock.totals import Totals, totals
from ..presenting.check_page import check_blocks, check_page
from ..presenting.document import to_lines
from .declarations.typed import CheckOptions
from .job import Job, Outcome
from .steps.models import load_models
from .steps.stands import Tables, open_stands, read_stands, read_tables


def run(job: Job, options: CheckOptions) -> Outcome:
    catalogue, options = load_models(job, options)
    layer, options = open_stands(job, options)
    tables = read_tables(job, layer, options, only_reports=True)
    stands, problems, figures = (_check_plots if tables.is_sample else _check_stands)(job, tables, catalogue, options)

    blocks = check_blocks(stands, problems, figures)
    page = check_page(blocks, job.warnings, layer.name) if options.report else None
    numbers = {**figures, "problems": len(problems.layer), "overlap_ha": problems.overlap_ha}
    outputs: dict[str, Content | None] = {"output": problems.layer, "report": page}
    return Outcome(outputs, numbers, to_lines(blocks), some_failed=figures["stands_failed"] > 0)


def _check_stands(
    job: Job, tables: Tables, catalogue: Catalogue, options: CheckOptions
) -> tuple[Stands, Problems, Totals]:
    stands = read_stands(job, tables, catalogue, options)
    stands = replace(stands, inventory=job.log(without_doubtful_ages(stands.inventory)))
    stock = evaluate(stands.inventory, catalogue, options.pools, options.zone)
    problems = find_problems(stands, stock, job.stage(0.55, 0.7))
    return stands, problems, totals(result_columns(problems.stock, stands.inventory))


def _check_plots(
    job: Job, tables: Tables, catalogue: Catalogue, options: CheckOptions
) -> tuple[Stands, Problems, Totals]:
    # Late, since it loads scipy, which stands do not need.
    from .steps.sample import as_plots_options, estimate_sample, sample_totals

    sample = estimate_sample(job, tables, catalogue, as_plots_options(options))
    plots = Stands(replace(tables.figures.layer, geometry=None), sample.counted.parts, sample.shapes)
    return plots, find_problems(plots, sample.plots.stock, job.stage(0.65, 0.7)), sample_totals(sample)
