"""Equations from felled trees: volume, biomass or carbon, and the expansion factor or root ratio."""

from collections.abc import Mapping

import numpy as np

from ...ground.errors import InputError
from ...ground.language import tr
from ...ground.progress import Progress
from ...ground.remarks import Remarked, Remarks
from ...ground.text import as_number, squash
from ...ground.variables import VARIABLES
from ..inventory.measurements import Measurements
from ..regression import Form
from .choices import FitChoices
from .forms import factor_forms, tree_forms
from .ranking import Fitted, ranges, rank
from .response import response_of

_FACTOR_NAMES = {"bef": ("bef", "feb"), "root_ratio": ("r", "rootratio", "razaoderaizes", "razaoraizes", "rootshoot")}


def fit_tree(data: Measurements, choices: FitChoices, progress: Progress) -> Remarked[Fitted]:
    default = "schumacher-hall" if (data.readings["ht"] > 0).any() else "best"
    with Remarks() as remarks:
        response = remarks.take(response_of(data, choices, per_tree=True))
        fitted = remarks.take(_fit(data, tree_forms(), response.values, default, choices, progress))
    # A plain volume equation fills the volume of stands; with a density it is a model of its own.
    kind = "volume" if response.enters == "volume" and not choices.has_density else "stock"
    equations = {response.enters: fitted.written[0].formula}
    return remarks.on(
        fitted.with_keys({"kind": kind, "enters": response.enters, "unit": response.unit, "equations": equations})
    )


def fit_factor(data: Measurements, choices: FitChoices, progress: Progress) -> Remarked[Fitted]:
    factor, column = _factor_column(data, choices)
    values = data.column(column)
    low, high = VARIABLES[factor].plausible
    values[(values < low) | (values > high)] = np.nan
    fitted, remarks = _fit(data, factor_forms(factor), values, "best", choices, progress)
    keys = {"enters": "volume", "unit": "m3/ha", "factors": {factor: fitted.written[0].formula}}
    return Remarked(fitted.with_keys(keys), remarks)


def _factor_column(data: Measurements, choices: FitChoices) -> tuple[str, str]:
    """Which factor is fitted, and from which column."""
    columns = [choices.response] if choices.response else list(data.layer.table.columns)
    found = [
        (factor, column)
        for factor, names in _FACTOR_NAMES.items()
        for column in columns
        if choices.unit in (None, factor) and (squash(column) in names or (choices.unit and choices.response))
    ]
    if len(found) != 1:
        raise InputError(tr("Name the column to predict with --response, and set --unit to bef or root_ratio."))
    return found[0]


def _fit(
    data: Measurements, forms: list[Form], values: np.ndarray, default: str, choices: FitChoices, progress: Progress
) -> Remarked[Fitted]:
    data.require("dap")
    # Every form is fitted on the same trees, so a variable that few of them have is left out.
    names = [name for name in ("dap", "ht", "age") if name == "dap" or np.mean(data.readings[name] > 0) > 0.8]
    columns = {name: data.readings[name] for name in names if name != "age" or not data.age_doubt}
    with Remarks() as remarks:
        if data.age_doubt:
            remarks.warn(data.age_doubt)
        rows = remarks.take(data.complete_rows(values, *columns.values()))
        columns = {name: column[rows] for name, column in columns.items()}
        fitted = remarks.take(rank(forms, columns, values[rows], default, choices, progress))
    (fit,) = fitted.written
    used = {name: column for name, column in columns.items() if name in fit.formula}
    covariance = {"names": list(fit.coefficients), "matrix": fit.covariance.tolist()}
    return remarks.on(fitted.with_keys({"ranges": ranges(used), "covariance": covariance}))


def weighted_fraction(data: Measurements, by_column: Mapping[str, str]) -> Remarked[float]:
    """The compartments' carbon fractions, weighted by their dry mass as in Mognon et al. (2013)."""
    masses, fractions = [], []
    for column, given in by_column.items():
        masses.append(data.column(column))
        fraction = data.column(given) if as_number(given) is None else np.full(len(masses[-1]), as_number(given))
        fractions.append(np.where(fraction > 1, fraction / 100, fraction))
    mass, carbon = np.array(masses), np.array(masses) * np.array(fractions)
    whole = ~np.isnan(carbon).any(axis=0)
    if not mass[:, whole].sum() > 0:
        raise InputError(tr("No tree has a mass and a fraction for every compartment. Check --fraction."))
    mean = float(carbon[:, whole].sum() / mass[:, whole].sum())
    remarks = Remarks()
    remarks.say(tr("Weighted mean carbon fraction: {value}.", value=mean))
    return remarks.on(round(mean, 6))
