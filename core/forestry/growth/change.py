"""The stock difference of IPCC equation 2.5, on the same area at both dates."""

from collections.abc import Mapping
from typing import NamedTuple, TypedDict

import numpy as np
import pandas as pd

from ...ground.errors import InputError
from ...ground.fields import FOOTINGS
from ...ground.language import tr
from ...ground.notes import Notes
from ...tables.arrays import blank, pick, table_of
from ...tables.dates import DAYS_IN_YEAR, to_dates
from ...tables.layer import Geometry, Layer
from ..stock.stored import Result
from ..stock.totals import total
from ..textbook.sampling import error_of_difference
from .class_steps import crosses_step
from .methods import has_classes, method_differences
from .pairing import Pairs

_NUMBERS = ("c_area_ha", "c_tha", "co2e_tha", "vol_m3ha", "agb_tha", "bgb_tha")


class ChangeTotals(TypedDict):
    change_c_t: float | None
    change_co2e_t: float | None
    change_c_t_year: float | None
    dated_ha: float | None
    kept_ha: float | None
    added_c_t: float
    added_ha: float
    removed_c_t: float
    removed_ha: float
    not_estimated_c_t: float
    not_estimated_ha: float
    method_c_t: float
    method_ha: float
    before_c_t: float | None
    after_c_t: float | None
    total_change_c_t: float | None


class Change(NamedTuple):
    layer: Layer
    notes: Notes
    totals: ChangeTotals


def require_comparable(before: Result, after: Result) -> None:
    if before.layer.is_same_as(after.layer):
        message = tr("{file} is given as both results. Choose one of another date for either.", file=after.layer.name)
        raise InputError(message)
    pools = [result.record.get("pools") for result in (before, after)]
    if all(pools) and pools[0] != pools[1]:
        message = tr("The two results cover different pools: {pools}. Estimate both with the same.", pools=pools)
        raise InputError(message)


def stock_change(before: Result, after: Result, pairs: Pairs, years: float | None) -> Change:
    """Without `years`, each stand's interval comes from its dates."""
    notes = Notes(len(pairs.before))
    columns = _columns(before, after, pairs, years, notes)
    layer = Layer("change", table_of(columns))
    if pairs.shapes is not None and after.layer.geometry:
        layer.geometry = Geometry.of(pairs.shapes, after.layer.geometry.crs, "MultiPolygon")
    elif before.layer.geometry and after.layer.geometry:
        layer.geometry = after.layer.geometry.alone()
    return Change(layer, notes, _totals(columns, before, after))


def _columns(
    before: Result, after: Result, pairs: Pairs, interval: float | None, notes: Notes
) -> dict[str, np.ndarray]:
    old = {name: pick(before[name], pairs.before) for name in _NUMBERS}
    new = {name: pick(after[name], pairs.after) for name in _NUMBERS}
    was, now = pairs.before >= 0, pairs.after >= 0
    old_area = np.where(was, old["c_area_ha"] * pairs.share_before, 0)
    new_area = np.where(now, new["c_area_ha"] * pairs.share_after, 0)
    common = np.minimum(old_area, new_area)
    # A stand that is sold, or not yet bought, keeps its row with no hectares.
    is_added, is_removed = (old_area == 0) & (new_area > 0), (new_area == 0) & (old_area > 0)
    rise, co2e_rise = (np.where(is_added | is_removed, np.nan, new[name] - old[name]) for name in ("c_tha", "co2e_tha"))
    compared = ~np.isnan(rise)
    differences = method_differences(before, after, pairs)
    years = np.full(len(rise), interval) if interval else _years(before, after, pairs, compared)
    other_method = compared & ~pd.isna(differences) & ~_was_renewed(before, after, pairs, years)
    by_method = np.where(other_method, rise * common, np.nan)
    rise[other_method] = co2e_rise[other_method] = np.nan
    unknown = (was & np.isnan(old["c_tha"])) | (now & np.isnan(new["c_tha"]))
    # With an area on one date only, the stand is in one total and not in the other.
    apart = unknown | (np.isnan(old_area) != np.isnan(new_area))
    added = np.where(apart, np.nan, new_area - common)
    removed = np.where(apart, np.nan, old_area - common)
    difference = np.nan_to_num(new_area * new["c_tha"]) - np.nan_to_num(old_area * old["c_tha"])
    models = pick(before.texts("c_model"), pairs.before), pick(after.texts("c_model"), pairs.after)
    statuses = pick(before.texts("c_status"), pairs.before), pick(after.texts("c_status"), pairs.after)
    labels = pick(before.labels(), pairs.before), pick(after.labels(), pairs.after)

    def latest(one: np.ndarray, other: np.ndarray) -> np.ndarray:
        return np.where(now, pick(other, pairs.after), pick(one, pairs.before))

    notes.add("not_estimated", unknown)
    notes.add("no_area", apart & ~unknown)
    notes.add("no_dates", compared & np.isnan(years))
    notes.add("model_differs", other_method, differences[other_method])
    notes.add("class_step", ~np.isnan(rise) & has_classes(after)[pairs.after] & crosses_step(old, new))
    notes.add("carried_warning", ((statuses[0] == "warning") | (statuses[1] == "warning")) & ~unknown)
    return {
        "stand": np.where(now, labels[1], labels[0]),
        "stand0": labels[0],
        "c_part": np.select(
            [unknown, ~was | is_added, ~now | is_removed, other_method],
            ["not_estimated", "added", "removed", "method_differs"],
            "kept",
        ).astype(object),
        "c_area_ha": np.where(was & now & ~(apart | is_added | is_removed), common, np.fmax(old_area, new_area)),
        "c0_tha": old["c_tha"],
        "c1_tha": new["c_tha"],
        "dc_tha": rise,
        "dc_t": rise * common,
        "dco2e_tha": co2e_rise,
        "dco2e_t": co2e_rise * common,
        "dc_err_t": _stand_errors(before, after, pairs) * common + 0 * rise,
        "years": years,
        "dc_tha_yr": rise / years,
        "dc_t_yr": rise * common / years,
        "added_ha": added,
        "added_t": np.where(now, added * new["c_tha"], added),
        "removed_ha": removed,
        "removed_t": np.where(was, 0 - removed * old["c_tha"], removed),
        "unest_t": np.where(apart, difference, np.nan),
        "method_t": by_method,
        "c_model0": models[0],
        "c_model": models[1],
        "c_status": notes.statuses(),
        "c_notes": notes.texts(),
        "c_basis": _weaker(pick(before.footings(), pairs.before), pick(after.footings(), pairs.after)),
        "c0_date": to_dates(pick(before.days(), pairs.before)),
        "c_date": to_dates(pick(after.days(), pairs.after)),
        "c_land": latest(before.texts("c_land"), after.texts("c_land")),
        "farm": latest(before.readings["farm"], after.readings["farm"]),
        "species": latest(before.species(), after.species()),
    }


