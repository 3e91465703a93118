"""A stock as result fields, and its totals with what they leave out."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ...commands.job import Job, Outcome
from ...ground.fields import ESTIMATE
from ...ground.language import tr
from ...ground.notes import Notes
from ...presenting.stock_lines import totals_lines
from ...tables.layer import Layer
from .evaluate import Stock


def result_columns(stock: Stock, area: np.ndarray) -> dict[str, np.ndarray]:
    return stock_columns(stock.values, area, stock.model_ids(), stock.notes)


def stock_columns(
    values: Mapping[str, np.ndarray], area: np.ndarray, models: np.ndarray, notes: Notes
) -> dict[str, np.ndarray]:
    columns = {
        **values,
        "c_area_ha": area,
        "c_t": values["c_tha"] * area,
        "co2e_t": values["co2e_tha"] * area,
        "c_model": models,
        "c_status": notes.statuses(),
        "c_notes": notes.texts(),
    }
    return {field.name: columns[field.name] for field in ESTIMATE}


def attach(job: Job, layer: Layer, columns: dict[str, Any], record: dict[str, Any] | None = None) -> Layer:
    """The input layer with the results beside its own columns."""
    result, renamed = layer.with_columns(columns)
    for entry in (record or {}).get("mapping", {}).get("columns", {}).values():
        entry["kept_as"] = renamed.get(entry["kept_as"] or entry["column"], entry["kept_as"])
    if renamed:
        pairs = [f"{old} → {new}" for old, new in renamed.items()]
        job.warn(tr("Input columns that bear a result's name are kept under another: {pairs}.", pairs=pairs))
    return replace(result, record=record)


def outcome_of(outputs: dict[str, Any], figures: dict[str, Any], lines: list[str]) -> Outcome:
    return Outcome(
        outputs,
        figures,
        [*lines, *totals_lines(figures)],
        nothing_estimated=figures["stands_failed"] == figures["stands"],
        some_failed=figures["stands_failed"] > 0,
    )
