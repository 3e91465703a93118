"""The `check` command."""

from dataclasses import replace

from ..files.write import Content
from ..forestry.inventory.age import without_doubtful_ages
from ..forestry.stock.evaluate import evaluate
from ..forestry.stock.problems import find_problems
from ..forestry.stock.result import result_columns
from ..forestry.stock.totals import totals
from ..presenting.check_page import check_blocks, check_page
from ..presenting.document import to_lines
from .declarations.typed import CheckOptions
from .job import Job, Outcome
from .steps.models import load_models
from .steps.stands import open_stands, read_stands


def run(job: Job, options: CheckOptions) -> Outcome:
    catalogue, options = load_models(job, options)
    layer, options = open_stands(job, options)
    stands = read_stands(job, layer, catalogue, options)
    stands = replace(stands, inventory=job.log(without_doubtful_ages(stands.inventory)))

    stock = evaluate(stands.inventory, catalogue, options.pools, options.zone)
    problems = find_problems(stands, stock, job.stage(0.55, 0.7))
    figures = totals(result_columns(problems.stock, stands.inventory.readings["area"]))

    blocks = check_blocks(stands, problems, figures)
    page = check_page(blocks, job.warnings, layer.name) if options.report else None
    numbers = {**figures, "problems": len(problems.layer), "overlap_ha": problems.overlap_ha}
    outputs: dict[str, Content | None] = {"output": problems.layer, "report": page}
    return Outcome(outputs, numbers, to_lines(blocks), some_failed=figures["stands_failed"] > 0)