def _was_renewed(before: Result, after: Result, pairs: Pairs, years: np.ndarray) -> np.ndarray:
    """The first date's trees are gone, whichever model their young successors take."""
    old, new = pick(before.ages(), pairs.before), pick(after.ages(), pairs.after)
    return np.asarray(np.where(np.isnan(years), new < old / 2, (new <= years) & (old > 1)))


def _stand_errors(before: Result, after: Result, pairs: Pairs) -> np.ndarray:
    """In t C/ha, where the stand has plots of its own on both dates."""
    levels = [(each.record.get("sampling") or {}).get("confidence") for each in (before, after)]
    halves = (
        pick(each["c_tha"] * each["c_err_pct"] / 100, rows)
        for each, rows in ((before, pairs.before), (after, pairs.after))
    )
    return error_of_difference(*halves) if levels[0] == levels[1] else blank(len(pairs.before))


def _weaker(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """A difference is as firm as the weaker of its two figures."""
    order = [None, "no_trees", *(name for name in FOOTINGS if name != "no_trees")]
    ranks = [pd.Index(order[1:]).get_indexer(each) + 1 for each in (one, other)]
    return np.array(order, dtype=object)[np.maximum(*ranks)]


def _years(before: Result, after: Result, pairs: Pairs, compared: np.ndarray) -> np.ndarray:
    years = (pick(after.days(), pairs.after) - pick(before.days(), pairs.before)) / DAYS_IN_YEAR
    if (years[compared] < 0).any() and not (years[compared] > 0).any():
        raise InputError(tr("The first result was measured after the second. Swap them."))
    return np.where(years > 0, years, np.nan)


def _totals(columns: Mapping[str, np.ndarray], before: Result, after: Result) -> ChangeTotals:
    def summed(name: str) -> float:
        return float(np.nansum(columns[name]))

    start, end = total(before["c_t"]), total(after["c_t"])
    area = columns["c_area_ha"]
    return ChangeTotals(
        change_c_t=total(columns["dc_t"]),
        change_co2e_t=total(columns["dco2e_t"]),
        change_c_t_year=total(columns["dc_t_yr"]),
        dated_ha=total(area[~np.isnan(columns["dc_t_yr"])]),
        kept_ha=total(area[~np.isnan(columns["dc_t"])]),
        added_c_t=summed("added_t"),
        added_ha=summed("added_ha"),
        removed_c_t=summed("removed_t"),
        removed_ha=summed("removed_ha"),
        not_estimated_c_t=summed("unest_t"),
        not_estimated_ha=float(np.nansum(area[~np.isnan(columns["unest_t"])])),
        method_c_t=summed("method_t"),
        method_ha=float(np.nansum(area[~np.isnan(columns["method_t"])])),
        before_c_t=start,
        after_c_t=end,
        total_change_c_t=None if start is None or end is None else end - start,
    )
