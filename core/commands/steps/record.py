"""The run record: enough to audit a result, and to repeat its run."""

import hashlib
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np

from ...files.layer_paths import split_layer
from ...files.record_store import RECORD_FORMAT, load_record
from ...forestry.inventory.inventory import Inventory
from ...ground.errors import InputError
from ...ground.language import tr
from ...ground.variables import STAND_VARIABLES
from ...ground.version import VERSION
from ...tables.layer import Layer
from ..declarations.shared import ESTIMATING, SIMULATING
from ..job import Job

_NOT_RECORDED = ("recorded_models", "recorded_order", "repeat", "output")


def new_record(job: Job, **parts: Any) -> dict[str, Any]:
    return {
        "program": "standcarbon",
        "format": RECORD_FORMAT,
        "version": VERSION,
        "command": job.command,
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "inputs": job.inputs,
        "options": plain_options(job),
        "warnings": job.warnings,
        **parts,
    }


def plain_options(job: Job) -> dict[str, Any]:
    """The options that were given, as JSON holds them."""
    plain = {}
    for name, value in job.options.items():
        if isinstance(value, Layer):
            value = str(value.path) if value.path else f"<{value.name}>"
        if name == "table" and value and not value.startswith("<"):
            value = str(Path(value).resolve())
        if name not in _NOT_RECORDED and value is not None and value is not False and value not in ([], {}):
            plain[name] = value
    return plain


def fingerprint(inventory: Inventory) -> str:
    """Of the values that the models saw, so that it is the same from any file format."""
    digest = hashlib.sha256()
    for name, values in sorted(inventory.readings.values.items()):
        if values.dtype != object:
            digest.update(name.encode() + np.nan_to_num(np.round(values, 4), nan=-1).tobytes())
    keys = [(forest_type.species.key if forest_type.species else "").encode() for forest_type in inventory.forest_types]
    digest.update(
        np.array([hashlib.sha256(key).digest()[:4] for key in keys], dtype="S4")[inventory.type_of_row].tobytes()
    )
    return digest.hexdigest()


def require_record(source: str) -> dict[str, Any]:
    path, layer = split_layer(source)
    record = load_record(path, layer)
    if record is None:
        raise InputError(tr("{file} has no run record. Choose a result of Stand Carbon.", file=str(path)))
    return record


def repeat(job: Job, record: dict[str, Any]) -> None:
    """Take the record's options, columns and models wherever the user gave none."""
    recorded: dict[str, Any] = dict(record["options"], models=[])
    # A batch's merged layer names no columns, since each of its files had its own.
    if (mapping := record.get("mapping")) and "batch_keys" not in record:
        # Named one by one, so that a later release's recogniser cannot read the file another way.
        columns = dict.fromkeys(STAND_VARIABLES, "") | {name: c["column"] for name, c in mapping["columns"].items()}
        recorded |= {"field": columns, "age_unit": mapping["age_unit"]}
    take_options(job, recorded)
    job.options["recorded_models"] = record.get("models", [])
    if "model_order" in record:
        held = {model["data"]["id"] for model in record["models"]}
        job.options["recorded_order"] = [name for name in record["model_order"] if name in held]


def take_options(job: Job, recorded: dict[str, Any]) -> None:
    """Recorded options, wherever the user gave none."""
    for option in (option for option in (*ESTIMATING, *SIMULATING) if option.name in job.options):
        if option.kind == "pairs":
            job.options[option.name] = recorded.get(option.name, {}) | job[option.name]
        elif job[option.name] in (option.default, []):
            job.options[option.name] = recorded.get(option.name, job[option.name])
