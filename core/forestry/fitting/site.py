"""The guide curve of dominant height over age."""

from typing import Any

import numpy as np

from ...ground.errors import InputError
from ...ground.language import number, tr
from ...ground.progress import Progress
from ...ground.remarks import Remarked, Remarks
from ..inventory.age import age_option
from ..inventory.measurements import Measurements
from ..regression import Fit
from .choices import FitChoices
from .forms import site_forms
from .ranking import Fitted, ranges, rank


def fit_site(data: Measurements, choices: FitChoices, progress: Progress) -> Remarked[Fitted]:
    data.require("age", "hdom")
    age, hdom = data.readings["age"], data.readings["hdom"]
    in_months = data.age_name == "months"
    with Remarks() as remarks:
        rows = remarks.take(data.complete_rows(age, hdom))
        rows = rows[np.lexsort((hdom[rows], age[rows]))]
        ages = {data.age_name: age[rows] * (12 if in_months else 1)}
        fitted = remarks.take(rank(site_forms(data.age_name), ages, hdom[rows], "schumacher", choices, progress))
        (curve,) = fitted.written
        youngest, oldest = guide_heights(curve, age[rows[[0, -1]]])
        if not oldest > youngest:
            message = tr("Wrong sign: dominant height falls with age in this data. Check the columns and their units.")
            raise InputError(message)
        base = _base_age(choices.base_age, data, curve, rows)
    remarks.say(
        tr("Base age of the site index: {years} years ({months} months).", years=number(base, 2), months=base * 12)
    )
    stored = {"base_months": round(base * 12, 6)} if in_months else {"base_age": base}
    return remarks.on(
        fitted.with_keys({"kind": "site", "site": {"curve": curve.formula, **stored}, "ranges": ranges(ages)})
    )


def guide_heights(curve: Fit, years: np.ndarray) -> np.ndarray:
    return curve.predict({"age": years, "months": years * 12})


def base_age_of(model: dict[str, Any]) -> float:
    return float(model["site"].get("base_age") or model["site"]["base_months"] / 12)


def _base_age(given: str | None, data: Measurements, curve: Fit, rows: np.ndarray) -> float:
    ages, heights, sites = (data.readings[name][rows] for name in ("age", "hdom", "site"))
    if given:
        base = age_option(given, "base_age")
        if base > 3 * ages.max():
            raise InputError(tr("The base age is far beyond the data. It is in years; for months, write 64 months."))
        return base
    if not (sites > 0).any():
        return float(max(np.floor(ages.max()), 1))
    # The month at which the curve gives the site column back.
    level = np.nanmedian(sites * guide_heights(curve, ages) / heights)
    months = np.arange(6, int(36 * ages.max()) + 7)
    return float(months[np.abs(guide_heights(curve, months / 12) - level).argmin()] / 12)
