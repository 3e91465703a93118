"""A stock as result fields, and its totals with what they leave out."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...commands.job import Job, Outcome
from ...ground.codes import INFO, STATUS_NAMES, meaning, severity
from ...ground.fields import ESTIMATE
from ...ground.language import number, some, tr
from ...ground.notes import Notes
from ...tables.layer import Layer
from .evaluate import Stock

_NAMED = 4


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


def total(values: np.ndarray) -> float | None:
    """The sum of what is known; NULL, not zero, if nothing is."""
    return None if np.isnan(values).all() else float(np.nansum(values))


def totals(columns: Mapping[str, Any] | pd.DataFrame) -> dict[str, Any]:
    area, carbon, co2e = (np.asarray(columns[name], dtype=float) for name in ("c_area_ha", "c_t", "co2e_t"))
    status, counted = pd.Series(columns["c_status"]).value_counts(), ~np.isnan(carbon)
    stock, hectares = total(carbon), total(area[counted])
    return {
        "stands": len(area),
        **{f"stands_{name}": int(status.get(name, 0)) for name in STATUS_NAMES},
        "stands_left_out": int((~counted).sum()),
        "stands_without_area": int(np.isnan(area).sum()),
        "area_ha": hectares,
        "area_left_out_ha": float(np.nansum(area[~counted])),
        "total_c_t": stock,
        "total_co2e_t": total(co2e),
        "mean_c_tha": stock / hectares if stock is not None and hectares else None,
    }


def status_line(figures: Mapping[str, Any]) -> str:
    counts = {name: figures[f"stands_{name}"] for name in STATUS_NAMES}
    return tr("Stands: {ok} ok, {warning} with a warning, {failed} failed.", **counts)


def totals_lines(figures: Mapping[str, Any]) -> list[str]:
    lines = [status_line(figures)]
    if figures["total_c_t"] is not None:
        lines.append(
            tr(
                "Total: {carbon} t C, {co2e} t CO₂eq on {area} ha ({mean} t C/ha).",
                carbon=number(figures["total_c_t"], 2),
                co2e=number(figures["total_co2e_t"], 2),
                area=number(figures["area_ha"], 2),
                mean=number(figures["mean_c_tha"], 2),
            )
        )
    return [*lines, left_out_line(figures)]


def left_out_line(figures: Mapping[str, Any]) -> str:
    line = tr(
        "Stands left out of the totals: {count} ({area} ha).",
        count=figures["stands_left_out"],
        area=number(figures["area_left_out_ha"], 2),
    )
    unknown = figures["stands_without_area"]
    return line + " " + tr("Stands with no known area: {count}.", count=unknown) if unknown else line


def problem_lines(notes: Notes, label: Callable[[int], str]) -> list[str]:
    """One line for each kind of warning and failure, with its first stands. `label` names a row."""
    lines = []
    codes = {note.code for note in notes.items if severity(note.code) > INFO}
    for code in sorted(codes, key=lambda code: (-severity(code), code)):
        rows = np.flatnonzero(notes.has(code))
        names, last = [], ""
        for row in rows[:_NAMED]:
            detail = notes.detail(code, row)
            names.append(label(row) + (f" ({detail})" if detail and detail != last else ""))
            last = detail
        listed = some(names + [""] * (len(rows) - _NAMED), _NAMED)
        lines.append(f"{code} × {number(len(rows))}: {meaning(code)} [{listed}]")
    return lines


def outcome_of(outputs: dict[str, Any], figures: dict[str, Any], lines: list[str]) -> Outcome:
    return Outcome(
        outputs,
        figures,
        [*lines, *totals_lines(figures)],
        nothing_estimated=figures["stands_failed"] == figures["stands"],
        some_failed=figures["stands_failed"] > 0,
    )
