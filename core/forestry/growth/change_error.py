"""The error of the difference between two results."""

import math
from typing import TypedDict, cast

import numpy as np
import pandas as pd

from ..stock.seal import edited_columns
from ..stock.stored import Result
from ..stock.totals import total
from ..textbook.sampling import discount_pct, error_of_difference


class ChangeError(TypedDict):
    """Of the change on the same area. A part that either result lacks is None."""

    difference_c_t: float
    sampling_confidence: float | None
    half_width_c_t: float | None
    error_pct: float | None
    conservative_c_t: float | None
    model_confidence: float | None
    low_c_t: float | None
    high_c_t: float | None
    # Of the model interval, were the two dates' errors unrelated.
    unrelated_c_t: float | None


def change_error(before: Result, after: Result, change: pd.DataFrame) -> ChangeError | None:
    """None for a result that was edited, since its run's errors are no longer its own."""
    difference, kept = total(change["dc_t"].to_numpy()), change[change["dc_t"].notna()]
    if difference is None or any(edited_columns(each.layer) != [] for each in (before, after)):
        return None
    found = cast(ChangeError, dict.fromkeys(ChangeError.__annotations__) | {"difference_c_t": difference})
    (level, one), (other_level, other) = _sampling_error(before), _sampling_error(after)
    if level == other_level and not math.isnan(half := float(error_of_difference(one, other))):
        percent = 100 * half / abs(difference) if difference else math.inf
        found["sampling_confidence"], found["half_width_c_t"] = level, half
        found["error_pct"] = percent if difference else None
        found["conservative_c_t"] = difference - half * discount_pct(percent) / 100
    old, new = (each.record.get("interval") or {} for each in (before, after))
    if None not in (old.get("low_c_t"), new.get("low_c_t")) and old["confidence"] == new["confidence"]:
        found["model_confidence"] = new["confidence"]
        # A model that is too high on one date is too high on the other.
        first, second = (
            np.array([each["low_c_t"], each["high_c_t"]])
            * (kept[name] * kept["c_area_ha"]).sum()
            / np.nansum(result["c_t"])
            for each, name, result in ((old, "c0_tha", before), (new, "c1_tha", after))
        )
        limits = [difference, *(second - first).tolist()]
        found["low_c_t"], found["high_c_t"] = min(limits), max(limits)
        found["unrelated_c_t"] = float(error_of_difference(np.ptp(first) / 2, np.ptp(second) / 2))
    return found if found["sampling_confidence"] or found["model_confidence"] else None


def _sampling_error(result: Result) -> tuple[float | None, float]:
    """The confidence level, and the half-width in t C."""
    sampling = result.record.get("sampling") or {}
    rows = [row for row in sampling.get("rows", []) if row["quantity"] == "c_tha"]
    if not rows or rows[-1]["error_pct"] is None or result.record.get("rows_are") == "plots":
        return None, math.nan
    # Default stocks and curves are no part of the sample.
    sampled = np.nansum(result["c_t"][~np.isin(result.footings(), ("default", "modelled"))])
    return sampling["confidence"], float(sampled * rows[-1]["error_pct"] / 100)


def error_figures(error: ChangeError | None) -> dict[str, float | None]:
    if error is None:
        return {}
    return {
        "change_error_c_t": error["half_width_c_t"],
        "change_error_pct": error["error_pct"],
        "conservative_change_c_t": error["conservative_c_t"],
        "low_c_t": error["low_c_t"],
        "high_c_t": error["high_c_t"],
    }
