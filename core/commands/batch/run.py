"""The `batch` command."""

from dataclasses import replace
from pathlib import Path

from ...files.destination import refuse_unwritable
from ...files.record_store import RECORD_FORMAT, dump_record, load_record, sidecar
from ...files.write import Content
from ...forestry.catalogue.library import Catalogue
from ...forestry.inventory.factors import fixed_factors
from ...forestry.inventory.forest_types import refuse_unknown_species
from ...forestry.stock.seal import sealed
from ...ground.errors import InputError, OutputError, not_found
from ...ground.language import current_language, tr
from ...presenting.stock_lines import totals_lines
from ...tables.layer import Layer, Record
from ..declarations.option import Command
from ..declarations.shared import COMPLETING, ESTIMATING
from ..declarations.typed import BatchOptions
from ..job import Job, Outcome
from ..steps.completing import with_filling_read
from ..steps.layers import open_layer
from ..steps.models import load_models, species_choices
from ..steps.record import new_record, plain_options, require_record, with_recorded_options
from ..steps.stands import stock_outcome
from .merge import merge, merged_trace
from .sources import MERGED, RESULTS, SUMMARY, InputFile, find_input_files, settings_key
from .summary import company_totals, files_lines, summary_layer
from .worker import Done, Task, run_task


def run(job: Job, options: BatchOptions) -> Outcome:
    folder, output = _folders(options)
    if options.options:
        options = with_recorded_options(require_record(options.options)["options"], options)
    catalogue, resolved = load_models(job, options)
    resolved = with_filling_read(job, resolved, catalogue)
    _refuse_wrong_options(job, resolved, catalogue)
    # The model as the user gave it, perhaps a path: each input's run loads the models for itself.
    for_each = replace(resolved, model=options.model, growth_model=options.growth_model)

    files = find_input_files(folder, output, _helper_files(job), job.door)
    if all(file.passed_over for file in files):
        raise InputError(tr("{folder} holds no stand map or table. Check the path.", folder=str(folder)))
    done = _run_all(job, _tasks(files, output, for_each, catalogue), options.jobs)
    records = {file.name: each.record for file, each in zip(files, done, strict=True) if each.record}
    _warn_of_copies(job, records)
    figures = company_totals([record["totals"] for record in records.values()])

    record = new_record(job, resolved, {"totals": figures})
    contents: dict[str, Content] = {SUMMARY: summary_layer(files, done, figures, record)}
    if records and (merged := _merged(job, output, files, records, record, options.force)) is not None:
        contents[MERGED] = merged
    errors = sum(each.status == "error" for each in done)
    outputs: dict[str, Content] = {"output": contents, "save_options": _saved(job.command, for_each)}
    numbers = {"files_failed": errors, "merged_file": str(output / MERGED) if records else None}
    outcome = stock_outcome(outputs, figures, [*files_lines(done), *totals_lines(figures)], numbers)
    return replace(outcome, incomplete=errors > 0)


def _refuse_wrong_options(job: Job, options: BatchOptions, catalogue: Catalogue) -> None:
    """Once, not for every file."""
    refuse_unknown_species(species_choices(options), catalogue)
    fixed_factors(options.set)
    if options.table is not None:
        open_layer(job, options.table, "table", options)


def _helper_files(job: Job) -> set[Path]:
    """The joined table and the species table, which may lie in the folder."""
    return {Path(each["path"]) for each in job.inputs if each["path"]}


def _tasks(files: list[InputFile], output: Path, options: BatchOptions, catalogue: Catalogue) -> list[Task]:
    shared = {
        option.name: getattr(options, option.name) for option in (*ESTIMATING, *COMPLETING) if option.name != "layer"
    }
    settings = settings_key(shared, catalogue)
    return [Task(file, output, shared, settings, current_language(), options.force) for file in files]


def _folders(options: BatchOptions) -> tuple[Path, Path]:
    folder, output = Path(options.input).resolve(), Path(options.output).resolve()
    if not folder.is_dir():
        raise not_found(folder)
    foreign = [
        name for name in (SUMMARY, MERGED) if (output / name).exists() and not sidecar(output / SUMMARY).exists()
    ]
    if folder.is_relative_to(output / RESULTS) or folder == output or output.is_file():
        raise OutputError(tr("{file} is an input of this run. Choose another output.", file=str(output)))
    if foreign:
        raise OutputError(
            tr("{folder} already holds {names}. Choose another folder.", folder=str(output), names=foreign)
        )
    for name in (SUMMARY, MERGED):
        refuse_unwritable(output / name)
    return folder, output


def _run_all(job: Job, tasks: list[Task], processes: int | None) -> list[Done]:
    done: list[Done] = []
    progress = job.stage(0, 0.6)
    results = job.door.run_each(run_task, tasks, processes, lambda: progress(len(done) / len(tasks)))
    for task, result in zip(tasks, results, strict=True):
        done.append(result or Done("error", message=tr("Reading it crashed the process. Export it again.")))
        _report(job, task.source.name, done[-1])
        progress(len(done) / len(tasks))
    return done


def _report(job: Job, name: str, done: Done) -> None:
    if done.status == "error":
        job.warn(f"{name}: {done.message.removeprefix(f'{Path(name).name}: ')}")
        return
    words = {"done": tr("done"), "unchanged": tr("unchanged"), "skipped": tr("passed over") + f". {done.message}"}
    job.say(f"{name}: {words[done.status]}")
    for warning in done.record.get("warnings", []):
        job.warn(f"{name}: {warning}")


def _warn_of_copies(job: Job, records: dict[str, Record]) -> None:
    first: dict[str, str] = {}
    for name, record in records.items():
        if first.setdefault(record["fingerprint"], name) != name:
            job.warn(
                tr(
                    "{file} has the same figures as {other}, and may be counted twice.",
                    file=name,
                    other=first[record["fingerprint"]],
                )
            )


def _merged(
    job: Job, output: Path, files: list[InputFile], records: dict[str, Record], record: Record, force: bool
) -> Layer | None:
    """None if the merged layer on disk is of these very results."""
    keys = {name: [each["batch_key"], each["created"]] for name, each in records.items()}
    earlier = load_record(output / MERGED) if (output / MERGED).exists() and not force else None
    if earlier and earlier.get("batch_keys") == keys:
        return None
    results = {file.name: output / file.result for file in files if file.name in records}
    layer = merge(results, job.door, job.stage(0.6, 0.7))
    return sealed(replace(layer, record=record | {"batch_keys": keys} | merged_trace(records)))


def _saved(command: Command, options: BatchOptions) -> str:
    """A run record with nothing but options, so that it shares the record's format and version."""
    names = {option.name for option in (*ESTIMATING, *COMPLETING)} - {"model"}
    saved = {name: value for name, value in plain_options(command, options).items() if name in names}
    saved["models"] = [str(Path(path).resolve()) for path in options.models]
    if options.model:
        saved["model"] = str(Path(options.model).resolve()) if options.model.endswith(".toml") else options.model
    return dump_record({"program": "standcarbon", "format": RECORD_FORMAT, "options": saved})
