"""One input of a batch. It may run in a process of its own, so it takes and returns plain data."""

import gc
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, cast

from ...files.destination import refuse_unwritable
from ...files.read import Wanted, read_file
from ...files.record_store import load_record
from ...forestry.inventory.columns import recorded_mapping
from ...forestry.inventory.shape.groups import STAND_KEY
from ...forestry.stock.seal import sealed
from ...ground.errors import Cancelled, InputError, StandCarbonError
from ...ground.language import speaking, tr
from ...tables.columns import named_in
from ...tables.header_rows import variables_named
from ...tables.layer import Layer, Record
from .. import estimate
from ..declarations.stock import ESTIMATE
from ..declarations.typed import EstimateOptions
from ..execute import write_all
from ..job import Door, Job
from ..reporter import Reporter
from .sources import MAYBE_SUFFIXES, InputFile, source_key


@dataclass(frozen=True)
class Task:
    source: InputFile
    output: Path
    options: dict[str, Any]
    settings: str
    language: str
    force: bool


@dataclass(frozen=True)
class Done:
    status: str  # done, unchanged, skipped or error
    record: Record = field(default_factory=dict)
    message: str = ""


def run_task(task: Task, door: Door, reporter: Reporter) -> Done:
    if task.source.passed_over:
        return Done("skipped", message=task.source.passed_over)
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
    job = Job(ESTIMATE, door, reporter)
    options = EstimateOptions(**ESTIMATE.clean(task.options | {"input": str(source.path), "output": str(target)}))
    wanted = Wanted(source.layer, options.sheet, options.reads_other_tables)
    may_be_a_note = source.path.suffix.lower() in MAYBE_SUFFIXES
    try:
        layer = job.log(read_file(str(source.path), door, wanted))
    except InputError:
        if not may_be_a_note:
            raise
        return Done("skipped", message=tr("It is not a map or a table."))
    if may_be_a_note and layer.geometry is None and variables_named(list(layer.table.columns)) < 2:
        return Done("skipped", message=tr("It is not a map or a table."))
    if layer.is_result or layer.is_problem_list or layer.is_summary:
        return Done("skipped", message=tr("It is a result of Stand Carbon, not an input."))
    # Files differ in their columns, so a name that this one lacks is left to the recogniser.
    named = named_in(layer, options.field) if options.table is None else options.field
    result = cast(Layer, estimate.run(job, replace(options, input=layer, field=named)).outputs["output"])
    if not recorded_mapping(result)["columns"].keys() - {*STAND_KEY} and layer.geometry is None:
        raise InputError(tr("{file} has no column of a stand table. Move it out of the folder.", file=layer.name))
    record = (result.record or {}) | {"batch_key": key}
    write_all(job, {str(target): sealed(replace(result, record=record))})
    return Done("done", record)
