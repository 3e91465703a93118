"""The `batch` command."""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...files.destination import refuse_unwritable
from ...files.read import open_input
from ...files.record_store import RECORD_FORMAT, dump_record, load_record, sidecar
from ...forestry.inventory.forest_types import check_species_options
from ...forestry.inventory.readings import Readings
from ...forestry.stock.result import outcome_of
from ...ground.errors import InputError, OutputError, not_found
from ...ground.language import current_language, tr
from ...tables.arrays import table_of
from ...tables.layer import Layer
from ..declarations.shared import ESTIMATING
from ..job import Job, Outcome
from ..steps.models import load_catalogue, set_factors
from ..steps.record import new_record, plain_options, require_record, take_options
from .merge import merge, merged_trace
from .sources import MERGED, RESULTS, SUMMARY, Source, find_sources, settings_key
from .worker import Done, Task, run_task

_COUNTS = ("stands", "stands_ok", "stands_warning", "stands_failed", "stands_left_out", "stands_without_area")
_AMOUNTS = ("area_ha", "area_left_out_ha", "total_c_t", "total_co2e_t")


def run(job: Job) -> Outcome:
    folder, output = _folders(job)
    if job["options"]:
        take_options(job, require_record(job["options"])["options"])
    # Paths, not ids: each input's run loads the models for itself.
    named = {name: job[name] for name in ("model", "models")}
    catalogue = load_catalogue(job)
    # A wrong option is refused once, not reported for every file.
    check_species_options(job, catalogue)
    set_factors(job, Readings(0))
    if job["table"] is not None:
        open_input(job, "table")
    options = {option.name: job[option.name] for option in ESTIMATING if option.name != "layer"} | named
    sources = find_sources(job, folder, output)
    if not sources:
        raise InputError(tr("{folder} holds no stand map or table. Check the path.", folder=str(folder)))
    settings = settings_key(options, catalogue)
    tasks = [Task(source, output, options, settings, current_language(), job["force"]) for source in sources]
    done = _run_all(job, tasks)
    records = {source.name: each.record for source, each in zip(sources, done, strict=True) if each.record}
    _warn_of_copies(job, records)
    figures = _company_total([record["totals"] for record in records.values()])
    counts = Counter(each.status for each in done)
    errors = counts["error"]
    files: dict[str, Any] = {SUMMARY: _summary(sources, done, figures, new_record(job, totals=figures))}
    if records and (merged := _merged(job, output, sources, records, figures)) is not None:
        files[MERGED] = merged
    lines = [
        tr(
            "Files: {done} done, {unchanged} unchanged, {errors} with an error.",
            errors=errors,
            done=counts["done"],
            unchanged=counts["unchanged"],
        )
    ]
    lines += [tr("The totals leave out the files with an error.")] if errors else []
    numbers = figures | {"files_failed": errors, "merged_file": str(output / MERGED) if records else None}
    outcome = outcome_of({"output": files, "save_options": _saved(job, named)}, numbers, lines)
    outcome.incomplete = errors > 0
    return outcome


def _folders(job: Job) -> tuple[Path, Path]:
    folder, output = Path(job["input"]).resolve(), Path(job["output"]).resolve()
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


def _run_all(job: Job, tasks: list[Task]) -> list[Done]:
    done: list[Done] = []
    progress = job.stage(0, 0.6)
    for task, each in zip(
        tasks, job.door.run_each(run_task, tasks, job, lambda: progress(len(done) / len(tasks))), strict=True
    ):
        each = each or Done("error", message=tr("Reading it crashed the process. Export it again."))
        done.append(each)
        if each.status == "error":
            job.warn(f"{task.source.name}: {each.message}")
        else:
            words = {"done": tr("done"), "unchanged": tr("unchanged"), "skipped": each.message}
            job.say(f"{task.source.name}: {words[each.status]}")
            for warning in each.record.get("warnings", []):
                job.warn(f"{task.source.name}: {warning}")
        progress(len(done) / len(tasks))
    return done


def _warn_of_copies(job: Job, records: dict[str, dict[str, Any]]) -> None:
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


def _company_total(parts: list[dict[str, Any]]) -> dict[str, Any]:
    figures: dict[str, Any] = {name: sum(part[name] for part in parts) for name in _COUNTS}
    for name in _AMOUNTS:
        known = [part[name] for part in parts if part[name] is not None]
        figures[name] = sum(known) if known else None
    return figures | {"mean_c_tha": figures["total_c_t"] / figures["area_ha"] if figures["area_ha"] else None}


def _summary(sources: list[Source], done: list[Done], figures: Mapping[str, Any], record: dict[str, Any]) -> Layer:
    parts = [*(each.record.get("totals", {}) for each in done), figures]
    whole = "incomplete" if any(each.status == "error" for each in done) else "done"
    texts: dict[str, list[str | None]] = {
        "source": [*(source.name for source in sources), "TOTAL"],
        "status": [*(each.status for each in done), whole],
    }
    columns: dict[str, Any] = {name: np.array(values, dtype=object) for name, values in texts.items()}
    columns |= {name: pd.array([part.get(name) for part in parts], dtype="Int64") for name in _COUNTS}
    columns |= {name: np.array([part.get(name) for part in parts], dtype=float) for name in (*_AMOUNTS, "mean_c_tha")}
    results = (source.result if each.record else None for source, each in zip(sources, done, strict=True))
    columns["result"] = np.array([*results, MERGED if figures["stands"] else None], dtype=object)
    columns["message"] = np.array([*(each.message or None for each in done), None], dtype=object)
    return Layer("summary", table_of(columns), record=record)


def _merged(
    job: Job, output: Path, sources: list[Source], records: dict[str, dict[str, Any]], figures: dict[str, Any]
) -> Layer | None:
    """None if the merged layer on disk is of these very results."""
    keys = {name: [record["batch_key"], record["created"]] for name, record in records.items()}
    earlier = load_record(output / MERGED) if (output / MERGED).exists() and not job["force"] else None
    if earlier and earlier.get("batch_keys") == keys:
        return None
    layer = merge(job, {source.name: output / source.result for source in sources if source.name in records})
    layer.record = new_record(job, totals=figures, batch_keys=keys, **merged_trace(records))
    return layer


def _saved(job: Job, named: dict[str, Any]) -> str:
    """A run record with nothing but options, so that it shares the record's format and version."""
    names = [option.name for option in ESTIMATING]
    options = {name: value for name, value in plain_options(job).items() if name in names and name != "model"}
    options["models"] = [str(Path(path).resolve()) for path in named["models"]]
    if named["model"]:
        options["model"] = str(Path(named["model"]).resolve()) if named["model"].endswith(".toml") else named["model"]
    return dump_record({"program": "standcarbon", "format": RECORD_FORMAT, "options": options})
