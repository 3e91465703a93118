"""Clutter's growth and yield model from permanent plots, by two-stage least squares."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...ground.errors import InputError
from ...ground.language import some, tr
from ...ground.progress import Progress
from ...ground.remarks import Remarked, Remarks
from ...tables.keys import keys_of, labels_of
from ..inventory.measurements import Measurements
from ..inventory.readings import Readings
from ..inventory.shape.groups import PLOT_KEY
from ..regression import Fit, NoFit, covariance_of, solve
from ..textbook.growth import clutter_basal_area, clutter_yield, site_index
from .choices import FitChoices
from .ranking import CrossValidation, Fitted, ranges, refuse_too_few, statistics
from .response import response_of
from .site import base_age_of, fit_site, guide_heights

GROWTH = "exp(start_age / age * ln(start_ba) + (a0 + a1 * site) * (1 - start_age / age))"
_FEWEST_PAIRS, _FEWEST_PLOTS, _FOLDS = 12, 3, 5


class _Pairs(NamedTuple):
    """Consecutive measurements of a plot, with the site index of the first."""

    plot: np.ndarray
    age1: np.ndarray
    age2: np.ndarray
    site: np.ndarray
    ba1: np.ndarray
    ba2: np.ndarray
    yield2: np.ndarray

    def only(self, keep: np.ndarray) -> "_Pairs":
        return _Pairs(*(column[keep] for column in self))

    def growth_terms(self) -> tuple[np.ndarray, np.ndarray]:
        ratio = self.age1 / self.age2
        return ratio * np.log(self.ba1), np.column_stack([1 - ratio, (1 - ratio) * self.site])

    def yield_terms(self, log_ba: np.ndarray) -> np.ndarray:
        return np.column_stack([np.ones(len(log_ba)), 1 / self.age2, self.site, log_ba])

    def project(self, a: np.ndarray, b: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        ba = clutter_basal_area(self.ba1, self.age1, self.age2, self.site, *a)
        return ba, clutter_yield(ba, self.age2, self.site, *b)


def _plot_columns(readings: Readings) -> list[np.ndarray]:
    return [readings[name] for name in ("rotation", *PLOT_KEY) if name in readings.values]


def remeasured_yearly(readings: Readings) -> str | None:
    """Plots whose ages step by about twelve were measured yearly, in months: nobody waits twelve years each time."""
    if "plot" not in readings.values:
        return None
    table = pd.DataFrame({"plot": keys_of(_plot_columns(readings)), "age": readings["age"]}).sort_values("age")
    return "months" if 10.5 <= table.groupby("plot").age.diff().median() <= 13.5 else None


def fit_clutter(data: Measurements, choices: FitChoices, progress: Progress) -> Remarked[Fitted]:
    if not data.readings.values.keys() & {"plot", "id"}:
        raise InputError(tr("{file} has no plot column. Name it with --field plot=COLUMN.", file=data.name))
    data.require("age", "ba")
    with Remarks() as remarks:
        response = remarks.take(response_of(data, choices, per_tree=False))
        needs_curve = (data.readings["hdom"] > 0).any() or not (data.readings["site"] > 0).any()
        curve = remarks.take(fit_site(data, choices, progress)) if needs_curve else None
        pairs = _pairs(data, _site_indices(data.readings, curve), response.values, remarks)
        growth, production = _two_stages(pairs, data.age_name)
        coefficients = growth.coefficients | production.coefficients
        doubts = _check_signs(coefficients, pairs)
    for doubt in doubts:
        remarks.warn(doubt)
    validation = _cross_validate(pairs)
    quality = statistics(growth, " ba") | statistics(production, f" {response.enters}")
    model = {
        "kind": "growth",
        "enters": response.enters,
        "unit": response.unit,
        "assumptions": doubts,
        "coefficients": coefficients | (curve.model["coefficients"] if curve else {}),
        "growth": {"ba": GROWTH},
        "equations": {response.enters: production.formula},
        **({"site": curve.model["site"]} if curve else {}),
        "ranges": ranges({data.age_name: np.append(pairs.age1, pairs.age2), "site": pairs.site}),
        "fit": quality | {"RMSE % by plot": round(validation.rmse_pct, 2)},
    }
    written = [production, growth, *(curve.written if curve else [])]
    return remarks.on(Fitted(model, written, validation=validation))


def _site_indices(readings: Readings, curve: Fitted | None) -> np.ndarray:
    """The stated ones, else those of the guide curve."""
    if curve is None:
        return readings["site"]
    (guide,) = curve.written
    at_base_age = guide_heights(guide, np.array(base_age_of(curve.model)))
    measured = site_index(readings["hdom"], guide_heights(guide, readings["age"]), at_base_age)
    return np.where(readings["site"] > 0, readings["site"], measured)


def _pairs(data: Measurements, site: np.ndarray, produce: np.ndarray, remarks: Remarks) -> _Pairs:
    readings, columns = data.readings, _plot_columns(data.readings)
    plot = pd.factorize(keys_of(columns), sort=True)[0]
    age, ba = readings["age"] * (12 if data.age_name == "months" else 1), readings["ba"]
    rows = remarks.take(data.complete_rows(plot + 1, age, ba, site, produce))
    rows = rows[np.lexsort((age[rows], plot[rows]))]
    same = plot[rows[:-1]] == plot[rows[1:]]
    first, second = rows[:-1][same], rows[1:][same]
    if len(twice := first[age[first] == age[second]]):
        plots = some(labels_of(columns, twice))
        raise InputError(tr("These plots have two rows of one age: {plots}. Keep one of each.", plots=plots))
    refuse_too_few(len(first), _FEWEST_PAIRS, tr("Pairs of consecutive measurements"))
    refuse_too_few(len(set(plot[first])), _FEWEST_PLOTS, tr("Remeasured plots"))
    return _Pairs(plot[first], age[first], age[second], site[first], ba[first], ba[second], produce[second])


def _estimate(pairs: _Pairs) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The two sets of coefficients, and the second stage's design."""
    (carried, terms), log_ba = pairs.growth_terms(), np.log(pairs.ba2)
    instruments = np.column_stack([pairs.yield_terms(carried), terms])
    design = pairs.yield_terms(instruments @ solve(instruments, log_ba))
    return solve(terms, log_ba - carried), solve(design, np.log(pairs.yield2)), design


