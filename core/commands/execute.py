"""One run of a command, the same behind both doors: check, compute, then write everything or nothing."""

import importlib
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from ..files.destination import refuse_bad_destinations
from ..files.staging import Staging
from ..files.write import write_output
from ..ground.language import speaking, tr
from ..tables.layer import Layer, in_chunks
from .declarations.option import Command
from .job import Door, Job, Outcome, Reporter

# A job's own work ends here on the progress bar; writing takes the rest.
WORK_DONE = 0.7


def execute(
    command: Command,
    given: Mapping[str, Any],
    door: Door,
    reporter: Reporter,
    work: Callable[[Job], Outcome] | None = None,
    hands_back: bool = False,
) -> Outcome:
    """An output given as True is built but not written. `work` is for commands that only one door has.

    `hands_back` says that the caller will read the outputs' shapes too, after they are written.
    """
    language = given.get("language")
    with speaking(language if language in ("en", "pt") else None):
        job = Job(command.name, command.clean(given), door, reporter)
        refuse_bad_destinations(command, job)
        outcome: Outcome = (work or importlib.import_module(f"..{command.module}", __package__).run)(job)
        named = {job[name]: item for name, item in outcome.outputs.items() if isinstance(job[name], str)}
        for name, item in outcome.outputs.items():
            if named and isinstance(item, Layer) and (hands_back or job[name] is True):
                _load_shapes(item)
        write_all(job, named | outcome.extra_files)
        outcome.when_written()
        for line in outcome.summary:
            job.say(line)
        return outcome


def _load_shapes(layer: Layer) -> None:
    """They are still in the input's file, and an output may be about to change that file."""
    if layer.geometry:
        layer.geometry = replace(layer.geometry, chunks=in_chunks(layer.geometry.wkb()))


def write_all(job: Job, contents: dict[str, Any]) -> None:
    """`contents` is by destination."""
    with Staging() as staging:
        share = (1 - WORK_DONE) / max(len(contents), 1)
        for index, (destination, content) in enumerate(contents.items()):
            progress = job.stage(WORK_DONE + share * index, WORK_DONE + share * (index + 1))
            write_output(job, staging, destination, content, progress)
        job.reporter.progress(1.0)
    for destination in contents:
        job.say(tr("Written: {file}", file=destination))


def without_required_outputs(command: Command) -> Command:
    """For callers that take the results in memory."""
    options = (replace(o, required=False) if o.is_output and o.kind != "out_folder" else o for o in command.options)
    return replace(command, options=tuple(options))
