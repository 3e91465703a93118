"""The `estimate` command."""

from typing import Any

from ..inventory.choices import load_catalogue
from ..inventory.stands import Stands, read_stands
from ..job import Job, Outcome
from ..language import tr
from ..record import fingerprint, new_record, repeat, require_record
from .evaluate import Stock, evaluate
from .result import attach, outcome_of, problem_lines, result_columns, totals
from .trace import trace
from .uncertainty import interval_figures, interval_lines, stand_intervals, wants_interval


def run(job: Job) -> Outcome:
    earlier = require_record(job["repeat"]) if job["repeat"] else None
    if earlier:
        repeat(job, earlier)
    catalogue = load_catalogue(job)
    stands = read_stands(job, catalogue)
    stock = evaluate(stands.inventory, catalogue, job["pools"], job["zone"])
    area = stands.inventory.readings["area"]
    limits, interval = stand_intervals(job, stock, area) if wants_interval(job) else ({}, None)
    outcome = finish(job, stands, stock, result_columns(stock, area) | limits, interval=interval)
    if interval:
        outcome.numbers |= interval_figures(interval)
        outcome.summary += interval_lines(interval)
    if earlier and earlier.get("fingerprint") == outcome.outputs["output"].record["fingerprint"]:
        job.say(tr("The inputs are the same as in the recorded run."))
    elif earlier:
        job.warn(tr("The inputs differ from those of the recorded run."))
    return outcome


def finish(job: Job, stands: Stands, stock: Stock, columns: dict[str, Any], **recorded: Any) -> Outcome:
    """The result layer with its record, and the log's last lines. `recorded` adds to the record."""
    inventory, figures = stands.inventory, totals(columns)
    parts = {"mapping": stands.mapping, "fingerprint": fingerprint(inventory), "totals": figures}
    record = new_record(job, **parts | trace(stock, inventory) | recorded)
    # The inputs that each model saw are as large as the result, and writing has no use for them.
    stock.runs.clear()
    result = attach(job, stands.layer, columns, record)
    return outcome_of({"output": result}, dict(figures), problem_lines(stock.notes, inventory.label))
