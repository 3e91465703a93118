"""A species' curve of stock over age, from remeasured plots or from one inventory of many ages."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import optimize

from ...ground.errors import InputError
from ...ground.language import number, tr
from ...ground.progress import Progress
from ...ground.remarks import Remarked, Remarks
from ...tables.arrays import blank
from ..catalogue.schema import MODEL_FORMAT
from ..catalogue.species import SpeciesList
from ..inventory.curve_data import FEWEST_AGES, FEWEST_STANDS, count_ages
from ..inventory.measurements import Measurements
from ..inventory.shape.groups import PLOT_KEY, STAND_KEY, groups_of
from ..regression import Fit, Form, NoFit, covariance_of, fit_form, solve
from ..textbook.growth import carried
from ..textbook.mensuration import basal_area
from .choices import FitChoices
from .ranking import CrossValidation, Fitted, ranges, refuse_too_few, statistics
from .response import Response, response_of

CHAPMAN_RICHARDS = "b0 * (1 - exp(-b1 * age))^b2"
_FEWEST_PAIRS, _FEWEST_PLOTS, _FOLDS, _STEADY_STANDS = 12, 6, 5, 50
# The least error of the gain, on the log scale: next year's weather is not in any fit. And that of single visits.
_LEAST_ERROR, _SINGLE_VISIT_ERROR = 0.1, 0.2


class Remeasured(NamedTuple):
    """Consecutive measurements of a plot."""

    plot: np.ndarray
    age1: np.ndarray
    age2: np.ndarray
    stock1: np.ndarray
    stock2: np.ndarray

    def only(self, keep: np.ndarray) -> "Remeasured":
        return Remeasured(*(column[keep] for column in self))

    def carry(self, rate: float, power: float) -> np.ndarray:
        return carried(self.stock1, self.age1, self.age2, rate, power)


def fit_curve(data: Measurements, choices: FitChoices, progress: Progress) -> Remarked[Fitted]:
    data.require("age")
    with Remarks() as remarks:
        response = _response(data, choices, remarks)
        age, readings = data.readings["age"], data.readings
        species = _species(data)
        is_labelled = readings.values.keys() & {"id", "plot"}
        plot = groups_of(readings, ("rotation", *PLOT_KEY)) if is_labelled else np.arange(readings.size)
        rows = remarks.take(data.complete_rows(plot + 1, age, response.values))
        refuse_too_few(count_ages(age[rows]), FEWEST_AGES, tr("Different ages, in whole years"))
        pairs = consecutive(plot[rows], age[rows], response.values[rows])
        if len(pairs.plot) >= _FEWEST_PAIRS and len(set(pairs.plot)) >= _FEWEST_PLOTS:
            fit, validation, error = _from_pairs(pairs, remarks)
        else:
            stand = groups_of(readings, STAND_KEY) if "id" in readings.values else plot
            fit, validation, error = _from_one_visit(stand[rows], age[rows], response.values[rows], remarks)
    model = {
        "format": MODEL_FORMAT,
        "kind": "curve",
        "species": species,
        "enters": response.enters,
        "unit": response.unit,
        "coefficients": fit.fixed | fit.coefficients,
        "equations": {response.enters: fit.formula},
        "ranges": ranges({"age": age[rows]}),
        "errors": {"growth": round(error, 3)},
        "fit": statistics(fit) | {"RMSE % by plot": round(validation.rmse_pct, 2)},
    }
    return remarks.on(Fitted(model, [fit], validation=validation))


def _response(data: Measurements, choices: FitChoices, remarks: Remarks) -> Response:
    readings = data.readings
    diameter = readings.dg_or_dap()
    cylinder = np.where(np.isnan(readings["ba"]), basal_area(readings["n"], diameter), readings["ba"]) * readings["ht"]
    if choices.response or "volume" in readings.values or not (cylinder > 0).any():
        return remarks.take(response_of(data, choices, per_tree=False))
    remarks.say(tr("There is no volume, so the curve is of basal area × height × 0.5."))
    return Response(0.5 * cylinder, "m3/ha", "volume")


def _species(data: Measurements) -> list[str]:
    """The one that the table names, if any: the curve is for no other."""
    known, written = SpeciesList(), [name for name in pd.unique(data.readings["species"]) if name]
    found = {species.key: species.name for species in map(known.find, written) if species}
    if len(found) > 1:
        message = tr(
            "{file} holds several species: {names}. Fit each from its own rows.",
            file=data.name,
            names=sorted(found.values()),
        )
        raise InputError(message)
    return list(found) or (written if len(written) == 1 else [])


def consecutive(plot: np.ndarray, age: np.ndarray, stock: np.ndarray) -> Remeasured:
    order = np.lexsort((age, plot))
    later = (np.diff(plot[order]) == 0) & (np.diff(age[order]) > 0)
    first, second = order[:-1][later], order[1:][later]
    return Remeasured(plot[first], age[first], age[second], stock[first], stock[second])


def search(pairs: Remeasured, weights: np.ndarray | float = 1.0) -> optimize.OptimizeResult:
    """For the rate and the power. The variance of a residual is taken to grow with the plot's stock."""
    scale = np.sqrt(weights / pairs.stock1)
    start = (2 / np.median(pairs.age2), 3)
    return optimize.least_squares(
        lambda p: (pairs.carry(*p) - pairs.stock2) * scale, start, bounds=((1e-3, 0.1), (5, 30))
    )


