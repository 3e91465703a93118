"""The guide curve of dominant height over age."""

from typing import Any

import numpy as np

from ...commands.job import Job
from ...ground.errors import InputError
from ...ground.language import number, tr
from ..inventory.age import age_option
from ..inventory.measurements import Measurements
from ..regression import Fit
from .forms import site_forms
from .ranking import Fitted, ranges, rank


def fit_site(job: Job, data: Measurements) -> Fitted:
    data.require("age", "hdom")
    readings = data.readings
    rows = data.complete_rows(readings["age"], readings["hdom"])
    rows = rows[np.lexsort((readings["hdom"][rows], readings["age"][rows]))]
    ages = {data.age_name: readings["age"][rows] * (12 if data.age_name == "months" else 1)}
    fitted = rank(job, site_forms(data.age_name), ages, readings["hdom"][rows], "schumacher")
    (curve,), span = fitted.written, readings["age"][rows[[0, -1]]]
    if not np.diff(guide_heights(curve, span))[0] > 0:
        raise InputError(
            tr("Wrong sign: dominant height falls with age in this data. Check the columns and their units.")
        )
    base = _base_age(job, data, curve, rows)
    stored: dict[str, Any] = {"base_months": round(base * 12, 6)} if data.age_name == "months" else {"base_age": base}
    fitted.model |= {"kind": "site", "site": {"curve": curve.formula, **stored}, "ranges": ranges(ages)}
    job.say(tr("Base age of the site index: {years} years ({months} months).", years=number(base, 2), months=base * 12))
    return fitted


def guide_heights(curve: Fit, years: np.ndarray) -> np.ndarray:
    return curve.predict({"age": years, "months": years * 12})


def base_age_of(model: dict[str, Any]) -> float:
    return float(model["site"].get("base_age") or model["site"]["base_months"] / 12)


def _base_age(job: Job, data: Measurements, curve: Fit, rows: np.ndarray) -> float:
    ages, heights, sites = (data.readings[name][rows] for name in ("age", "hdom", "site"))
    if job["base_age"]:
        base = age_option(job["base_age"], "base_age")
        if base > 3 * ages.max():
            raise InputError(tr("The base age is far beyond the data. It is in years; for months, write 64 months."))
        return base
    if not (sites > 0).any():
        return float(max(np.floor(ages.max()), 1))
    # The month at which the curve gives the site column back.
    level = np.nanmedian(sites * guide_heights(curve, ages) / heights)
    months = np.arange(6, int(36 * ages.max()) + 7)
    return float(months[np.abs(guide_heights(curve, months / 12) - level).argmin()] / 12)
