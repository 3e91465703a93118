"""One run of a command, the same behind both doors: check, compute, then write everything or nothing."""

import importlib
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from ..files.layer_paths import split_layer
from ..files.staging import Staging
from ..files.write import Content, as_written, fitted_to_format, write_output
from ..forestry.stock.seal import sealed
from ..ground.errors import StandCarbonError
from ..ground.language import LANGUAGES, speaking, tr
from ..presenting.layer_style import layer_style
from ..tables.layer import Layer, in_chunks
from .declarations.option import Command
from .destinations import refuse_bad_destinations
from .job import Door, Job, Outcome
from .reporter import Reporter

# A job's own work ends here on the progress bar; writing takes the rest.
WORK_DONE = 0.7


# A command's run: it takes the job, and the options of the command's own type.
Run = Callable[[Job, Any], Outcome]


def execute(
    command: Command,
    given: Mapping[str, Any],
    door: Door,
    reporter: Reporter,
    run: Run | None = None,
    hands_back: bool = False,
) -> Outcome:
    """An output given as True is built but not written. `run` is for commands that only one door has.

    `hands_back` says that the caller will read the outputs' shapes too, after they are written.
    """
    language = given.get("language")
    with speaking(language if language in LANGUAGES else None):
        values = command.clean(given)
        refuse_bad_destinations(command, values)
        job, options = (
            Job(command, door, reporter),
            command.options_type(**{option.keyword: values[option.name] for option in command.options}),
        )
        run = run or importlib.import_module(f".{command.module}", __package__).run
        try:
            outcome = run(job, options)
        except StandCarbonError as refusal:
            job.tell(refusal.remarks)
            raise
        made = {name: content for name, content in outcome.outputs.items() if content is not None}
        made |= {name: sealed(content) for name, content in made.items() if isinstance(content, Layer)}
        outcome = replace(outcome, outputs={**outcome.outputs, **made})
        files = {values[name]: content for name, content in made.items() if isinstance(values[name], str)}
        for name, content in made.items():
            if files and isinstance(content, Layer) and (hands_back or values[name] is True):
                _load_shapes(content)
        write_all(job, {**files, **outcome.extra_files}, options.csv_style)
        outcome.when_written()
        for line in outcome.summary:
            job.say(line)
        return outcome


def _load_shapes(layer: Layer) -> None:
    """They are still in the input's file, and an output may be about to change that file."""
    if layer.geometry:
        layer.geometry = replace(layer.geometry, chunks=in_chunks(layer.geometry.wkb()))


def _styled(content: Content, destination: str) -> Content:
    """A GeoPackage carries its style."""
    if isinstance(content, Mapping):
        return {name: _styled(item, name) for name, item in content.items()}
    if isinstance(content, Layer) and split_layer(destination)[0].suffix.lower() == ".gpkg":
        return replace(content, style=layer_style(content))
    return content


def write_all(job: Job, contents: Mapping[str, Content], csv_style: str | None = None) -> None:
    """`contents` is by destination."""
    with Staging() as staging:
        share = (1 - WORK_DONE) / max(len(contents), 1)
        for index, (destination, content) in enumerate(contents.items()):
            progress = job.stage(WORK_DONE + share * index, WORK_DONE + share * (index + 1))
            fitted = _styled(job.log(fitted_to_format(content, destination)), destination)
            write_output(fitted, destination, staging, job.door, csv_style == "excel-pt", progress)
        job.reporter.progress(1.0)
    for destination in contents:
        written = as_written(destination)
        job.say(tr("Written: {file}", file=written))
        if written != destination:
            path, layer = split_layer(written)
            job.warn(
                tr("{file} keeps its other layers. This result is the layer '{layer}'.", file=path.name, layer=layer)
            )


def without_required_outputs(command: Command) -> Command:
    """For callers that take the results in memory."""
    options = (replace(o, required=False) if o.is_output and o.kind != "out_folder" else o for o in command.options)
    return replace(command, options=tuple(options))