def level(pairs: Remeasured, rate: float, power: float) -> float:
    return float(pairs.stock2.sum() / ((1 - np.exp(-rate * pairs.age2)) ** power).sum())


def _from_pairs(pairs: Remeasured, remarks: Remarks) -> tuple[Fit, CrossValidation, float]:
    if (pairs.stock2 - pairs.stock1).sum() <= 0:
        raise InputError(tr("Wrong sign: the stock falls with age in this data. Check the columns and their units."))
    if lost := int((pairs.stock2 < 0.8 * pairs.stock1).sum()):
        remarks.warn(
            tr("Pairs that lost over a fifth of their stock, as by thinning, and lower the curve: {count}.", count=lost)
        )
    found = search(pairs)
    try:
        covariance = covariance_of(found.jac, found.fun)
    except NoFit as failure:
        raise InputError(
            tr("The model cannot be fitted: {reason}. Add plots of other ages.", reason=str(failure))
        ) from None
    coefficients = dict(zip(("b1", "b2"), found.x.tolist(), strict=True))
    fit = Fit("chapman-richards", CHAPMAN_RICHARDS, coefficients, covariance, pairs.stock2, pairs.carry(*found.x))
    fit.fixed["b0"] = level(pairs, *found.x)
    fold, unseen = pd.factorize(pairs.plot)[0] % _FOLDS, blank(len(pairs.plot))
    for each in range(_FOLDS):
        unseen[fold == each] = pairs.only(fold == each).carry(*search(pairs.only(fold != each)).x)
    gain = (pairs.stock2 - pairs.stock1).sum()
    remarks.say(
        tr(
            "On plots that it did not see, the gain is off by {bias} %.",
            bias=number(100 * (unseen - pairs.stock2).sum() / gain, 1),
        )
    )
    by_plot = np.bincount(pairs.plot, unseen - pairs.stock2)
    return fit, _validation(unseen, pairs.stock2), math.hypot(_LEAST_ERROR, np.sqrt(np.sum(by_plot**2)) / gain)


def _from_one_visit(
    stand: np.ndarray, age: np.ndarray, stock: np.ndarray, remarks: Remarks
) -> tuple[Fit, CrossValidation, float]:
    stands = len(set(stand))
    refuse_too_few(stands, FEWEST_STANDS, tr("Stands, where too few plots were measured twice"))
    form = Form("schumacher", ("1 / age",), logarithmic=True)
    fit = fit_form(form, {"age": age}, stock, ("age",))
    if fit.coefficients["b1"] >= -2 * fit.errors[1]:
        raise InputError(tr("Wrong sign: the stock falls with age in this data. Check the columns and their units."))
    remarks.warn(
        tr("The curve goes through single visits, so it takes old and young stands to be on equally good sites.")
    )
    if stands < _STEADY_STANDS:
        remarks.warn(tr("With fewer than {count} stands, such a curve is unsteady.", count=_STEADY_STANDS))
    fold, unseen = pd.factorize(stand)[0] % _FOLDS, blank(len(age))
    for each in range(_FOLDS):
        design = np.column_stack([np.ones(len(age)), 1 / age])
        unseen[fold == each] = np.exp(design[fold == each] @ solve(design[fold != each], np.log(stock[fold != each])))
    return fit, _validation(unseen, stock), math.hypot(_SINGLE_VISIT_ERROR, fit.errors[1] / fit.coefficients["b1"])


def _validation(unseen: np.ndarray, observed: np.ndarray) -> CrossValidation:
    rmse = np.sqrt(np.mean((unseen - observed) ** 2))
    return CrossValidation(
        _FOLDS, float(100 * rmse / observed.mean()), float(100 * (unseen.sum() / observed.sum() - 1))
    )
