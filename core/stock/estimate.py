"""The `estimate` command."""

from ..inventory.stands import load_catalogue, read_stands
from ..job import Job, Outcome
from ..language import tr
from ..record import fingerprint, new_record, repeat, require_record
from .evaluate import evaluate
from .result import attach, outcome_of, problem_lines, result_columns, totals
from .trace import trace


def run(job: Job) -> Outcome:
    earlier = require_record(job["repeat"]) if job["repeat"] else None
    if earlier:
        repeat(job, earlier)
    catalogue = load_catalogue(job)
    stands = read_stands(job, catalogue)
    inventory, data = stands.inventory, fingerprint(stands.inventory)
    if earlier and earlier.get("fingerprint") == data:
        job.say(tr("The inputs are the same as in the recorded run."))
    elif earlier:
        job.warn(tr("The inputs differ from those of the recorded run."))
    stock = evaluate(inventory, catalogue, job["pools"], job["zone"])
    job.reporter.progress(0.55)
    columns = result_columns(stock, inventory.readings["area"])
    figures = totals(columns)
    record = new_record(job, mapping=stands.mapping, fingerprint=data, totals=figures, **trace(stock, inventory))
    result = attach(job, stands.layer, columns, record)
    return outcome_of({"output": result}, figures, problem_lines(stock.notes, inventory.label))
