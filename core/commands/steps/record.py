"""The run record: enough to audit a result, and to repeat its run."""

import math
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import TypeVar

from ...files.layer_paths import split_layer
from ...files.record_store import RECORD_FORMAT, load_record
from ...forestry.catalogue.rules import RULES
from ...ground.errors import InputError
from ...ground.language import number, tr
from ...ground.variables import STAND_VARIABLES
from ...ground.version import VERSION
from ...tables.layer import Layer, Record
from ..declarations.option import Command
from ..declarations.shared import COMPLETING, ESTIMATING, EVENTS, SIMULATING
from ..declarations.typed import Options, StandOptions
from ..job import Job

_NOT_RECORDED = ("repeat", "output")
OfStands = TypeVar("OfStands", bound=StandOptions)


def new_record(job: Job, options: Options, parts: Record) -> Record:
    return {
        "program": "standcarbon",
        "format": RECORD_FORMAT,
        "version": VERSION,
        "rules": RULES,
        "command": job.command.name,
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "inputs": job.inputs,
        "options": plain_options(job.command, options),
        # The job's own list, so that a warning given while the result is written is in its record too.
        "warnings": job.warnings,
        **parts,
    }


def plain_options(command: Command, options: Options) -> Record:
    """The options that were given, as JSON holds them."""
    plain = {}
    for option in (option for option in command.options if option.name not in _NOT_RECORDED):
        name, value = option.name, getattr(options, option.keyword)
        if isinstance(value, Layer):
            value = str(value.path) if value.path else f"<{value.name}>"
        if name in ("table", "events", "more_events") and value and not value.startswith("<"):
            value = str(Path(value).resolve())
        if value is not None and value is not False and value not in ([], {}):
            plain[name] = value
    return plain


def require_record(source: str) -> Record:
    path, layer = split_layer(source)
    record = load_record(path, layer)
    if record is None:
        raise InputError(tr("{file} has no run record. Choose a result of Stand Carbon.", file=str(path)))
    return record


def repeating(record: Record, options: OfStands) -> OfStands:
    """With the record's options and columns wherever the user gave none. Its models come with the catalogue."""
    recorded: Record = dict(record["options"], models=[])
    # A batch's merged layer names no columns, since each of its files had its own.
    if (mapping := record.get("source_mapping") or record.get("mapping")) and "batch_keys" not in record:
        # Named one by one, so that a later release's recogniser cannot read the file another way.
        columns = {name: entry["column"] for name, entry in mapping["columns"].items()}
        # A field sheet's columns change their roles as its shape is proved, so that proof is repeated.
        if "source_mapping" not in record:
            recorded["field"] = recorded.get("field", {}) | dict.fromkeys(STAND_VARIABLES, "") | columns
        recorded["age_unit"] = mapping["age_unit"]
    return with_recorded_options(recorded, options)


def with_recorded_options(recorded: Record, options: OfStands) -> OfStands:
    """Wherever the user gave none."""
    taken = {}
    for option in (*ESTIMATING, *COMPLETING, *EVENTS, *SIMULATING):
        if option.name not in recorded or not hasattr(options, option.name):
            continue
        given = getattr(options, option.name)
        if option.kind == "pairs":
            taken[option.name] = recorded[option.name] | given
        elif given in (option.default, []) or given is False:
            taken[option.name] = recorded[option.name]
    return replace(options, **taken)


def set_against(job: Job, record: Record, earlier: Record) -> None:
    """Says whether a repeat gave what the recorded run did."""
    record["rules"] = earlier.get("rules", 1)
    if (
        earlier.get("interval")
        and "transfer_pct" not in earlier["interval"]
        and (record.get("interval") or {}).get("transfer_pct")
    ):
        job.warn(
            tr(
                "The interval is wider than the recorded one, which left out the error of carrying a model to "
                "another site."
            )
        )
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
