"""The `estimate` command."""

import math
from typing import Any

from ..forestry.inventory.stands import Stands, read_stands
from ..forestry.stock.evaluate import Stock, evaluate
from ..forestry.stock.result import attach, outcome_of, result_columns
from ..forestry.stock.totals import totals
from ..forestry.stock.trace import trace
from ..forestry.stock.uncertainty import interval_figures, stand_intervals, wants_interval
from ..ground.language import number, tr
from ..presenting.stock_lines import interval_lines, problem_lines
from .job import Job, Outcome
from .steps.models import load_catalogue
from .steps.record import fingerprint, new_record, repeat, require_record


def run(job: Job) -> Outcome:
    earlier = require_record(job["repeat"]) if job["repeat"] else None
    if earlier:
        repeat(job, earlier)
    catalogue = load_catalogue(job)
    stands = read_stands(job, catalogue)
    stock = evaluate(stands.inventory, catalogue, job["pools"], job["zone"])
    area = stands.inventory.readings["area"]
    limits, interval = stand_intervals(job, stock, area) if wants_interval(job) else ({}, None)
    outcome = finish(
        job, stands, stock, result_columns(stock, area) | limits, interval=interval, model_order=catalogue.preferred
    )
    if interval:
        outcome.numbers |= interval_figures(interval)
        outcome.summary += interval_lines(interval)
    if earlier:
        _set_against(job, outcome.outputs["output"].record, earlier)
    return outcome


def _set_against(job: Job, record: dict[str, Any], earlier: dict[str, Any]) -> None:
    if earlier.get("fingerprint") != record["fingerprint"]:
        job.warn(tr("The inputs differ from those of the recorded run."))
        return
    job.say(tr("The inputs are the same as in the recorded run."))
    old, new = (each.get("totals", {}).get("total_c_t") for each in (earlier, record))
    if not math.isclose(old or 0, new or 0, rel_tol=1e-6):
        message = tr(
            "The total differs from the recorded {carbon} t C. Compare the two runs' models and options.",
            carbon=number(old, 2),
        )
        job.warn(message)


def finish(job: Job, stands: Stands, stock: Stock, columns: dict[str, Any], **recorded: Any) -> Outcome:
    """The result layer with its record, and the log's last lines. `recorded` adds to the record."""
    inventory, figures = stands.inventory, totals(columns)
    parts = {"mapping": stands.mapping, "fingerprint": fingerprint(inventory), "totals": figures}
    record = new_record(job, **parts | trace(stock, inventory) | recorded)
    # The inputs that each model saw are as large as the result, and writing has no use for them.
    stock.applied.clear()
    result = attach(job, stands.layer, columns, record)
    return outcome_of({"output": result}, dict(figures), problem_lines(stock.notes, inventory.label))
