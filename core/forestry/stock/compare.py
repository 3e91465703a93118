"""The `compare` command: every model that applies, beside the one that `estimate` takes."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ...commands.estimate import finish
from ...commands.job import Job, Outcome
from ...commands.steps.models import load_catalogue
from ...presenting.document import to_lines
from ...presenting.stock_lines import comparison_table
from ..inventory.stands import read_stands
from .evaluate import evaluate
from .result import result_columns
from .totals import total
from .trace import models_of


def run(job: Job) -> Outcome:
    catalogue = load_catalogue(job)
    stands = read_stands(job, catalogue)
    inventory, area = stands.inventory, stands.inventory.readings["area"]
    reference = evaluate(inventory, catalogue, job["pools"], job["zone"])
    base, bare = reference.values["c_tha"], reference.notes.has("no_trees")
    columns, rows, applied = result_columns(reference, area), [], list(reference.applied)
    lowest, highest, progress = base, base, job.stage(0.5, 0.7)
    models = catalogue.of_kind("stock")
    for index, model in enumerate(models):
        progress(index / len(models))
        # A stand of unknown species gets no number unless the user chose its model.
        forest_types = [
            forest_type._replace(
                model=model.id
                if forest_type.model == model.id or (forest_type.species and model.covers(forest_type.species))
                else None
            )
            for forest_type in inventory.forest_types
        ]
        applies = (
            np.array([forest_type.model is not None for forest_type in forest_types])[inventory.type_of_row] & ~bare
        )
        others = [
            forest_type if forest_type.model else forest_type._replace(species=None) for forest_type in forest_types
        ]
        stock = evaluate(replace(inventory, forest_types=others), catalogue, job["pools"], job["zone"])
        values = np.where(applies, stock.values["c_tha"], np.nan)
        if np.isnan(values).all():
            continue
        prefix = re.sub(r"\W", "_", model.id)
        columns[f"{prefix}_tha"], columns[f"{prefix}_pct"] = values, _per_cent(values, base)
        columns[f"{prefix}_notes"] = stock.notes.spread(np.where(applies, np.arange(len(area)), -1)).texts()
        lowest, highest = np.fmin(lowest, values), np.fmax(highest, values)
        rows.append(_totals(model.id, values, base, area))
        applied += [*stock.applied, *stock.volume_models]
    columns["spread_pct"] = _per_cent(base + highest - lowest, base)
    outcome = finish(
        job, stands, reference, columns, comparison=rows, models=models_of(applied), model_order=catalogue.preferred
    )
    outcome.summary[:0] = to_lines([comparison_table(rows)]) if rows else []
    return outcome


def _per_cent(values: np.ndarray, base: np.ndarray) -> np.ndarray:
    with np.errstate(all="ignore"):
        return np.where(base > 0, 100 * (values / base - 1), np.nan)


def _totals(model: str, values: np.ndarray, base: np.ndarray, area: np.ndarray) -> dict[str, Any]:
    """On the stands that both models estimate, so that a difference in cover never shows as one of method."""
    both = ~np.isnan(values + base)
    weight = np.ones(len(area)) if np.isnan(area).all() else area
    own, theirs = total((values * weight)[both]), total((base * weight)[both])
    return {
        "model": model,
        "stands": int(both.sum()),
        "area_ha": total(area[both]),
        "c_t": total((values * area)[both]),
        "reference_c_t": total((base * area)[both]),
        "difference_pct": 100 * (own / theirs - 1) if own is not None and theirs else None,
    }
