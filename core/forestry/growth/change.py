"""The `change` command: the stock difference of IPCC equation 2.5, on the same area at both dates."""

from typing import Any

import numpy as np
import pandas as pd

from ...commands.job import Job, Outcome
from ...commands.steps.record import new_record
from ...ground.errors import InputError
from ...ground.language import tr
from ...ground.notes import Notes
from ...presenting.document import to_lines
from ...presenting.growth_lines import change_table
from ...presenting.stock_lines import problem_lines
from ...tables.arrays import pick, table_of
from ...tables.dates import DAYS_IN_YEAR, read_dates
from ...tables.layer import Geometry, Layer
from ..stock.stored import Result, read_result
from ..stock.totals import total
from .class_steps import crosses_step
from .pairing import Pairs, pair_up

_NUMBERS = ("c_area_ha", "c_tha", "co2e_tha", "vol_m3ha", "agb_tha", "bgb_tha")


def run(job: Job) -> Outcome:
    before, after = (read_result(job, option, ("id", "farm", "measured")) for option in ("before", "after"))
    if before.layer.is_same_as(after.layer):
        message = tr("{file} is given as both results. Choose one of another date for either.", file=after.layer.name)
        raise InputError(message)
    pools = [result.record.get("pools") for result in (before, after)]
    if all(pools) and pools[0] != pools[1]:
        raise InputError(
            tr("The two results cover different pools: {pools}. Estimate both with the same.", pools=pools)
        )
    pairs, method = pair_up(job, before, after)
    job.say(tr("Stands are matched by overlay.") if method == "overlay" else tr("Stands are matched by id."))
    notes = Notes(len(pairs.before))
    columns = _columns(job, before, after, pairs, notes)
    figures = _figures(columns, before, after)
    layer = Layer("change", table_of(columns))
    if pairs.shapes is not None and after.layer.geometry:
        layer.geometry = Geometry.of_shapes(pairs.shapes, after.layer.geometry.crs, "MultiPolygon")
    sources = {"before": before.layer.record, "after": after.layer.record}
    layer.record = new_record(job, match=method, change=figures, pools=pools[1], **sources)
    summary = [*problem_lines(notes, lambda row: columns["stand"][row]), "", *to_lines([change_table(figures)])]
    if notes.has("model_differs").any():
        job.warn(tr("The model or its factors differ between the dates. Estimate both with the same."))
    return Outcome({"output": layer}, dict(figures), summary, nothing_estimated=bool(np.isnan(columns["dc_tha"]).all()))


def _columns(job: Job, before: Result, after: Result, pairs: Pairs, notes: Notes) -> dict[str, Any]:
    old, new = (
        {name: pick(result[name], rows) for name in _NUMBERS}
        for result, rows in ((before, pairs.before), (after, pairs.after))
    )
    was, now = pairs.before >= 0, pairs.after >= 0
    old_area, new_area = (
        np.where(was, old["c_area_ha"] * pairs.share_before, 0),
        np.where(now, new["c_area_ha"] * pairs.share_after, 0),
    )
    rise, common = new["c_tha"] - old["c_tha"], np.minimum(old_area, new_area)
    unknown = (was & np.isnan(old["c_tha"])) | (now & np.isnan(new["c_tha"]))
    # With an area on one date only, the stand is in one total and not in the other.
    apart = unknown | (np.isnan(old_area) != np.isnan(new_area))
    added, removed = (np.where(apart, np.nan, area - common) for area in (new_area, old_area))
    years = np.full(len(rise), job["years"]) if job["years"] else _years(before, after, pairs, ~np.isnan(rise))
    models = pick(before.texts("c_model"), pairs.before), pick(after.texts("c_model"), pairs.after)
    notes.add("not_estimated", unknown)
    notes.add("no_area", apart & ~unknown)
    notes.add("no_dates", ~np.isnan(rise) & np.isnan(years))
    _note_method(notes, before, after, models, ~np.isnan(rise), crosses_step(old, new))
    warned = [
        pick(result.texts("c_status"), rows) == "warning"
        for result, rows in ((before, pairs.before), (after, pairs.after))
    ]
    notes.add("carried_warning", (warned[0] | warned[1]) & ~unknown)
    labels = pick(before.labels(), pairs.before), pick(after.labels(), pairs.after)
    co2e = new["co2e_tha"] - old["co2e_tha"]
    return {
        "stand": np.where(now, labels[1], labels[0]),
        "stand0": labels[0],
        "c_part": np.select([unknown, ~was, ~now], ["not_estimated", "added", "removed"], "kept").astype(object),
        "c_area_ha": np.where(was & now & ~apart, common, np.fmax(old_area, new_area)),
        **{"c0_tha": old["c_tha"], "c1_tha": new["c_tha"], "dc_tha": rise, "dc_t": rise * common},
        **{"dco2e_tha": co2e, "dco2e_t": co2e * common},
        **{"years": years, "dc_tha_yr": rise / years, "dc_t_yr": rise * common / years},
        **{"added_ha": added, "added_t": np.where(now, added * new["c_tha"], added)},
        **{"removed_ha": removed, "removed_t": np.where(was, 0 - removed * old["c_tha"], removed)},
        "unest_t": np.where(
            apart, np.nan_to_num(new_area * new["c_tha"]) - np.nan_to_num(old_area * old["c_tha"]), np.nan
        ),
        **{"c_model0": models[0], "c_model": models[1], "c_status": notes.statuses(), "c_notes": notes.texts()},
    }


