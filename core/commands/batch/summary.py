"""A batch's totals, and its table of one row for each input."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import cast

import numpy as np
import pandas as pd

from ...forestry.stock.totals import UNSTATED, Portion, Totals, forest_mean, split_figures
from ...ground.fields import FOOTINGS, LAND_CLASSES
from ...ground.language import tr
from ...tables.arrays import ColumnValues, table_of
from ...tables.layer import Layer, Record
from .sources import MERGED, InputFile
from .worker import Done

_COUNTS = ("stands", "stands_ok", "stands_warning", "stands_failed", "stands_left_out", "stands_without_area")
_AMOUNTS = ("area_ha", "area_left_out_ha", "total_c_t", "total_co2e_t")


def summary_layer(sources: list[InputFile], done: list[Done], figures: Totals, record: Record) -> Layer:
    parts: list[Mapping[str, object]] = [*(each.record.get("totals", {}) for each in done), figures]
    whole = "incomplete" if any(each.status == "error" for each in done) else "done"
    texts: dict[str, list[str | None]] = {
        "source": [*(source.name for source in sources), "TOTAL"],
        "status": [*(each.status for each in done), whole],
    }
    columns: dict[str, ColumnValues] = {name: np.array(values, dtype=object) for name, values in texts.items()}
    columns |= {name: pd.array([part.get(name) for part in parts], dtype="Int64") for name in _COUNTS}
    columns |= {name: np.array([part.get(name) for part in parts], dtype=float) for name in (*_AMOUNTS, "mean_c_tha")}
    results = (source.result if each.record else None for source, each in zip(sources, done, strict=True))
    columns["result"] = np.array([*results, MERGED if figures["stands"] else None], dtype=object)
    columns["message"] = np.array([*(each.message or None for each in done), None], dtype=object)
    splits = [{**part, **split_figures(cast(Totals, part))} if part else {} for part in parts]
    for name in (*split_figures(figures), "dead_c_t", "litter_c_t"):
        columns[name] = np.array([part.get(name) for part in splits], dtype=float)
    columns |= {
        name: np.array([part.get(name) for part in parts], dtype=object) for name in ("first_date", "last_date")
    }
    return Layer("summary", table_of(columns), record=record)


def company_totals(parts: list[Totals]) -> Totals:
    def summed(values: Iterable[float | None]) -> float | None:
        known = [value for value in values if value is not None]
        return sum(known) if known else None

    area, carbon = summed(part["area_ha"] for part in parts), summed(part["total_c_t"] for part in parts)
    by_land = _added([part["by_land"] for part in parts], LAND_CLASSES)
    forest, mean = forest_mean(by_land)
    return Totals(
        stands=sum(part["stands"] for part in parts),
        stands_ok=sum(part["stands_ok"] for part in parts),
        stands_warning=sum(part["stands_warning"] for part in parts),
        stands_failed=sum(part["stands_failed"] for part in parts),
        stands_left_out=sum(part["stands_left_out"] for part in parts),
        stands_without_area=sum(part["stands_without_area"] for part in parts),
        area_ha=area,
        area_left_out_ha=summed(part["area_left_out_ha"] for part in parts),
        total_c_t=carbon,
        total_co2e_t=summed(part["total_co2e_t"] for part in parts),
        mean_c_tha=mean,
        forest_ha=forest,
        by_basis=_added([part["by_basis"] for part in parts], FOOTINGS),
        by_land=by_land,
        first_date=min(filter(None, (part["first_date"] for part in parts)), default=None),
        last_date=max(filter(None, (part["last_date"] for part in parts)), default=None),
        undated_ha=sum(part["undated_ha"] for part in parts),
        dead_c_t=summed(part["dead_c_t"] for part in parts),
        litter_c_t=summed(part["litter_c_t"] for part in parts),
    )


def _added(splits: list[dict[str, Portion]], order: Iterable[str]) -> dict[str, Portion]:
    found = {name: [split[name] for split in splits if name in split] for name in (*order, UNSTATED)}
    return {
        name: Portion(
            stands=sum(part["stands"] for part in parts),
            area_ha=sum(part["area_ha"] for part in parts),
            c_t=sum(part["c_t"] for part in parts),
        )
        for name, parts in found.items()
        if parts
    }


def files_lines(done: list[Done]) -> list[str]:
    counts = Counter(each.status for each in done)
    line = tr(
        "Files: {done} done, {unchanged} unchanged, {errors} with an error.",
        done=counts["done"],
        unchanged=counts["unchanged"],
        errors=counts["error"],
    )
    passed = (
        [tr("Passed over, and listed in the summary: {count}.", count=counts["skipped"])] if counts["skipped"] else []
    )
    return [line, *passed, *([tr("The totals leave out the files with an error.")] if counts["error"] else [])]
