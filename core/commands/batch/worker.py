"""One input of a batch. It may run in a process of its own, so it takes and returns plain data."""

import gc
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...files.destination import refuse_unwritable
from ...files.layer_paths import join_layer
from ...files.read import read_file
from ...files.record_store import load_record
from ...ground.errors import Cancelled, InputError, StandCarbonError
from ...ground.language import speaking, tr
from ...tables.columns import named_in
from .. import estimate
from ..declarations.stock import ESTIMATE
from ..execute import write_all
from ..job import Door, Job, Options, Reporter
from .sources import Source, source_key


@dataclass
class Task:
    source: Source
    output: Path
    options: Options
    settings: str
    language: str
    force: bool


@dataclass
class Done:
    status: str  # done, unchanged, skipped or error
    record: dict[str, Any] = field(default_factory=dict)
    message: str = ""


def run_task(task: Task, door: Door, reporter: Reporter) -> Done:
    with speaking(task.language):
        try:
            return _run(task, door, reporter)
        except Cancelled:
            raise
        except (StandCarbonError, OSError) as error:
            return Done("error", message=str(error))
        except Exception as error:  # One odd file must not end the batch.
            return Done("error", message=tr("Unexpected fault: {error}. Please report it.", error=repr(error)))
        finally:
            # Or one file's tables would still be held while the next is read.
            gc.collect()


def _run(task: Task, door: Door, reporter: Reporter) -> Done:
    source, target = task.source, task.output / task.source.result
    key = source_key(source, task.settings)
    earlier = load_record(target) if target.exists() and not task.force else None
    if earlier and earlier.get("batch_key") == key:
        return Done("unchanged", earlier)
    refuse_unwritable(target)
    options = ESTIMATE.clean(task.options | {"input": join_layer(source.path, source.layer), "output": str(target)})
    job = Job("estimate", options, door, reporter)
    layer = job.options["input"] = read_file(job, job["input"])
    if layer.is_result or layer.is_problem_list or layer.is_summary:
        return Done("skipped", message=tr("It is a result of Stand Carbon, not an input."))
    # Files differ in their columns, so a name that this one lacks is left to the recogniser.
    if job["table"] is None:
        job.options["field"] = named_in(layer, job["field"])
    outcome = estimate.run(job)
    result = outcome.outputs["output"]
    if not result.record["mapping"]["columns"].keys() - {"id", "farm"} and layer.geometry is None:
        raise InputError(tr("{file} has no column of a stand table. Move it out of the folder.", file=layer.name))
    result.record["batch_key"] = key
    write_all(job, {str(target): result})
    return Done("done", result.record)