def _years(before: Result, after: Result, pairs: Pairs, compared: np.ndarray) -> np.ndarray:
    def dates(result: Result) -> np.ndarray:
        projected = "date_proj" in result.layer.table
        return read_dates(result.layer.table["date_proj"])[0] if projected else result.readings["measured"]

    years = (pick(dates(after), pairs.after) - pick(dates(before), pairs.before)) / DAYS_IN_YEAR
    if (years[compared] < 0).any() and not (years[compared] > 0).any():
        raise InputError(tr("The first result was measured after the second. Swap them."))
    return np.where(years > 0, years, np.nan)


def _method(result: Result) -> dict[str, Any]:
    """By model: its formulas and numbers, and the factors that the user set."""
    parts = ("coefficients", "equations", "factors", "variants")
    options = result.record.get("options", {})
    return {
        entry["data"]["id"]: ([entry["data"].get(part) for part in parts], options.get("set"), options.get("zone"))
        for entry in result.record.get("models", [])
    }


def _note_method(
    notes: Notes,
    before: Result,
    after: Result,
    models: tuple[np.ndarray, np.ndarray],
    compared: np.ndarray,
    crossed: np.ndarray,
) -> None:
    modelled = compared & ~pd.isna(models[0]) & ~pd.isna(models[1])
    differs = modelled & (models[0] != models[1])
    notes.add(
        "model_differs", differs, [f"{a} -> {b}" for a, b in zip(models[0][differs], models[1][differs], strict=True)]
    )
    old, new = _method(before), _method(after)
    for model in set(models[1][modelled & ~differs]):
        rows = modelled & ~differs & (models[1] == model)
        if model in old and model in new and old[model] != new[model]:
            notes.add("model_differs", rows, model)
        elif model == "ipcc2006" or "steps(" in str(new.get(model)):
            notes.add("class_step", rows & crossed)
    # A projection's volume is a model's, and a measured one is not.
    if ("g_model" in before.layer.table) != ("g_model" in after.layer.table):
        notes.add("model_differs", modelled & ~differs, "g_model")


def _figures(columns: dict[str, Any], before: Result, after: Result) -> dict[str, Any]:
    def summed(name: str) -> float:
        return float(np.nansum(columns[name]))

    start, end = total(before["c_t"]), total(after["c_t"])
    area = columns["c_area_ha"]
    return {
        "change_c_t": total(columns["dc_t"]),
        "change_co2e_t": total(columns["dco2e_t"]),
        "change_c_t_year": total(columns["dc_t_yr"]),
        "dated_ha": total(area[~np.isnan(columns["dc_t_yr"])]),
        "kept_ha": total(area[~np.isnan(columns["dc_t"])]),
        **{"added_c_t": summed("added_t"), "added_ha": summed("added_ha")},
        **{"removed_c_t": summed("removed_t"), "removed_ha": summed("removed_ha")},
        "not_estimated_c_t": summed("unest_t"),
        "not_estimated_ha": float(np.nansum(area[~np.isnan(columns["unest_t"])])),
        **{"before_c_t": start, "after_c_t": end},
        "total_change_c_t": None if start is None or end is None else end - start,
    }