def _two_stages(pairs: _Pairs, age: str) -> tuple[Fit, Fit]:
    a, b, design = _estimate(pairs)
    ba, produce = pairs.project(a, b)
    try:
        growth = covariance_of(pairs.growth_terms()[1], np.log(pairs.ba2 / ba))
        # Two-stage errors take the residuals at the measured basal area, not at the first stage's.
        production = covariance_of(design, np.log(pairs.yield2) - pairs.yield_terms(np.log(pairs.ba2)) @ b)
    except NoFit as reason:
        message = tr(
            "The model cannot be fitted: {reason}. It needs plots of several ages and sites.", reason=str(reason)
        )
        raise InputError(message) from None
    formula = f"exp(b0 + b1 / {age} + b2 * site + b3 * ln(ba))"
    return (
        Fit(tr("Basal area"), GROWTH, {f"a{n}": float(v) for n, v in enumerate(a)}, growth, pairs.ba2, ba),
        Fit(tr("Yield"), formula, {f"b{n}": float(v) for n, v in enumerate(b)}, production, pairs.yield2, produce),
    )


def _check_signs(c: dict[str, float], pairs: _Pairs) -> list[str]:
    """Refuses an impossible sign, and returns the doubtful ones."""
    limits = c["a0"] + c["a1"] * pairs.site
    impossible = {
        tr("yield falls with age (b1 > 0)"): c["b1"] >= 0,
        tr("yield falls with basal area (b3 < 0)"): c["b3"] <= 0,
        tr("basal area falls with age (a0, a1)"): np.mean(limits < np.log(pairs.ba1)) > 0.5,
    }
    if wrong := [text for text, found in impossible.items() if found]:
        message = tr("Wrong sign: {faults}. Check the columns, and leave out thinned or damaged plots.", faults=wrong)
        raise InputError(message)
    doubts = [
        tr(
            "Doubtful sign: {name} is negative, so a better site gives less. Keep to sites like the plots'.",
            name=name,
        )
        for name in ("a1", "b2")
        if c[name] < 0
    ]
    return doubts


def _cross_validate(pairs: _Pairs) -> CrossValidation:
    """Each plot is predicted by a fit that has not seen it."""
    fold, predicted = np.unique(pairs.plot, return_inverse=True)[1] % _FOLDS, np.empty(len(pairs.plot))
    for held in (fold == each for each in set(fold)):
        predicted[held] = pairs.only(held).project(*_estimate(pairs.only(~held))[:2])[1]
    errors = 100 * (predicted - pairs.yield2) / pairs.yield2.mean()
    return CrossValidation(len(set(fold)), float(np.sqrt(np.mean(errors**2))), float(errors.mean()))
